from django.urls import path

from . import views

urlpatterns = [
    path("status/", views.status, name="status"),
    path("sites/<int:pk>/jobs/", views.job_list, name="jobs"),
    path("jobs/<int:pk>/", views.job_detail, name="job"),
    path("jobs/<int:pk>/cancel/", views.job_cancel, name="job-cancel"),
]
