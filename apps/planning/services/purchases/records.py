"""Works out the advice as a job, and turns an accepted measure into a job of the next outage."""

from collections.abc import Mapping, Sequence
from math import ceil

from django.core.exceptions import ValidationError
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import ngettext
from pydantic import ValidationError as SchemaError

from apps.analysis.engine.assess.purchases.terms import TankAdvice, go_together
from apps.analysis.engine.base import InputError
from apps.analysis.engine.messages import message
from apps.analysis.engine.stored_messages import pack_messages
from apps.analysis.faults import cause_of
from apps.analysis.services.gather.tank import gather_inputs
from apps.analysis.services.repair_plans import floor_indications
from apps.core.errors import Conflict
from apps.core.units import unit_of
from apps.jobs.models import Job
from apps.jobs.runner import Outcome, Run
from apps.jobs.services import enqueue
from apps.sites.access import require
from apps.sites.log.write import locked
from apps.sites.models import Role, Site, User
from apps.tanks.models import Status, Tank

from ...models import Advice, OutageJob
from ...models.advice import Measure
from ...models.limits import MAX_MONEY
from ..outages import next_outage, save_job
from .verdicts import TankVerdict, tank_verdicts

TRADES = {
    # It need not wait for the outage, so the programme budgets it at once.
    "leak_detection": OutageJob.Trade.MONITORING,
    "lower_fill": OutageJob.Trade.OTHER,
    "lining": OutageJob.Trade.COATING,
    "cathodic": OutageJob.Trade.OTHER,
}


def advice_subject(site: Site, tank: Tank | None = None) -> str:
    return f"advice:{site.pk}:{tank.pk if tank else 'all'}"


def request_advice(actor: User, site: Site, tank: Tank | None = None) -> Job:
    """For that tank, or else for each tank whose advice is lacking or out of date."""
    require(actor, site, Role.ENGINEER)
    if tank and tank.status == Status.RETIRED:
        raise ValidationError(_("This tank is retired."))
    title = message("advice_job.title", "Work out what to buy for {name}", name=tank or site)
    arguments = {"tank_ids": [tank.pk] if tank else None}
    subject = advice_subject(site, tank)
    handler = f"{__name__}.make_advice"
    return enqueue(site, actor, title, handler, arguments, subject=subject, join_queued=True)


def _advised(pending: TankVerdict) -> TankAdvice:
    # Imported late: it brings in scipy.
    from apps.analysis.engine.assess.purchases.advice import advise

    tank = Tank.with_removed.select_related("site__policy", "product").get(pk=pending.tank.pk)
    try:
        inputs = gather_inputs(tank)
        return advise(inputs, floor_indications(tank, inputs), pending.terms)
    except (InputError, SchemaError) as error:
        # One tank's records must not cost the others their advice.
        text = message(
            "advice_job.failed", "records that can be assessed ({cause})", cause=cause_of(error)
        )
        return TankAdvice(terms=pending.terms, lacks=(text,))


def make_advice(run: Run, tank_ids: list[int] | None) -> Outcome:
    site = run.job.site
    # Read first, so that a change made meanwhile leaves the advice out of date.
    pending = [each for each in tank_verdicts(site, tank_ids) if each.advice is None]
    for done, each in enumerate(pending):
        text = message("advice_job.trying", "Trying measures on {tank}", tank=each.tank)
        run.report(done / len(pending), text)
        result = _advised(each)
        with locked(site):
            Advice.objects.filter(tank=each.tank).delete()
            Advice.objects.create(
                tank=each.tank,
                tank_changes=each.tank.state.changes,
                result_json=result.model_dump_json(),
                messages_json=pack_messages(result),
            )
    route, pk = ("tank-purchases", tank_ids[0]) if tank_ids else ("purchases", site.pk)
    urls = (reverse(name, args=[pk]) for name in (route, f"api:{route}"))
    return Outcome(message("advice_job.done", "The advice is ready."), *urls)


def measure_in_words(measure: str, advice: TankAdvice, units: str) -> str:
    if measure == Measure.LOWER_FILL and advice.lower_fill_m:
        return _("A lower fill, of %s") % unit_of("m", units).show(advice.lower_fill_m)
    if measure == Measure.LEAK_DETECTION:
        days = advice.detection_days or 0
        text = ngettext("Leak detection within %g day", "Leak detection within %g days", ceil(days))
        return text % days
    if measure == Measure.LINING:
        return _("A reinforced lining")
    return str(Measure(measure).label)


def _jobs(of_tank: TankVerdict, measures: Sequence[str]) -> list[OutageJob]:
    tank = of_tank.tank
    advice = of_tank.advice
    if advice is None:
        raise Conflict(_("The advice for %s is lacking or out of date. Work it out again.") % tank)
    offers = {str(offer.measure): offer for offer in advice.offers}
    taken = [job.measure for job in of_tank.accepted]
    jobs = []
    for measure in measures:
        names = {"measure": Measure(measure).label, "tank": tank}
        if measure in taken:
            raise Conflict(_("%(measure)s is already a job of %(tank)s.") % names)
        if measure not in offers:
            raise ValidationError(_("%(measure)s is not offered for %(tank)s.") % names)
        taken.append(measure)
        if not go_together(taken):
            text = _("%(measure)s does not go with another measure that is chosen for %(tank)s.")
            raise ValidationError(text % names)
        title = measure_in_words(measure, advice, tank.site.units)
        # Storage that is given up is no spending, so the programme must not budget it.
        cost = 0 if measure == Measure.LOWER_FILL else min(offers[measure].cost, MAX_MONEY)
        if cost and offers[measure].placeholder:
            title = _("%s (the price is a placeholder)") % title
        trade = TRADES.get(measure, OutageJob.Trade.MECHANICAL)
        outage = next_outage(tank)
        jobs.append(OutageJob(outage=outage, measure=measure, title=title, trade=trade, cost=cost))
    return jobs


def accept(actor: User, site: Site, by_tank: Mapping[int, Sequence[str]]) -> list[OutageJob]:
    """Makes each measure a job of its tank's next outage: all of them, or none."""
    require(actor, site, Role.ENGINEER)
    if not by_tank or not all(each and set(each) <= set(Measure) for each in by_tank.values()):
        raise ValidationError(_("Choose one or more of the measures."))
    with locked(site):
        tanks = tank_verdicts(site, list(by_tank))
        if len(tanks) < len(by_tank):
            raise ValidationError(_("Choose tanks of this site that are not retired."))
        jobs = [job for each in tanks for job in _jobs(each, by_tank[each.tank.pk])]
        return [save_job(actor, job) for job in jobs]
