"""A zone's last outage as one survey: a floor is often scanned over several days."""

from collections import defaultdict
from collections.abc import Iterable, Sequence

from ..history import same_outage
from ..inputs import FloorZone, Loss, PlateLoss, ZoneSurvey
from .readings import SIDES, deepest_mm


def last_outage(surveys: Iterable[ZoneSurvey]) -> list[ZoneSurvey]:
    """Oldest first."""
    ordered = sorted(surveys, key=lambda survey: survey.inspected_on)
    return [each for each in ordered if same_outage(each.inspected_on, ordered[-1].inspected_on)]


def _deepest(losses: Sequence[Loss]) -> Loss:
    return Loss(**{side: deepest_mm(getattr(loss, side) for loss in losses) for side in SIDES})


def as_one(zone: FloorZone, outage: Sequence[ZoneSurvey]) -> ZoneSurvey:
    """On its last day, with each plate's deepest losses; not those of a plate replaced by then."""
    last = outage[-1]
    if len(outage) == 1:
        return last
    seen: dict[str, list[PlateLoss]] = defaultdict(list)
    for survey in outage:
        day = survey.inspected_on
        gone = {new.plate for new in zone.renewed if day <= new.renewed_on < last.inspected_on}
        for name, plate in survey.plates.items():
            if name not in gone:
                seen[name].append(plate)
    plates = {
        name: PlateLoss(
            found=_deepest([plate.found for plate in own]),
            left=_deepest([plate.after_repairs for plate in own])
            if any(plate.left is not None for plate in own)
            else None,
        )
        for name, own in seen.items()
    }
    return last.model_copy(
        update={
            "plates": plates,
            "threshold_mm": deepest_mm(survey.threshold_mm for survey in outage),
            "unlisted_plates_clean": any(survey.unlisted_plates_clean for survey in outage),
        }
    )


def last_survey(zone: FloorZone) -> ZoneSurvey | None:
    """The readings that a repair made now would cover."""
    return as_one(zone, last_outage(zone.surveys)) if zone.surveys else None
