"""What to inspect and expect in a tank's next outage, from the assessment behind its due date."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from datetime import date
from typing import TYPE_CHECKING

from django.utils.translation import gettext as _

from apps.analysis.check_labels import OUTCOMES
from apps.analysis.engine.dates import years_between
from apps.analysis.engine.messages import joined, message
from apps.analysis.models import DueDate
from apps.core.languages.formats import localize
from apps.core.messages import full_stop, labelled
from apps.core.numbers import probability
from apps.tanks.models import Status

if TYPE_CHECKING:
    from apps.analysis.engine.assess.result import TankAssessment

PLATES_NAMED = 5


@dataclass(frozen=True)
class Item:
    subject: str
    text: str


@dataclass(frozen=True)
class Scope:
    grade: str
    reason: str
    techniques: list[Item]
    places: list[Item]
    repairs: list[Item]
    monitoring: list[Item]
    warnings: list[str]


def _places(result: "TankAssessment") -> Iterator[Item]:
    outlooks = result.forecast.zones if result.forecast else ()
    reasons: dict[tuple[str, str], list[str]] = defaultdict(list)
    for zone in result.zones:
        if zone.governing_plate:
            reasons[zone.kind, zone.governing_plate].append(_("Sets the remaining life."))
    for outlook in outlooks:
        for plate in outlook.worst_plates[:PLATES_NAMED]:
            text = message(
                "outage.plate_outlook",
                "By {year:d}: a loss of {loss_mm:.2f mm}; under its required thickness: {chance} "
                "per plate.",
                year=outlook.surveyed_on.year + 15,
                loss_mm=plate.mean_loss_mm,
                chance=probability(plate.p_below_minimum),
            )
            reasons[outlook.kind, plate.plate].append(text)
    names: dict[str, str] = {zone.kind: zone.name for zone in result.zones}
    for (kind, name), texts in reasons.items():
        yield Item(labelled(names[kind], name), joined(texts, " "))
    for outlook in outlooks:
        if (missed := outlook.plates - outlook.readings[-1].plates_scanned) > 0:
            advice = _("Plates that the last survey did not scan: %(count)d. Scan them first.")
            yield Item(outlook.name, advice % {"count": missed})


def _how_to_last(years: float, needed_mm: float, nominal_mm: float | None) -> str:
    if nominal_mm and needed_mm > nominal_mm:
        return message(
            "outage.patches_will_not_last",
            "Patches will not last {years:.0f} years: line it, renew it or inspect it sooner.",
            years=years,
        )
    return message(
        "outage.repair_under",
        "To last {years:.0f} years, repair all that is thinner than {needed_mm:.2f mm}.",
        years=years,
        needed_mm=needed_mm,
    )


def _repairs(result: "TankAssessment", day: date, next_years: float) -> Iterator[Item]:
    """A component that would not last from `day` through a further interval needs repairs."""
    for reason in result.unfit_reasons:
        yield Item(_("Before it returns to service"), full_stop(reason))
    for check in result.checks_to_act_on:
        yield Item(OUTCOMES[check.status].label, full_stop(check.reason))
    for part in (*result.zones, *result.courses, *filter(None, [result.roof])):
        ends_on = part.reaches_minimum_on
        if part.unfit or ends_on is None or years_between(day, ends_on) >= next_years:
            continue
        sentences = [
            _("Its retirement date is in %(year)d, before the outage after this one.")
            % {"year": ends_on.year}
        ]
        if part.minimum_mm and part.rate_mm_per_year:
            needed_mm = part.minimum_mm + part.rate_mm_per_year * next_years
            sentences.append(_how_to_last(next_years, needed_mm, part.nominal_mm))
        yield Item(part.name, joined(sentences, " "))
    advice_on_grade = result.recommendations.get("internal")
    if advice_on_grade and advice_on_grade.needs_repairs:
        yield Item(_("Floor"), _("Restore its thickness: inspection alone will not hold the risk."))
    for measure in result.mitigations:
        if measure.meets_target:
            yield Item(_("To meet the risk target"), full_stop(measure.measure))


def _monitoring(result: "TankAssessment", due: DueDate, day: date, today: date) -> Iterator[Item]:
    if due.tank.status != Status.IN_SERVICE:
        return
    if result.unfit_reasons:
        yield Item(_("Not fit for service"), _("Empty the tank. No monitoring makes up for that."))
        return
    watch = _(
        "Reconcile its stock, look at the floor's edge on each round, and consider an acoustic "
        "emission or tracer gas test."
    )
    if day > due.plan_by_on(today):
        text = _("This outage comes after the due date. %(watch)s None of that moves the date.")
        yield Item(_("Past its date"), text % {"watch": watch})
    elif result.mitigation_needed or any(
        point.risk_per_year > due.tank.site.policy.risk_target_per_year
        for point in result.risk
        if today.year <= point.on.year <= day.year
    ):
        yield Item(_("Risk over the target before then"), watch)
    if due.deferral is not None:
        yield Item(_("Condition of the deferral"), due.deferral.mitigation)
    if due.tank.release_barrier:
        yield Item(_("Release barrier"), _("Check its leak detection on each round."))
    if due.tank.cathodic_protection != "none":
        yield Item(
            _("Cathodic protection"), _("Keep up its surveys: the estimated rate counts on it.")
        )
    fill_m = due.tank.fill_height_m
    if result.safe_fill_height_m is not None and fill_m and result.safe_fill_height_m < fill_m:
        text = message(
            "outage.keep_fill_under",
            "Keep the fill under {height_m:.2f m}.",
            height_m=result.safe_fill_height_m,
        )
        yield Item(_("Shell"), text)
    others = due.tank.due_dates.in_force().exclude(kind__in=["internal", "routine"])
    for other in others.filter(due_on__lt=day):
        text = _("Overdue since %(day)s.") if other.is_late_on(today) else _("Due on %(day)s.")
        if other.awaits_data_on(today):
            text = _("Needs data. Its measured date is %(day)s.")
        yield Item(other.get_kind_display(), text % {"day": localize(other.plan_by_on(today))})


def scope_of(due: DueDate, planned_on: date | None, today: date, next_years: float) -> Scope:
    """`next_years` is the interval that is to follow this outage."""
    from apps.analysis.engine.api581.scope import required_scope
    from apps.analysis.engine.assess.mechanisms.listing import warning_of
    from apps.analysis.engine.assess.mechanisms.scope import fit_requirements, further_examinations

    result, day = due.assessment.result, max(planned_on or due.due_on, today)
    advice = result.recommendations.get("internal")
    requirements, reason = (advice.requirements, advice.reason) if advice else ((), "")
    if not requirements:
        requirements = required_scope("floor", "A", coated=due.tank.lining != "none").requirements
        requirements = fit_requirements(due.assessment.inputs, requirements)
    grade = advice.grade if advice else None
    if grade is None:
        reason = joined(filter(None, [reason, _("The work of effectiveness A is listed.")]), " ")
    sides = {
        "floor_soil_side": _("Floor, soil side"),
        "floor_product_side": _("Floor, product side"),
        "floor_coating": _("Floor coating"),
    }
    warnings = [notice.message for notice in advice.warnings] if advice else []
    warnings += filter(None, map(warning_of, result.mechanisms))
    work: list[tuple[str, str]] = [
        *((sides.get(each.part, each.part), each.text) for each in requirements),
        *further_examinations(result.mechanisms, "internal", graded=True),
    ]
    if grade == "D":
        warnings.append(
            _("Effectiveness D supports no measured rate below the estimate. A scan does.")
        )
    if due.needs_data:
        warnings.append(_("This scope rests on cautious assumptions until the data are entered."))
    if day > due.due_on:
        warnings.append(
            _("The effectiveness was worked out for the due date. A later day may need more.")
        )
    return Scope(
        grade=grade or "A",
        reason=reason,
        techniques=[
            Item(subject, message("outage.technique", "{text:capital}.", text=text))
            for subject, text in work
        ],
        places=list(_places(result)),
        repairs=list(_repairs(result, day, next_years)),
        monitoring=list(_monitoring(result, due, day, today)),
        warnings=warnings,
    )
