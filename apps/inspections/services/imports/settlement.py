from django.utils.translation import gettext as _

from apps.analysis.engine.messages import message

from ...models import Inspection
from ...models.settlement import LEAST_STATIONS
from ...readers import ReadError
from ..settlement import add_elevations
from .plan import Plan


class SettlementPlan(Plan):
    def check(self) -> None:
        if len(self.read) < LEAST_STATIONS:
            raise ReadError(_("A settlement survey needs at least %d stations.") % LEAST_STATIONS)

    def write(self, draft: Inspection | None) -> str:
        assert draft is not None
        add_elevations(self.actor, draft, [station.elevation_mm for station in self.read.rows])
        return message("import.stations", "Imported {count:d} stations.", count=len(self.read))
