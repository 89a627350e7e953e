"""The most that an estimate may be, given that an inspection found the component whole."""

from datetime import date
from typing import NamedTuple

from ...base import Step
from ...dates import years_between
from ...messages import message
from ..history import same_outage, survey_days
from ..inputs import Course, FloorZone, InspectionKind, Roof, TankInputs
from ..phrases import exact_rate_in_words

SEE_WALLS: tuple[InspectionKind, ...] = ("internal", "external_thickness", "external_visual")


class Survival(NamedTuple):
    """A component of this thickness lasted from one day to the other in today's service."""

    nominal_mm: float
    since: date
    until: date

    @property
    def years(self) -> float:
        return years_between(self.since, self.until)

    @property
    def rate(self) -> float:
        """In mm a year: any faster would have holed it."""
        return self.nominal_mm / self.years

    @property
    def step(self) -> Step:
        return Step(
            label=message(
                "rates.survival",
                "Highest rate that would not have holed it by {day}",
                day=self.until,
            ),
            formula=message("rates.survival_formula", "nominal thickness / years in this service"),
            values=f"{self.nominal_mm:.2f} / {self.years:.2f}",
            result=exact_rate_in_words(self.rate),
        )


def floor_survival(inputs: TankInputs, zone: FloorZone) -> Survival | None:
    """None once any zone has been holed or repaired, since all stand on the same ground."""
    if any(map(_zone_was_breached, inputs.zones)):
        return None
    return _survival(inputs, zone, ("internal",))


def wall_survival(inputs: TankInputs, wall: Course | Roof) -> Survival | None:
    """None once the course or the roof has been holed or repaired."""
    for survey in wall.surveys:
        least = [survey.least_mm, survey.left_mm, *(a.least_mm for a in survey.thinned_areas)]
        if survey.repaired or 0 in least:
            return None
    return None if wall.repair_on_record else _survival(inputs, wall, SEE_WALLS)


def _zone_was_breached(zone: FloorZone) -> bool:
    if zone.repair_on_record or zone.renewed:
        return True
    for survey in zone.surveys:
        if survey.least_left_mm is not None or survey.least_thickness_mm == 0:
            return True
        for plate in survey.plates.values():
            # Opposite losses may meet, so the two sides are added here.
            found = plate.found
            loss_mm = max((found.soil_mm or 0) + (found.product_mm or 0), found.either_mm or 0)
            if plate.left is not None or (zone.nominal_mm and loss_mm >= zone.nominal_mm):
                return True
    return False


def _survival(
    inputs: TankInputs, part: FloorZone | Course | Roof, kinds: tuple[InspectionKind, ...]
) -> Survival | None:
    """Only the years since the last change of service count. Grade E, unread, shows nothing."""
    if part.nominal_mm is None or inputs.leak_on_record:
        return None
    changes = (part.in_service_on, inputs.product_changed_on, inputs.service_changed_on)
    since = max(day for day in changes if day)
    seen = (past for past in inputs.inspections if past.kind in kinds and past.grade != "E")
    until = max([*survey_days(part), *(past.inspected_on for past in seen)], default=since)
    return None if same_outage(since, until) else Survival(part.nominal_mm, since, until)
