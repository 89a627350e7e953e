from typing import Any

from apps.sites.api.reading import routes
from apps.sites.api.serializers import RowSerializer
from apps.sites.api.writing import Adds, Removes

from ..models import TankRepair
from ..repair_effects import record_tank_repair, remove_tank_repair


class TankRepairSerializer(RowSerializer):
    class Meta:
        model = TankRepair
        fields = [
            "id", "revision", "tank", "kind", "repaired_on", "place", "thickness_mm", "size_mm",
            "lining", "lining_life_years", "to_api650", "notes",
        ]  # fmt: skip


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
