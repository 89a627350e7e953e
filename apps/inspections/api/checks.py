from typing import Any

from apps.sites.api.reading import routes
from apps.sites.api.serializers import RowSerializer
from apps.sites.api.writing import Bulk, Edits, Removes
from apps.sites.models import Role

from ..filters import CheckReadingFilter
from ..models import CheckReading, PartDesign
from ..services import checks

AS_READ = [
    "inspection", "kind", "name", "course", "location", "nominal_mm", "value_mm", "pit_length_mm",
]  # fmt: skip


class CheckReadingSerializer(RowSerializer):
    class Meta:
        model = CheckReading
        fields = ["id", "revision", *AS_READ, "exclusion_reason", "source_row"]
        fixed = AS_READ


class CheckReadingViewSet(Bulk, Edits):
    """Readings of nozzles, the floating roof, shape and pits. Only an exclusion can be edited."""

    queryset = CheckReading.objects.all()
    serializer_class = CheckReadingSerializer
    filterset_class = CheckReadingFilter
    adder = Role.INSPECTOR

    def save(self, record: CheckReading, **extras: Any) -> CheckReading:
        save = checks.exclude_check_reading if record.pk else checks.add_check_reading
        return save(self.actor, record)


class PartDesignSerializer(RowSerializer):
    class Meta:
        model = PartDesign
        fields = [
            "id", "revision", "tank", "kind", "name", "course", "in_service_on", "nominal_mm",
            "limit_mm", "limit_source", "hole_mm", "outside_projection_mm", "inside_projection_mm",
            "pad_mm", "pad_hole_mm", "pad_reach_mm",
        ]  # fmt: skip
        fixed = ["tank"]


class PartDesignViewSet(Bulk, Edits, Removes):
    """The owner's limit for a nozzle or another part, and the dimensions of its opening."""

    queryset = PartDesign.objects.all()
    serializer_class = PartDesignSerializer
    filter_by = ["kind"]

    def save(self, record: PartDesign, **extras: Any) -> PartDesign:
        return checks.save_part_design(self.actor, record)

    def remove(self, record: PartDesign) -> None:
        checks.remove_part_design(self.actor, record)


urlpatterns = routes(check_readings=CheckReadingViewSet, part_designs=PartDesignViewSet)
