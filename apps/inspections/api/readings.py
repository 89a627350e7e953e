"""Readings are added and excluded, and never changed."""

from typing import Any

from django.utils.translation import gettext as _
from rest_framework import serializers

from apps.sites.api.reading import routes
from apps.sites.api.serializers import RowSerializer
from apps.sites.api.writing import Bulk, Removes
from apps.sites.models import Role

from .. import filters
from ..models import Exclusion, FloorReading, Reading, ThicknessReading
from ..readers import Flag
from ..services import inspections
from ..services.wall_readings import record_wall_readings


class ReadingSerializer(RowSerializer):
    flags = serializers.SerializerMethodField()
    excluded = serializers.SerializerMethodField()
    source_table = serializers.IntegerField(
        source="source_table.pk", read_only=True, default=None, allow_null=True
    )
    source_page = serializers.IntegerField(read_only=True, allow_null=True, help_text="Of a PDF")

    def get_flags(self, reading: Reading) -> list[str]:
        return [str(flag.name).lower() for flag in Flag(reading.flags)]

    def get_excluded(self, reading: Reading) -> bool:
        return hasattr(reading, "exclusion")


class FloorReadingSerializer(ReadingSerializer):
    class Meta:
        model = FloorReading
        fields = [
            "id", "flags", "excluded", "source_row", "plate", "side", "loss_mm", "x_mm", "y_mm",
            "inspection", "component", "source_table", "source_page",
        ]  # fmt: skip


class FloorReadingViewSet(Bulk):
    """Losses of floor plates. For a whole survey, post its file to `tanks/{id}/surveys/`."""

    queryset = FloorReading.objects.prefetch_related("exclusion", "inspection__source_tables")
    serializer_class = FloorReadingSerializer
    filterset_class = filters.FloorReadingFilter
    filter_by = ["component", "plate"]
    writer = Role.INSPECTOR

    def save(self, record: FloorReading, **extras: Any) -> None:
        inspections.add_readings(self.actor, record.inspection, [record])


class ThicknessReadingSerializer(ReadingSerializer):
    class Meta:
        model = ThicknessReading
        fields = [
            "id", "flags", "excluded", "source_row", "location", "thickness_mm", "thinned_area",
            "above_course_bottom_m", "inspection", "component", "source_table", "source_page",
        ]  # fmt: skip


class ThicknessReadingViewSet(Bulk):
    """Thicknesses of shell courses and roofs, and minimum measured thicknesses of floors."""

    queryset = ThicknessReading.objects.prefetch_related("exclusion", "inspection__source_tables")
    serializer_class = ThicknessReadingSerializer
    filterset_class = filters.ThicknessReadingFilter
    filter_by = ["component"]
    writer = Role.INSPECTOR

    def save(self, record: ThicknessReading, **extras: Any) -> None:
        record_wall_readings(self.actor, record.inspection, [record])


class ExclusionSerializer(RowSerializer):
    class Meta:
        model = Exclusion
        fields = ["id", "revision", "reason", "inspection", "floor_reading", "thickness_reading"]
        read_only_fields = ["inspection"]

    def validate(self, attrs: dict[str, Any]) -> dict[str, Any]:
        if bool(attrs.get("floor_reading")) == bool(attrs.get("thickness_reading")):
            raise serializers.ValidationError(_("Name one floor reading or thickness reading."))
        return attrs


class ExclusionViewSet(Bulk, Removes):
    """Readings kept out of assessments, each for a reason. Removing one restores its reading."""

    queryset = Exclusion.objects.all()
    serializer_class = ExclusionSerializer

    def save(self, record: Any, **extras: Any) -> Exclusion:
        return inspections.exclude_reading(self.actor, record.reading, record.reason)

    def remove(self, record: Exclusion) -> None:
        inspections.restore_reading(self.actor, record)


urlpatterns = routes(
    floor_readings=FloorReadingViewSet,
    thickness_readings=ThicknessReadingViewSet,
    exclusions=ExclusionViewSet,
)
