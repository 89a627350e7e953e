from django.urls import path

from .views import matrix, overview, register, schedule

urlpatterns = [
    path("sites/<int:pk>/", overview.overview, name="site"),
    path("sites/<int:pk>/matrix/", matrix.matrix, name="matrix"),
    path("sites/<int:pk>/schedule/", schedule.schedule, name="schedule"),
    path("sites/<int:pk>/register/", register.register, name="register"),
]
