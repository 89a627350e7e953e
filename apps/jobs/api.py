from django.urls import reverse
from rest_framework import serializers, status
from rest_framework.request import Request
from rest_framework.response import Response

from apps.core.api.paging import NewestFirst
from apps.sites.api.reading import GatedViewSet, routes

from .filters import JobFilter
from .models import Job


class JobSerializer(serializers.ModelSerializer):
    result_url = serializers.SerializerMethodField()

    class Meta:
        model = Job
        fields = [
            "id",
            "site",
            "title",
            "state",
            "progress",
            "message",
            "result_url",
            "created_at",
            "finished_at",
        ]

    def get_result_url(self, job: Job) -> str | None:
        return (
            self.context["request"].build_absolute_uri(job.result_url) if job.result_url else None
        )


ACCEPTED = {202: JobSerializer}


def accepted(request: Request, job: Job) -> Response:
    return Response(
        JobSerializer(job, context={"request": request}).data,
        status.HTTP_202_ACCEPTED,
        headers={"Location": reverse("api:jobs-detail", args=[job.pk])},
    )


class JobViewSet(GatedViewSet):
    """Work in the background, newest first. Poll a job until it is done, failed or crashed."""

    queryset = Job.objects.all()
    serializer_class = JobSerializer
    filterset_class = JobFilter
    pagination_class = NewestFirst


urlpatterns = routes(jobs=JobViewSet)
