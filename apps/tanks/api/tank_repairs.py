from typing import Any

from rest_framework import serializers

from apps.analysis.services.gather.other_checks import unmatched_work
from apps.sites.api.reading import routes
from apps.sites.api.serializers import RowSerializer
from apps.sites.api.writing import Adds, Removes

from ..models import TankRepair
from ..repair_effects import record_tank_repair, remove_tank_repair


class TankRepairSerializer(RowSerializer):
    warnings = serializers.SerializerMethodField(
        help_text="In the answer to a write: that it covers no reading"
    )

    class Meta:
        model = TankRepair
        fields = [
            "id", "revision", "tank", "kind", "repaired_on", "place", "thickness_mm", "size_mm",
            "lining", "lining_life_years", "to_api650", "notes", "warnings",
        ]  # fmt: skip

    def get_warnings(self, repair: TankRepair) -> list[str]:
        request = self.context.get("request")
        if request is None or request.method == "GET":
            return []
        return [str(warning)] if (warning := unmatched_work(repair)) else []


class TankRepairViewSet(Adds, Removes):
    """Linings, double bottoms, nozzles, seals, welds and jacking. They change the tank's record."""

    queryset = TankRepair.objects.all()
    serializer_class = TankRepairSerializer
    filter_by = ["kind"]

    def save(self, record: TankRepair, **extras: Any) -> TankRepair:
        return record_tank_repair(self.actor, record)

    def remove(self, record: TankRepair) -> None:
        remove_tank_repair(self.actor, record)


urlpatterns = routes(tank_repairs=TankRepairViewSet)
