from functools import cached_property

from django.urls import reverse
from rest_framework import serializers, status
from rest_framework.request import Request
from rest_framework.response import Response

from apps.core.api.paging import NewestFirst
from apps.sites.api.reading import GatedViewSet, act, routes
from apps.sites.api.serializers import Username
from apps.sites.models import Role

from .cancelling import cancel_job
from .filters import JobFilter
from .models import Job
from .wording import Places, status_text


class JobSerializer(serializers.ModelSerializer):
    result_url = serializers.SerializerMethodField()
    place = serializers.SerializerMethodField(
        help_text="While queued: its place among its site's jobs, from 1. Sites take turns"
    )
    status_text = serializers.SerializerMethodField(help_text="How it stands, for a person to read")
    cancelling = serializers.BooleanField(read_only=True, help_text="It was asked to stop")
    cancelled = serializers.BooleanField(read_only=True, help_text='Its `state` is then "failed"')
    cancelled_by = Username(read_only=True, allow_null=True)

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
            "automatic",
            "place",
            "status_text",
            "cancelling",
            "cancelled",
            "cancelled_at",
            "cancelled_by",
        ]

    @cached_property
    def _places(self) -> Places:
        return Places()

    def get_place(self, job: Job) -> int | None:
        return self._places.of(job)

    def get_status_text(self, job: Job) -> str:
        return status_text(job, self.get_place(job))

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

    queryset = Job.objects.select_related("site")
    serializer_class = JobSerializer
    filterset_class = JobFilter
    pagination_class = NewestFirst

    @act(writer=Role.AUDITOR)
    def cancel(self, request: Request, pk: str) -> Response:
        """Cancels a job, for whoever asked for it or an engineer.

        One that has started stops at its next step: poll it. If it had saved its work by then, it
        ends as `done`; otherwise as `failed`, with `cancelled` true.
        """
        return self.shown(cancel_job(self.actor, self.get_object()))


urlpatterns = routes(jobs=JobViewSet)
