"""The site's domino results as they stood on the report's day."""

from apps.domino.models import (
    DominoAssessment,
    DominoSettings,
    ExplosionSource,
    FragmentSource,
    TankExposure,
)
from apps.domino.services.gather import Surroundings, gather
from apps.domino.services.reports import Report, TankResult, overview

from ...pack.snapshot import Snapshot
from ..facts import TankFacts


class DominoResults:
    def __init__(self, snapshot: Snapshot) -> None:
        self._snapshot = snapshot
        defaults = DominoSettings(site=snapshot.site)
        self._settings = next(iter(snapshot.records(DominoSettings)), defaults)
        self._exposures = {one.tank_id: one for one in snapshot.records(TankExposure)}
        self._blasts = snapshot.records(ExplosionSource)
        self._throws = snapshot.records(FragmentSource)
        self._results: list[TankResult] = []

    def add(self, facts: TankFacts) -> None:
        if facts.records.retired:
            return
        tank = facts.tank
        exposure = self._exposures.get(tank.pk) or TankExposure()
        row = DominoAssessment.objects.filter(
            pk=max(facts.records.ids(DominoAssessment), default=0)
        )
        latest = row.defer("result_json").first()
        stale = latest is not None and self._is_stale(facts, exposure, latest)
        self._results.append(TankResult(tank, exposure.position, latest, stale))

    def _is_stale(self, facts: TankFacts, exposure: TankExposure, row: DominoAssessment) -> bool:
        """Whether that day's records would have given it another input."""
        tank = facts.tank
        if tank.pk in self._snapshot.stale_ids:
            return True
        around = Surroundings(
            self._settings,
            exposure,
            [one for one in self._blasts if one.tank_id in (None, tank.pk)],
            [one for one in self._throws if one.tank_id in (None, tank.pk)],
            facts.day,
        )
        due_on = next((one.due_on for one in facts.dates if one.kind == "internal"), None)
        found = gather(tank, facts.assessment, due_on, around)
        if not row.input_json:
            return found.lacks != row.lacks
        return found.inputs != row.inputs or found.forecast_on != row.forecast_on

    def report(self) -> Report:
        sources = [*self._blasts, *self._throws]
        return overview(self._results, sources, self._snapshot.site.units)
