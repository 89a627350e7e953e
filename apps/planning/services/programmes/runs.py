"""Runs the optimiser for a site, and stores its plan with the reasons in words."""

from typing import Any

from django.db.models import Max
from django.utils import timezone
from pydantic import ValidationError

from apps.analysis.engine.base import InputError
from apps.analysis.engine.messages import message
from apps.analysis.faults import cause_of
from apps.analysis.models import TankState
from apps.analysis.services.assessments import assess_tank
from apps.jobs.runner import JobFailed, Run
from apps.sites.log.write import locked, save_record
from apps.tanks.models import Status

from ...models.programme import OtherWork, Programme, Slot
from ...optimiser.figures import Figures
from ...optimiser.plan import Opening, Plan, optimise
from ...optimiser.problem import Problem
from . import notes, wording
from .inputs import Entry, Gathered, gather
from .records import check_size
from .staleness import planning_facts


def _slot(opening: Opening, entry: Entry, problem: Problem, currency: str) -> Slot:
    case = problem.tanks[opening.tank]
    first = opening.sequence == 0
    fixed_by = entry.fixed_by if first else ""
    on_measured_date = first and entry.on_measured_date
    explanation = wording.explanation(opening, fixed_by, problem, currency)
    if opening.early_for == "risk" and entry.loss_by_api581:
        explanation = wording.early_by_api581()
    if on_measured_date:
        explanation = wording.on_measured_date(explanation)
    jobs_cost = case.jobs_spend if first else 0
    assert entry.outage is not None
    costs = entry.outage.costs
    return Slot(
        tank_id=entry.tank_id,
        outage_number=entry.outage_number + opening.sequence,
        recurring=not first,
        due_on=opening.due_on,
        planned_on=opening.planned_on,
        outage_days=case.outage_days,
        cost=case.spend + jobs_cost,
        cleaning_cost=costs.cleaning,
        inspection_cost=costs.inspection,
        repair_cost=costs.repair,
        jobs_cost=jobs_cost,
        cost_assumed=costs.placeholder,
        assumed=entry.assumed,
        fixed_by=fixed_by,
        missed=opening.quarters_late > 0,
        on_measured_date=on_measured_date,
        explanation=explanation,
    )


def _note_the_plan(found: Gathered, plan: Plan) -> None:
    """Adds the assumptions that matter only for tanks with, or without, an outage."""
    opened = {opening.tank for opening in plan.openings}
    for index, (case, entry) in enumerate(zip(found.cases, found.entries, strict=True)):
        if index in opened and entry.repairs_assumed:
            found.notes[notes.REPAIRS_ASSUMED].append(case.tag)
        if index not in opened and case.jobs_spend:
            found.notes[notes.JOBS_WAIT].append(case.tag)


def _report(problem: Problem, found: Gathered, plan: Plan, currency: str) -> dict[str, Any]:
    def summary(figures: Figures) -> dict[str, Any]:
        values = figures.model_dump(mode="json", exclude={"breaches"})
        broken = len(wording.breaches(figures, currency))
        return {**values, "total_cost": figures.total_cost, "limits_broken": broken}

    return {
        "currency": currency,
        "opens_early_for_risk": problem.prices_risk,
        "early_by_api581": sum(
            each.early_for == "risk" and found.entries[each.tank].loss_by_api581
            for each in plan.openings
        ),
        "discount_rate": problem.discount_rate,
        "shortest_run_years": problem.shortest_run_quarters / 4,
        "plan": summary(plan.figures),
        "on_due_dates": summary(plan.on_due_dates),
        "earliest_due_first": summary(plan.earliest_due_first),
        "lateness": plan.lateness,
        "least_lateness": plan.least_lateness,
        "breaches": wording.breaches(plan.figures, currency),
        "notes": [
            wording.note_on(tags, note, len(problem.tanks)) for note, tags in found.notes.items()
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
        run.report(0.05, message("job.assessing", "Assessing {tank}", tank=tag))
        try:
            assess_tank(tank_id)
        except (InputError, ValidationError) as error:
            text = message(
                "programme.cannot_assess",
                "{tank} cannot be assessed, so nothing was planned: {cause}",
                tank=tag,
                cause=cause_of(error),
            )
            raise JobFailed(text) from error


def run_programme(run: Run) -> Programme:
    """Safe to run twice, and a slow run never follows a newer one."""
    site = run.job.site
    as_new = site.programmes.filter(job_id__gte=run.job.pk)
    if programme := as_new.first():
        return programme
    check_size(site)
    _assess_what_changed(run)
    run.report(0.1, message("programme.reading", "Reading dates, risks and limits"))
    # Read first: whatever changes from here on makes the programme stale.
    planned_from = planning_facts(site)
    problem, found = gather(site, timezone.localdate())
    searching = message("programme.searching", "Searching for the best plan")
    run.report(0.2, searching)
    plan = optimise(problem, lambda share: run.report(0.2 + 0.75 * share, searching))
    _note_the_plan(found, plan)

    currency = site.policy.currency
    with locked(site):
        run.report(0.95, message("programme.saving", "Saving"))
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
            planned_from=planned_from,
        )
        save_record(run.job.created_by, programme)
        slots = [_slot(each, found.entries[each.tank], problem, currency) for each in plan.openings]
        for slot in slots:
            slot.programme = programme
        for work in found.other_work:
            work.programme = programme
        Slot.objects.bulk_create(slots, batch_size=500)
        OtherWork.objects.bulk_create(found.other_work, batch_size=500)
    return programme
