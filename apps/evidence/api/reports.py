"""Evidence packs and tank reports."""

from django.http.response import HttpResponseBase
from django.urls import path
from drf_spectacular.types import OpenApiTypes
from drf_spectacular.utils import extend_schema
from rest_framework import decorators, serializers
from rest_framework.request import Request
from rest_framework.response import Response

from apps.core.api.content import Strict, read
from apps.core.api.languages import gives_pdf, language_field
from apps.core.api.paging import NewestFirst
from apps.core.languages.middleware import report_language
from apps.jobs.api import ACCEPTED, accepted
from apps.sites.access import find
from apps.sites.api.reading import GatedViewSet, SiteView, act, routes
from apps.sites.api.serializers import ReasonSerializer, RowSerializer
from apps.sites.files import file_response
from apps.sites.models import Role, Site

from ..models import DeletedPack, EvidencePack
from ..services.packs import delete_pack, request_pack
from ..views.tank import tank_report


class PackDaySerializer(Strict):
    as_of = serializers.DateField(required=False, allow_null=True, help_text="Default: today")
    language = language_field()


class MakePackView(SiteView):
    @extend_schema(request=PackDaySerializer, responses=ACCEPTED)
    def post(self, request: Request, pk: int) -> Response:
        """Makes an evidence pack of the site. The finished job's `result_url` gives the ZIP."""
        site = find(request, Site, pk)
        given = read(PackDaySerializer, request, request.data or request.query_params)
        language = (
            given["language"] if "language" in (request.data or {}) else report_language(request)
        )
        return accepted(request, request_pack(self.actor, site, given.get("as_of"), language))


class PackSerializer(RowSerializer):
    class Meta:
        model = EvidencePack
        fields = [
            "id", "as_of", "created_at", "head_sequence", "head_sha256", "site", "job", "file",
        ]  # fmt: skip


class DeletedPackSerializer(RowSerializer):
    class Meta:
        model = DeletedPack
        fields = [
            "id", "site", "pack_number", "as_of", "made_at", "size_bytes", "sha256",
            "head_sequence", "head_sha256", "reason", "deleted_by", "deleted_at",
        ]  # fmt: skip


class PackViewSet(GatedViewSet):
    """Evidence packs, newest first."""

    queryset = EvidencePack.objects.all()
    serializer_class = PackSerializer
    pagination_class = NewestFirst

    @extend_schema(responses={(200, "application/zip"): OpenApiTypes.BINARY})
    @decorators.action(["GET"], True)
    def file(self, request: Request, pk: str) -> HttpResponseBase:
        """The ZIP, which `tankrbi verify` checks."""
        return file_response(self.get_object().file, "application/zip")

    @act(ReasonSerializer, DeletedPackSerializer, writer=Role.MANAGER)
    def remove(self, request: Request, pk: str) -> Response:
        """Deletes the pack and frees its ZIP. What is kept of it appears in `deleted-packs`."""
        pack = self.get_object()
        deleted = delete_pack(self.actor, pack, read(ReasonSerializer, request)["reason"])
        return Response(DeletedPackSerializer(deleted, context={"request": request}).data)


class DeletedPackViewSet(GatedViewSet):
    """The packs that managers deleted, with their hashes."""

    queryset = DeletedPack.objects.all()
    serializer_class = DeletedPackSerializer
    filter_by = ["sha256"]


class ReportView(SiteView):
    @gives_pdf
    def get(self, request: Request, pk: int) -> HttpResponseBase:
        """The tank's report."""
        return tank_report(request, pk)


urlpatterns = [
    path("sites/<int:pk>/evidence-packs/", MakePackView.as_view(), name="evidence-pack-add"),
    path("tanks/<int:pk>/report.pdf", ReportView.as_view(), name="tank-report"),
    *routes(evidence_packs=PackViewSet, deleted_packs=DeletedPackViewSet),
]
