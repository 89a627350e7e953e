"""Limits, pins, asking for a programme, adopting one, and telling when it is stale."""

from datetime import timedelta
from typing import Any

from django.core.exceptions import ValidationError
from django.db.models import F, Q, QuerySet
from django.utils import timezone
from django.utils.translation import gettext as _

from apps.analysis.engine.messages import joined, message
from apps.jobs.models import UNFINISHED, Job
from apps.jobs.services import enqueue
from apps.sites.access import require
from apps.sites.log.write import locked, remove_record, save_record
from apps.sites.models import Role, Site, User
from apps.tanks.models import Product, Status, Tank

from ...models.limits import ProductLimit, ProgrammeLimits, TankPlan, YearBudget
from ...models.outages import Outage
from ...models.programme import Programme
from ...optimiser.problem import MAX_TANKS
from ..outages import next_outage, work_list
from .intervals import later_interval_years as later_interval_years
from .staleness import changes_in_words, changes_since, stale_among

DRAFT_LIFE = timedelta(days=92)


def limits_of(site: Site) -> ProgrammeLimits:
    """The site's limits, or unsaved defaults."""
    return ProgrammeLimits.objects.filter(site=site).first() or ProgrammeLimits(site=site)


def limit_of_product(product: Product) -> ProductLimit:
    return ProductLimit.objects.filter(product=product).first() or ProductLimit(product=product)


def plan_of(tank: Tank) -> TankPlan:
    """The tank's own figures, or unsaved defaults. A pin that has lapsed reads as none."""
    plan = TankPlan.objects.filter(tank=tank).first() or TankPlan(tank=tank)
    plan.pinned_on = plan.pin_of(next_outage(tank).number)
    return plan


def save_limit(actor: User, limit: ProgrammeLimits | ProductLimit) -> None:
    require(actor, limit.owning_site, Role.ENGINEER)
    save_record(actor, limit)


def set_year_budget(actor: User, site: Site, year: int, budget: float | None) -> None:
    """None goes back to the yearly budget."""
    require(actor, site, Role.ENGINEER)
    with locked(site):
        record = site.year_budgets.filter(year=year).first() or YearBudget(site=site, year=year)
        if budget is not None:
            record.budget = budget
            save_record(actor, record)
        elif record.pk:
            remove_record(actor, record)


def save_tank_plan(actor: User, plan: TankPlan) -> TankPlan:
    tank = plan.tank
    require(actor, tank.site, Role.ENGINEER)
    with locked(tank.site):
        plan.clean_fields()
        if plan.pinned_on and plan.pinned_on != plan_of(tank).pinned_on:
            if plan.pinned_on < timezone.localdate():
                raise ValidationError({"pinned_on": _("That day has passed.")})
            if tank.status == Status.RETIRED:
                raise ValidationError({"pinned_on": _("This tank is retired.")})
            if not tank.state.fit_for_service:
                text = _("This tank is not fit for service, so its outage cannot wait.")
                raise ValidationError({"pinned_on": text})
        plan.pinned_outage = next_outage(tank).number if plan.pinned_on else 0
        return save_record(actor, plan)


def check_size(site: Site) -> None:
    count = site.tanks.exclude(status=Status.RETIRED).count()
    if not count:
        raise ValidationError(_("This site has no tank to plan. Add one first."))
    if count > MAX_TANKS:
        text = _("A programme takes at most %(most)d tanks, and this site has %(count)d.")
        raise ValidationError(text % {"most": MAX_TANKS, "count": count})


def _subject(site: Site) -> str:
    return f"programme:{site.pk}"


def request_programme(actor: User, site: Site) -> Job:
    require(actor, site, Role.ENGINEER)
    check_size(site)
    return enqueue(
        site,
        actor,
        message("programme.title", "Plan the programme"),
        "apps.planning.tasks.plan_programme",
        {},
        subject=_subject(site),
        join_queued=True,
        after_earlier=True,
    )


def job_under_way(site: Site) -> Job | None:
    return site.jobs.filter(subject=_subject(site), state__in=UNFINISHED).first()


def overtaken(programme: Programme) -> QuerySet[Outage]:
    """Next outages whose due date has moved ahead of their slot. Any makes a programme stale.

    A tank with no slot counts once it falls due within the programme. An open tank never does.
    A date that awaits data counts as its measured date, and as itself once it is overdue.
    """
    moved_ahead = Q(plan_by__lt=F("slot_due_on")) & (
        Q(planned_on=None) | Q(plan_by__lt=F("planned_on"))
    )
    unforeseen = Q(slot_due_on=None, plan_by__lte=programme.ends_on)
    outages: Any = work_list(programme.site, programme)
    in_service = outages.filter(state=Outage.State.NEXT, tank__status=Status.IN_SERVICE)
    return in_service.filter(moved_ahead | unforeseen).select_related("tank").order_by("plan_by")


def is_stale(programme: Programme) -> bool:
    return bool(changes_since(programme)) or overtaken(programme).exists()


def stale_ids(site: Site) -> set[int]:
    """`is_stale` for every draft and the programme in force, without a query for each."""
    return stale_among(list(site.programmes.filter(superseded_at=None).defer("report")), [site])


def adopt_programme(actor: User, programme: Programme, note: str = "") -> Programme:
    """Puts a draft in force in place of the last. No due date moves."""
    site = programme.site
    require(actor, site, Role.MANAGER)
    with locked(site):
        programme.refresh_from_db()
        before = site.programmes.in_force().first()
        if programme.adopted_at:
            raise ValidationError(_("This programme has been adopted already."))
        if before and before.number > programme.number:
            raise ValidationError(_("A later programme has been adopted. Plan again."))
        if timezone.localdate() - programme.starts_on > DRAFT_LIFE:
            raise ValidationError(_("This draft is more than a quarter old. Plan again."))
        if first := overtaken(programme).first():
            text = _(
                "This draft is out of date: %(tank)s now falls due before its slot. Plan again."
            )
            raise ValidationError(text % {"tank": first.tank})
        if changes := changes_in_words(programme):
            text = _("This draft is out of date. %(changes)s Plan again.")
            raise ValidationError(text % {"changes": joined(changes, " ")})
        if needs_a_note(programme) and not note.strip():
            text = _("Say what will be done about the missed dates or the broken limits.")
            raise ValidationError({"note": text})
        now = timezone.now()
        if before:
            before.superseded_at = now
            save_record(actor, before)
        programme.adopted_at, programme.adopted_by = now, actor
        programme.adoption_note = note.strip()
        return save_record(actor, programme)


def needs_a_note(programme: Programme) -> bool:
    return bool(programme.missed_dates or programme.report["breaches"])
