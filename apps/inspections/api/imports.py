"""Files: a floor survey in one request, or any kind through a preview."""

from typing import Any

from django.urls import path
from drf_spectacular.utils import extend_schema
from pydantic import ValidationError as OptionsError
from rest_framework import decorators, serializers, status
from rest_framework.parsers import MultiPartParser
from rest_framework.request import Request
from rest_framework.response import Response

from apps.analysis.services.import_effect import survey_effect
from apps.core.api.content import ObjectField, Strict, read
from apps.jobs.api import ACCEPTED, accepted
from apps.sites.access import require
from apps.sites.api.reading import GatedViewSet, SiteView, act, routes
from apps.sites.api.serializers import GatedId, RowSerializer
from apps.sites.api.writing import Adds, Removes
from apps.sites.models import Role, Site
from apps.tanks.models import Tank
from apps.tanks.views.pages import find_tank

from ..forms.inspections import PLATES, SURVEY_FIELDS
from ..models import ColumnMap, Inspection, InspectionKind, PlateLayout, Upload
from ..models.uploads import SURVEY_KINDS, FileKind, role_to_import
from ..readers.options import ReadOptions, options_fault
from ..services import column_maps, uploads
from ..services.imports.register.plan import RegisterPlan
from ..services.surveys import queue_floor_survey
from .previews import (
    FileFaultSerializer,
    ImportEffectSerializer,
    NoticeSerializer,
    PreviewColumnSerializer,
    QuestionSerializer,
)
from .withdrawals import Withdraws

OPTIONS_HELP = 'What the file leaves open, such as {"quantity": "loss", "unit": "mm"}'


def checked_options(answers: object, saved: dict[str, Any] | None = None) -> ReadOptions:
    try:
        said = ReadOptions.model_validate(answers).stated()
        return ReadOptions.model_validate((saved or {}) | said)
    except OptionsError as error:
        raise serializers.ValidationError({"options": options_fault(error)}) from None


def _take_options(site: Site, kind: str, given: dict[str, Any]) -> ReadOptions:
    name = given.pop("column_map", None)
    saved = column_maps.options_of_map(site, kind, name).stated() if name else {}
    return checked_options(given.pop("options", {}), saved)


class SentFileSerializer(Strict):
    file = serializers.FileField(allow_empty_file=True)
    column_map = serializers.CharField(
        required=False, max_length=100, help_text="The name of a column map of the site"
    )
    options = ObjectField(required=False, help_text=OPTIONS_HELP)


class SurveySerializer(SentFileSerializer, RowSerializer):
    class Meta:
        model = Inspection
        fields = ["file", "column_map", "options", *SURVEY_FIELDS]


class SurveyView(SiteView):
    parser_classes = [MultiPartParser]

    @extend_schema(request=SurveySerializer, responses=ACCEPTED)
    def post(self, request: Request, pk: int) -> Response:
        """Imports a floor survey and assesses the tank again.

        The job is done once the schedule is up to date. On a bad file it fails, and leaves nothing.
        """
        tank = find_tank(request, pk, Role.INSPECTOR)
        given = read(SurveySerializer, request)
        file, options = given.pop("file"), _take_options(tank.site, FileKind.FLOOR, given)
        inspection = Inspection(tank=tank, kind=InspectionKind.INTERNAL, **given)
        return accepted(request, queue_floor_survey(self.actor, inspection, file, options))


class NewImportSerializer(SentFileSerializer):
    site = GatedId(queryset=Site.objects.all())
    kind = serializers.ChoiceField(FileKind.choices)
    tank = GatedId(queryset=Tank.objects.all(), required=False, help_text="Not for a register")


class ImportSerializer(RowSerializer):
    options = serializers.JSONField(source="read_options", read_only=True)

    class Meta:
        model = Upload
        fields = [
            "id", "options", "kind", "file_sha256", "product_matches", "warnings", "uploaded_at",
            "imported_at", "site", "tank", "file", "uploaded_by", "job",
        ]  # fmt: skip


class CorrectionSerializer(Strict):
    options = ObjectField(required=False, help_text="Replaces the import's options")
    product_matches = serializers.DictField(
        child=serializers.CharField(max_length=40),
        required=False,
        help_text="For a register, by the file's name for a product: a product's id, as text, "
        "or an entry such as `library:diesel`. Names that the library knows need none",
    )


class MeasuredInSerializer(RowSerializer):
    """The inspection that a survey becomes. Other kinds of file take an empty object."""

    class Meta:
        model = Inspection
        fields = ["kind", *SURVEY_FIELDS]
        extra_kwargs = {"kind": {"required": False}}


class ChangedDateSerializer(serializers.Serializer):
    key = serializers.CharField(help_text="Its key in the option `replaces`")
    tag = serializers.CharField()
    kind = serializers.CharField(source="recorded.kind")
    recorded_on = serializers.DateField(source="recorded.inspected_on")
    given_on = serializers.DateField(source="day")
    replaces = serializers.BooleanField(help_text="A correction, not another inspection")
    in_doubt = serializers.BooleanField()
    why = serializers.CharField()


class TriedAsSerializer(RowSerializer):
    """What the effect of a survey is worked out with. Other parameters are ignored."""

    class Meta:
        model = Inspection
        fields = ["inspected_on", "kind", "effectiveness", "unlisted_plates_clean", *PLATES[1]]
        extra_kwargs = {"kind": {"required": False}, "inspected_on": {"required": False}}


class PreviewSerializer(serializers.Serializer):
    ready = serializers.BooleanField()
    sheet = serializers.CharField(allow_null=True)
    header_row = serializers.IntegerField(allow_null=True)
    columns = PreviewColumnSerializer(many=True)
    row_count = serializers.IntegerField()
    faults = FileFaultSerializer(many=True)
    fault_count = serializers.IntegerField(source="error_count")
    questions = QuestionSerializer(many=True)
    warnings = NoticeSerializer(many=True)
    tanks = serializers.DictField(
        child=serializers.IntegerField(), help_text="Of a register: new, changed and same"
    )
    effect = ImportEffectSerializer(allow_null=True, help_text="Of a survey that is ready")
    changed_dates = ChangedDateSerializer(
        many=True, help_text="Of a register: inspection dates that differ from an earlier one's"
    )


class ImportViewSet(Removes, Withdraws):
    """A file on its way in: post it, read its preview, correct it, and commit it."""

    queryset = Upload.objects.all()
    serializer_class = ImportSerializer
    filter_by = ["kind", "tank"]
    writer = Role.INSPECTOR

    @extend_schema(
        request={"multipart/form-data": NewImportSerializer}, responses={201: ImportSerializer}
    )
    def create(self, request: Request) -> Response:
        given = read(NewImportSerializer, request)
        options = _take_options(given["site"], given["kind"], given)
        upload = uploads.start_upload(self.actor, **given, options=options)
        return self.shown(upload, status.HTTP_201_CREATED)

    @extend_schema(parameters=[TriedAsSerializer], responses=PreviewSerializer)
    @decorators.action(["GET"], True)
    def preview(self, request: Request, pk: str) -> Response:
        upload = self.get_object()
        require(self.actor, upload.site, role_to_import(upload.kind))
        query = request.query_params.copy()
        for name in query.keys() - set(TriedAsSerializer.Meta.fields):
            del query[name]
        details = read(TriedAsSerializer, request, query)
        review = uploads.review(self.actor, upload, details.get("inspected_on"))
        plan, seen = review.plan, review.read
        counts = plan.counts() if isinstance(plan, RegisterPlan) else {}
        shown = vars(seen) | {"ready": plan is not None, "faults": seen.errors, "tanks": counts}
        shown["changed_dates"] = plan.verdicts() if isinstance(plan, RegisterPlan) else []
        shown["effect"] = None
        if plan and upload.kind in SURVEY_KINDS:
            shown["effect"] = survey_effect(self.actor, upload, plan.read, details)
        return Response(PreviewSerializer(shown).data)

    @extend_schema(request=CorrectionSerializer)
    def partial_update(self, request: Request, pk: str) -> Response:
        upload, given = self.get_object(), read(CorrectionSerializer, request)
        upload.read_options = checked_options(given.get("options", upload.read_options)).stated()
        matches = given.get("product_matches", {})
        upload.product_matches |= {code.casefold(): match for code, match in matches.items()}
        uploads.correct_upload(self.actor, upload)
        return self.shown(upload)

    @act(MeasuredInSerializer, ACCEPTED)
    def commit(self, request: Request, pk: str) -> Response:
        """Imports the whole file, or none of it."""
        upload, inspection = self.get_object(), None
        if upload.kind in SURVEY_KINDS:
            usual = {"kind": uploads.INSPECTION_KINDS[upload.kind][0]}
            inspection = Inspection(**usual | read(MeasuredInSerializer, request))
        return accepted(request, uploads.queue_import(self.actor, upload, inspection))

    def remove(self, record: Upload) -> None:
        uploads.discard_upload(self.actor, record)


class ColumnMapSerializer(RowSerializer):
    options = ObjectField(source="read_options", help_text=OPTIONS_HELP)

    class Meta:
        model = ColumnMap
        fields = ["id", "options", "revision", "name", "kind", "site"]


class ColumnMapViewSet(Adds, Removes):
    """How one contractor's files are read. A new map replaces one of the same name and kind."""

    queryset = ColumnMap.objects.all()
    serializer_class = ColumnMapSerializer
    filter_by = ["kind"]
    writer = Role.INSPECTOR

    def save(self, record: ColumnMap, **extras: Any) -> ColumnMap:
        named = (record.site, record.kind, record.name)
        return column_maps.save_column_map(self.actor, *named, checked_options(record.read_options))

    def remove(self, record: ColumnMap) -> None:
        column_maps.remove_column_map(self.actor, record)


class PlateLayoutSerializer(RowSerializer):
    class Meta:
        model = PlateLayout
        fields = ["id", "revision", "plates", "floor"]


class PlateLayoutViewSet(GatedViewSet):
    """Where the plates of a floor lie."""

    queryset = PlateLayout.objects.all()
    serializer_class = PlateLayoutSerializer


urlpatterns = [
    path("tanks/<int:pk>/surveys/", SurveyView.as_view(), name="tank-surveys"),
    *routes(imports=ImportViewSet, column_maps=ColumnMapViewSet, plate_layouts=PlateLayoutViewSet),
]
