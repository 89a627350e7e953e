"""What an import would do to a tank's dates and fitness, worked out before it is saved."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date
from functools import lru_cache
from time import monotonic
from typing import Any

import pydantic
from django.core.exceptions import ValidationError
from django.utils import timezone
from django.utils.translation import gettext as _

from apps.inspections.models import Inspection, InspectionKind, Upload
from apps.inspections.readers import ReadError
from apps.inspections.services.deliveries.reading import Share
from apps.inspections.services.deliveries.review import DeliveryReview
from apps.inspections.services.deliveries.trial import TooLargeToTry, on_trial, share_of
from apps.inspections.services.uploads import INSPECTION_KINDS
from apps.sites.models import User
from apps.tanks.models import Status, Tank

from ..engine.assess.inputs import TankInputs
from ..engine.assess.other_checks.listing import action_in_words
from ..engine.assess.tank import assess_dates
from ..engine.assess.verdict import Due, Verdict
from ..engine.base import InputError
from ..engine.messages import joined, message
from ..faults import cause_of
from ..models import DueDate, TankState
from .gather.tank import gather_inputs

KINDS = (InspectionKind.INTERNAL, InspectionKind.EXTERNAL_THICKNESS, InspectionKind.EXTERNAL_VISUAL)
# No further tank of a campaign is tried after this long.
CAMPAIGN_SECONDS = 5


@dataclass(frozen=True)
class DateEffect:
    kind: InspectionKind
    before_on: date | None
    before_reason: str
    after_on: date
    after_reason: str
    # A later date in the same cycle is in force only once it is approved.
    needs_approval: bool = False

    @property
    def moves(self) -> bool:
        return self.before_on != self.after_on


@dataclass
class ImportEffect:
    """`unknown` says why there are no figures."""

    tank: Tank
    inspected_on: date | None
    dates: list[DateEffect] = field(default_factory=list)
    fit_before: bool | None = None
    fit_after: bool | None = None
    unfit_reasons: Sequence[str] = ()
    to_act_on: Sequence[str] = ()
    closes_nothing: bool = False
    unknown: str = ""


@lru_cache(maxsize=16)
def _verdict(input_json: str) -> Verdict:
    """A preview is drawn again after every answer, most of which change no input."""
    return assess_dates(TankInputs.model_validate_json(input_json))


def _verdict_now(tank: Tank) -> Verdict | None:
    current = TankState.objects.exclude(TankState.STALE).filter(tank=tank).first()
    if current and current.assessment:
        return current.assessment.result
    try:
        return _verdict(gather_inputs(tank).model_dump_json())
    except (InputError, pydantic.ValidationError):
        return None


def _date_effect(
    after: Due, before: Due | None, in_force: DueDate | None, *, is_approved: bool
) -> DateEffect:
    kind = InspectionKind(after.kind)
    shown = in_force or before
    if before is None or shown is None:
        return DateEffect(kind, None, "", after.due_on, after.reason)
    same_cycle = after.counted_from <= before.counted_from
    if same_cycle and after.due_on == before.due_on != shown.due_on:
        # A deferral or an own date stays as it is.
        return DateEffect(kind, shown.due_on, shown.reason, shown.due_on, shown.reason)
    waits = is_approved and same_cycle and after.due_on > shown.due_on
    return DateEffect(kind, shown.due_on, shown.reason, after.due_on, after.reason, waits)


def import_effect(actor: User, inspection: Inspection, shares: Sequence[Share]) -> ImportEffect:
    """`inspection` is unsaved, and stays so. The engine runs after the site's lock is let go."""
    tank = inspection.tank
    effect = ImportEffect(tank, inspection.inspected_on)
    if tank.status == Status.RETIRED:
        effect.unknown = _("The tank is retired, and has no dates.")
        return effect
    try:
        with on_trial(actor, inspection, shares) as tried:
            inputs = gather_inputs(Tank.objects.get(pk=tank.pk))
            effect.closes_nothing = not Inspection.objects.counted().filter(pk=tried.pk).exists()
        after = _verdict(inputs.model_dump_json())
    except TooLargeToTry:
        effect.unknown = _("There are too many readings to try. The dates follow the import.")
    except ValidationError as error:
        effect.unknown = joined(error.messages, " ")
    except (ReadError, InputError, pydantic.ValidationError) as error:
        effect.unknown = message(
            "assess.failed", "The records cannot be assessed: {cause}", cause=cause_of(error)
        )
    else:
        _compare(effect, _verdict_now(tank), after)
    return effect


def _compare(effect: ImportEffect, before: Verdict | None, after: Verdict) -> None:
    tank = effect.tank
    in_force = {row.kind: row for row in tank.due_dates.in_force()}
    was = {due.kind: due for due in before.dues} if before else {}
    will_be: dict[str, Due] = {due.kind: due for due in after.dues}
    is_approved = tank.approvals.approved().exists()
    effect.dates = [
        _date_effect(will_be[kind], was.get(kind), in_force.get(kind), is_approved=is_approved)  # type: ignore[call-overload]
        for kind in KINDS
    ]
    if before:
        effect.fit_before = not before.unfit_reasons
    effect.unfit_reasons = after.unfit_reasons
    effect.to_act_on = [action_in_words(check) for check in after.checks_to_act_on]
    effect.fit_after = not effect.unfit_reasons
    if effect.fit_after:
        # Such as a course under a minimum that rests on assumed values: not unfit, but not clear.
        at_once = (d for d in effect.dates if d.moves and d.after_on == effect.inspected_on)
        effect.to_act_on = [*effect.to_act_on, *dict.fromkeys(d.after_reason for d in at_once)]


def survey_effect(actor: User, upload: Upload, read: Any, details: dict[str, Any]) -> ImportEffect:
    """Of one survey's file. Without a day in `details` it takes the file's, or else today."""
    given = {name: value for name, value in details.items() if value not in (None, "")}
    day = read.inspected_on or timezone.localdate()
    usual = {"kind": INSPECTION_KINDS[upload.kind][0], "inspected_on": day}
    inspection = Inspection(tank=upload.tank, **usual | given)
    return import_effect(actor, inspection, [share_of(upload, read)])


def delivery_effects(
    actor: User, review: DeliveryReview, first: int | None = None
) -> list[ImportEffect]:
    """For each inspection with nothing open. `first` is the id of a tank that must be tried."""
    visits = [visit for visit in review.visits if review.is_read and not visit.faults]
    # Where time runs out, the tanks with warnings matter most.
    in_turn = sorted(visits, key=lambda visit: (visit.tank.pk != first, not visit.warnings))
    ends_at = monotonic() + CAMPAIGN_SECONDS
    effects = {}
    for visit in in_turn:
        if monotonic() < ends_at:
            effects[visit.tank] = import_effect(actor, visit.inspection, visit.shares)
    return [effects[visit.tank] for visit in visits if visit.tank in effects]
