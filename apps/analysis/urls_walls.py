from django.urls import path

from .views import shell, what_if

urlpatterns = [
    path("tanks/<int:pk>/shell/", shell.shell, name="tank-shell"),
    path("tanks/<int:pk>/what-if/", what_if.what_if, name="what-if"),
]
