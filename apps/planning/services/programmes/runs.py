"""Runs the optimiser for a site, and stores its plan with the reasons in words."""

from collections.abc import Sequence
from datetime import date
from typing import Any

from django.db.models import Max
from django.utils import timezone
from django.utils.translation import gettext as _
from pydantic import ValidationError

from apps.analysis.engine.base import InputError
from apps.analysis.models import TankState
from apps.analysis.services.assessments import assess_tank
from apps.jobs.runner import JobFailed, Run
from apps.sites.log.write import locked, save_record
from apps.tanks.models import Status

from ...models.programme import Programme, Slot
from ...optimiser.figures import Breach, Figures
from ...optimiser.plan import Opening, Plan, optimise
from ...optimiser.problem import Problem, season_of
from .inputs import Entry, Gathered, gather
from .records import check_size

MOST_TAGS_NAMED = 8


def _named(tags: Sequence[str]) -> str:
    names = {"tags": ", ".join(tags[:MOST_TAGS_NAMED]), "more": len(tags) - MOST_TAGS_NAMED}
    return _("%(tags)s and %(more)d more") % names if tags[MOST_TAGS_NAMED:] else ", ".join(tags)


def _quarter(day: date) -> str:
    return _("Q%(quarter)d %(year)d") % {"quarter": season_of(day), "year": day.year}


def _broken(breach: Breach, currency: str) -> str:
    limit = breach.limit
    if limit.kind == "budget":
        text = _("The budget of %(year)d is %(allowed)s %(currency)s, and %(needed)s is needed")
    elif limit.kind == "tanks_out":
        text = _("The limit on tanks out at once is %(allowed)s, and %(quarter)s needs %(needed)s")
    elif limit.kind == "season":
        text = _("An outage from %(quarter)s falls in a barred season")
    elif limit.allowed < 0:
        text = _("%(product)s is %(short)s m³ under its least capacity with every tank in service")
    else:
        text = _("%(product)s falls %(over)s m³ under its least capacity in %(quarter)s")
    return text % {
        "year": limit.on.year,
        "quarter": _quarter(limit.on),
        "product": limit.product,
        "currency": currency,
        "allowed": f"{limit.allowed:,.0f}",
        "needed": f"{breach.needed:,.0f}",
        "short": f"{-limit.allowed:,.0f}",
        "over": f"{breach.needed - limit.allowed:,.0f}",
    }


def _breaches(figures: Figures, currency: str) -> list[str]:
    sentences = (
        _broken(breach, currency) + (f" ({_named(breach.tags)})." if breach.tags else ".")
        for breach in figures.breaches
    )
    return list(dict.fromkeys(sentences))


def _explanation(opening: Opening, fixed_by: str, problem: Problem, currency: str) -> str:
    if fixed_by == Slot.Fixed.OPEN:
        return _("Taken to be out from today for a whole outage.")
    if fixed_by == Slot.Fixed.UNFIT:
        return _("It is taken out of service at once, whatever the limits.")
    if opening.early_for == "risk":
        return _("Early: the expected loss of waiting is more than the cost of opening.")
    if opening.early_for == "limits":
        return _("Early, to keep within the limits.")
    overdue = _("Already overdue. ") if opening.due_on < problem.starts_on else ""
    if not opening.quarters_late:
        return overdue.strip()
    if fixed_by == Slot.Fixed.PIN:
        return overdue + _("It is pinned to a day after its due date.")
    reasons = [
        _broken(each, currency)
        + (_(", with %(tags)s.") % {"tags": _named(each.tags)} if each.tags else ".")
        for each in opening.obstacles
    ]
    if not reasons:
        reasons = [_("Its other outages leave no room: they last long, or must be a year apart.")]
    return overdue + " ".join(dict.fromkeys(reasons))


def _slot(opening: Opening, entry: Entry, problem: Problem, currency: str) -> Slot:
    case, first = problem.tanks[opening.tank], opening.sequence == 0
    fixed_by = entry.fixed_by if first else ""
    return Slot(
        tank_id=entry.tank_id,
        outage_number=entry.outage_number + opening.sequence,
        recurring=not first,
        due_on=opening.due_on,
        planned_on=opening.planned_on,
        outage_days=case.outage_days,
        cost=case.spend + first * case.jobs_spend,
        assumed=entry.assumed,
        fixed_by=fixed_by,
        missed=opening.quarters_late > 0,
        explanation=_explanation(opening, fixed_by, problem, currency),
    )


def _report(problem: Problem, found: Gathered, plan: Plan, currency: str) -> dict[str, Any]:
    def summary(figures: Figures) -> dict[str, Any]:
        values = figures.model_dump(mode="json", exclude={"breaches"})
        broken = len(_breaches(figures, currency))
        return {**values, "total_cost": figures.total_cost, "limits_broken": broken}

    everyone = len(problem.tanks)
    return {
        "currency": currency,
        "plan": summary(plan.figures),
        "on_due_dates": summary(plan.on_due_dates),
        "earliest_due_first": summary(plan.earliest_due_first),
        "lateness": plan.lateness,
        "least_lateness": plan.least_lateness,
        "breaches": _breaches(plan.figures, currency),
        "notes": [
            f"{note}: {_('every tank') if len(tags) == everyone > 1 else _named(tags)}."
            for note, tags in found.notes.items()
        ],
        "most_tanks_out": problem.most_tanks_out,
        "barred_seasons": sorted(problem.barred_seasons),
        "products": {
            product.name: {
                "least_capacity_m3": product.least_capacity_m3,
                "barred_seasons": sorted(product.barred_seasons),
            }
            for product in problem.products
        },
    }


def _assess_what_changed(run: Run) -> None:
    """A programme on dates that are about to change would be stale from the start."""
    states = TankState.objects.filter(TankState.STALE, tank__site=run.job.site)
    for tank_id, tag in states.exclude(tank__status=Status.RETIRED).values_list("pk", "tank__tag"):
        run.report(0.05, _("Assessing %(tank)s") % {"tank": tag})
        try:
            assess_tank(tank_id)
        except (InputError, ValidationError) as error:
            message = _("%(tank)s cannot be assessed, so nothing was planned: %(cause)s")
            raise JobFailed(message % {"tank": tag, "cause": error}) from error


def run_programme(run: Run) -> Programme:
    """Safe to run twice, and a slow run never follows a newer one."""
    site = run.job.site
    as_new = site.programmes.filter(job_id__gte=run.job.pk)
    if programme := as_new.first():
        return programme
    check_size(site)
    _assess_what_changed(run)
    run.report(0.1, _("Reading dates, risks and limits"))
    problem, found = gather(site, timezone.localdate())
    searching = _("Searching for the best plan")
    run.report(0.2, searching)
    plan = optimise(problem, lambda share: run.report(0.2 + 0.75 * share, searching))

    currency = site.policy.currency
    with locked(site):
        run.report(0.95, _("Saving"))
        if programme := as_new.first():
            return programme
        programme = Programme(
            site=site,
            number=(site.programmes.aggregate(last=Max("number"))["last"] or 0) + 1,
            created_by=run.job.created_by,
            job_id=run.job.pk,
            starts_on=problem.starts_on,
            ends_on=problem.ends_on,
            total_cost=plan.figures.total_cost,
            gap=plan.gap,
            missed_dates=plan.figures.missed_dates,
            report=_report(problem, found, plan, currency),
        )
        save_record(run.job.created_by, programme)
        slots = [_slot(each, found.entries[each.tank], problem, currency) for each in plan.openings]
        for slot in slots:
            slot.programme = programme
        Slot.objects.bulk_create(slots, batch_size=500)
    return programme
