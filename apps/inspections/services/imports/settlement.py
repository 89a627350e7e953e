"""A settlement survey's stations, placed on the tank's own circumference."""

import math

import numpy as np
from django.utils.translation import gettext as _

from apps.analysis.engine.messages import message

from ...models import Inspection
from ...models.settlement import LEAST_STATIONS, angles_fault
from ...readers import ReadError, Station
from ...readers.lists.stations import TAPE_TOLERANCE, closing_message, ends_a_whole_turn_on, is_even
from ..checks import write_imported
from ..settlement import add_elevations
from .checks import and_checks, checked_readings
from .plan import Plan


class SettlementPlan(Plan):
    def check(self) -> None:
        self.stations: list[Station] = list(self.read.rows)
        self._check_count()
        angles_deg = self._angles_on_this_tank()
        if angles_deg is None:
            angles_deg = np.array([station.angle_deg for station in self.stations], float)
        self._check_count()
        self.angles_deg = _kept(angles_deg)
        if fault := angles_fault(self.angles_deg, self.stations):
            raise ReadError(fault)
        self.checks = checked_readings(self, self.read.checks)

    def _check_count(self) -> None:
        if len(self.stations) < LEAST_STATIONS:
            raise ReadError(_("A settlement survey needs at least %d stations.") % LEAST_STATIONS)

    def _angles_on_this_tank(self) -> np.ndarray | None:
        """From distances along the shell. None leaves the stations where the reader put them."""
        if self.stations[0].distance_m is None:
            return None
        along_m = np.array([station.distance_m for station in self.stations], float)
        along_m -= along_m[0]
        if self.tank.diameter_m is None:
            text = _(
                "The tank's diameter is not recorded, so the stations are taken to go right round."
            )
            self.report.warn("circumference_unknown", text)
            return None
        circumference_m = math.pi * self.tank.diameter_m
        if ends_a_whole_turn_on(self.stations, self.tank.diameter_m):
            last = self.stations.pop()
            error_mm = last.elevation_mm - self.stations[0].elevation_mm
            self.report.warn("closing_station", closing_message(error_mm), last.row)
            along_m = along_m[:-1]
        steps_m = np.diff(along_m)
        round_m = along_m[-1] + np.median(steps_m)
        if is_even(steps_m) and abs(round_m / circumference_m - 1) <= TAPE_TOLERANCE:
            return np.full(len(along_m), np.nan)
        if along_m[-1] > circumference_m:
            text = message(
                "import.stations_too_far",
                "The stations cover {covered_m:.1f m}, but the shell is {round_m:.1f m} round. "
                "They were scaled to fit it: check the tank, its diameter and the unit.",
                covered_m=along_m[-1],
                round_m=circumference_m,
            )
            self.report.warn("circumference_differs", text)
            return 360 * along_m / round_m
        if not is_even(np.append(steps_m[-1:], circumference_m - along_m[-1])):
            text = message(
                "import.last_gap",
                "The shell is {round_m:.1f m} round, which leaves {gap_m:.1f m} from the last "
                "station to the first. The stations are assessed where they lie.",
                round_m=circumference_m,
                gap_m=circumference_m - along_m[-1],
            )
            self.report.warn("last_gap", text)
        return 360 * along_m / circumference_m

    def write(self, draft: Inspection | None) -> str:
        assert draft is not None
        elevations_mm = [station.elevation_mm for station in self.stations]
        add_elevations(self.actor, draft, elevations_mm, self.angles_deg)
        write_imported(self.actor, draft, self.checks)
        told = message("import.stations", "Imported {count:d} stations.", count=len(self.stations))
        return and_checks(told, self.checks)


def _kept(angles_deg: np.ndarray) -> list[float]:
    """The angles from the first station; none for stations that are even, to within a degree."""
    from_first = angles_deg - angles_deg[0]
    even = 360 * np.arange(len(from_first)) / len(from_first)
    if np.isnan(from_first).any() or np.abs(from_first - even).max() <= 1:
        return []
    return from_first.round(3).tolist()
