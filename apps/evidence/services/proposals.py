"""The scores that a tank's records support. Where they are silent, none is proposed."""

from dataclasses import dataclass
from datetime import date

from django.utils.translation import gettext as _

from apps.analysis.engine.assess.inputs import TankInputs
from apps.analysis.engine.dates import years_between
from apps.analysis.engine.messages import message
from apps.analysis.models import Assessment, DueDate
from apps.analysis.statuses import status_name
from apps.core.languages.formats import localize
from apps.tanks.models import Tank

from ..models import Factor, ScoreBands
from .damage import worst_damage

SCORE_OF_GRADE = {"A": 4, "B": 3, "C": 2, "D": 1, "E": 1}
PROPOSED_FACTORS = (
    Factor.AGE,
    Factor.DAMAGE,
    Factor.MECHANISMS,
    Factor.RESULTS,
    Factor.CHECKS,
    Factor.PROTECTION,
)


@dataclass(frozen=True)
class Proposal:
    score: int
    reason: str


def _age(tank: Tank, bands: ScoreBands, day: date) -> Proposal:
    years = max(years_between(tank.built_on, day), 0)
    reason = _("In service for %(years)d years, since %(year)d.")
    values = {"years": years, "year": tank.built_on.year}
    return Proposal(bands.score(Factor.AGE, years), reason % values)


def _unfit(reason: str) -> str:
    return message("proposal.unfit", "Not fit for service. {reason}", reason=reason)


def _damage(assessment: Assessment, bands: ScoreBands) -> Proposal | None:
    result = assessment.result
    if result.unfit_reasons:
        return Proposal(4, _unfit(result.unfit_reasons[0]))
    worst = worst_damage(assessment, bands)
    return Proposal(worst.score, worst.reason) if worst else None


def _floor_is_measured(assessment: Assessment) -> bool:
    """A sound shell says nothing of the floor, which is where tanks leak."""
    return any(zone.measured_on for zone in assessment.result.zones)


def _mechanisms(assessment: Assessment, bands: ScoreBands) -> Proposal | None:
    parts = [part for part in assessment.result.components if part.rate_mm_per_year]
    if not parts or not _floor_is_measured(assessment):
        return None
    part = max(parts, key=lambda part: part.rate_mm_per_year or 0)
    reason = message(
        "proposal.mechanisms",
        "{part} corrodes fastest: {mm_per_year:.3f mm} a year ({status}).",
        part=part.name,
        mm_per_year=part.rate_mm_per_year,
        status=status_name(part.rate_status),
    )
    return Proposal(bands.score(Factor.MECHANISMS, part.rate_mm_per_year or 0), reason)


def _results(assessment: Assessment, bands: ScoreBands, day: date) -> Proposal | None:
    result = assessment.result
    if result.unfit_reasons:
        return Proposal(1, _unfit(result.unfit_reasons[0]))
    ends = [
        (part.reaches_minimum_on, part.name)
        for part in result.components
        if part.measured_on and part.reaches_minimum_on
    ]
    if not ends or not _floor_is_measured(assessment):
        return None
    end, name = min(ends)
    reason = message(
        "proposal.results",
        "{part} is the first to reach its required thickness, in {year:d}.",
        part=name,
        year=end.year,
    )
    score = bands.score(Factor.RESULTS, years_between(day, end))
    return Proposal(score, reason)


def _checks(inputs: TankInputs, late: DueDate | None) -> Proposal | None:
    if late:
        reason = _("The %(kind)s inspection is overdue since %(day)s.")
        return Proposal(
            1, reason % {"kind": late.get_kind_display().lower(), "day": localize(late.due_on)}
        )
    internal = [past for past in inputs.inspections if past.kind == "internal"]
    if not internal:
        return None
    reason = _("The last internal inspection, on %(day)s, was of effectiveness %(grade)s.")
    last = internal[-1]
    return Proposal(
        SCORE_OF_GRADE[last.grade],
        reason % {"day": localize(last.inspected_on), "grade": last.grade},
    )


def _protection(tank: Tank) -> Proposal:
    measures = {
        _("a floor lining"): tank.lining != "none" and tank.lining_condition != "poor",
        _("cathodic protection to API 651"): tank.cathodic_protection == "to_api651",
        _("a release prevention barrier"): tank.release_barrier,
    }
    present = [name for name, has in measures.items() if has]
    if not present:
        reason = _("No sound lining, cathodic protection to API 651 or barrier is recorded.")
        return Proposal(1, reason)
    return Proposal(1 + len(present), _("It has %s.") % ", ".join(present))


def propose_scores(tank: Tank, bands: ScoreBands, day: date) -> dict[Factor, Proposal]:
    """From the tank's present records; its age and remaining life are counted at `day`."""
    late = tank.due_dates.in_force().overdue(day).exclude(kind="routine").first()
    return proposals_from(tank, tank.state.assessment, late, bands, day)


def proposals_from(
    tank: Tank, assessment: Assessment | None, late: DueDate | None, bands: ScoreBands, day: date
) -> dict[Factor, Proposal]:
    """With no query. `late` is the inspection that is longest overdue, rounds aside."""
    proposals: dict[Factor, Proposal | None] = {
        Factor.AGE: _age(tank, bands, day),
        Factor.PROTECTION: _protection(tank),
    }
    if assessment:
        proposals |= {
            Factor.DAMAGE: _damage(assessment, bands),
            Factor.MECHANISMS: _mechanisms(assessment, bands),
            Factor.RESULTS: _results(assessment, bands, day),
            Factor.CHECKS: _checks(assessment.inputs, late),
        }
    return {factor: proposal for factor, proposal in proposals.items() if proposal}
