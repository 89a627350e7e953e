"""Marks tanks as stale and queues their assessment."""

from collections.abc import Sequence
from typing import Any

from django.db.models import Case, Exists, F, OuterRef, Q, QuerySet, Value, When

from apps.core.database import migrations_wait
from apps.core.locks import let_others_write
from apps.core.rows import insert_records
from apps.inspections.models import Inspection, InspectionKind
from apps.inspections.models.findings import Finding, Severity
from apps.jobs.many import enqueue_each
from apps.jobs.models import UNFINISHED, Job
from apps.jobs.runner import Outcome, Run
from apps.jobs.services import enqueue
from apps.sites.access import require
from apps.sites.log.history import entries_of
from apps.sites.log.migrating import ACTOR_NAME
from apps.sites.log.write import Snapshot, locked
from apps.sites.models import Change, Record, Role, Site, User
from apps.tanks.models import Status, Tank

from ..engine.messages import message
from ..models import Restriction, Standing, TankState
from .fitness import fitness_of

ASSESS_HANDLER = "apps.analysis.tasks.assess"
ROUNDS_HANDLER = f"{__name__}.follow_rounds"
MOST_ROUNDS_AT_ONCE = 10


def _title(tank: Tank) -> str:
    return message("assess.title", "Assess {tank}", tank=tank)


def _queue(actor: User | None, tank: Tank, *, automatic: bool = False) -> Job:
    return enqueue(
        tank.site,
        actor,
        _title(tank),
        ASSESS_HANDLER,
        {"tank_id": tank.pk},
        subject=tank.job_subject,
        join_queued=True,
        automatic=automatic,
    )


def _queue_rounds(
    site: Site, actor: User | None, tank_ids: list[int], *, automatic: bool = False
) -> None:
    title = message(
        "assess.rounds", "Move the routine dates of {count:d} tanks", count=len(tank_ids)
    )
    enqueue(site, actor, title, ROUNDS_HANDLER, {"tank_ids": tank_ids}, automatic=automatic)


def waiting_assessments(site: Site) -> int:
    return site.jobs.filter(handler=ASSESS_HANDLER, state__in=UNFINISHED).count()


def request_assessment(actor: User, tank: Tank) -> Job:
    require(actor, tank.site, Role.ENGINEER)
    return _queue(actor, tank)


def _count_change(states: QuerySet[TankState]) -> int:
    # Until the assessment shows that nothing of substance changed, the approval may be out of date.
    doubted = When(standing=Standing.APPROVED, then=Value(Standing.STALE))
    return states.update(changes=F("changes") + 1, standing=Case(doubted, default=F("standing")))


def mark_stale(actor: User | None, tank: Tank) -> None:
    if not _count_change(TankState.objects.filter(tank=tank)):
        TankState.objects.create(tank=tank, changes=1)
    _queue(actor, tank, automatic=True)


def mark_all_stale(actor: User | None, tanks: Sequence[Tank]) -> None:
    """Tanks of one site, in a few statements however many they are."""
    if len(tanks) < 2:
        for tank in tanks:
            mark_stale(actor, tank)
        return
    states = TankState.objects.filter(tank__in=[tank.pk for tank in tanks])
    known = set(states.values_list("tank", flat=True))
    _count_change(states)
    insert_records([TankState(tank_id=one.pk, changes=1) for one in tanks if one.pk not in known])
    work = {tank.job_subject: (_title(tank), {"tank_id": tank.pk}) for tank in tanks}
    enqueue_each(tanks[0].site, actor, ASSESS_HANDLER, work)


def on_job_cancelled(job: Job, **_signal: Any) -> str:
    """Dates must follow the records, so a changed tank only goes to the back of the queue."""
    if job.handler == ROUNDS_HANDLER:
        _queue_rounds(job.site, None, job.arguments["tank_ids"], automatic=True)
        return message(
            "assess.cancelled_rounds", "The dates will still move, after the other work."
        )
    if job.handler != ASSESS_HANDLER:
        return ""
    stale = TankState.objects.filter(TankState.STALE, tank=job.arguments["tank_id"])
    if (state := stale.select_related("tank__site").first()) is None:
        return ""
    _queue(None, state.tank, automatic=True)
    return message(
        "assess.cancelled_stale",
        "The records of {tank} have changed, so it will still be assessed, after the other work.",
        tank=state.tank,
    )


def _by_older_methods() -> QuerySet[TankState]:
    states = TankState.objects.filter(tank__removed_at=None).exclude(assessment=None)
    if not states.exists():
        return states
    # Imported late: it brings in scipy.
    from ..engine.assess.result import ASSESSMENT_VERSION

    return states.exclude(assessment__method_version=ASSESSMENT_VERSION)


def _with_migrated_records() -> QuerySet[TankState]:
    """Tanks whose records, or whose site's, a data migration changed since their dates were set."""
    migrated = Change.objects.filter(
        Q(tank_id=OuterRef("tank")) | Q(tank_id=None),
        site=OuterRef("tank__site"),
        sequence__gt=OuterRef("settled_sequence"),
        actor=None,
        actor_name=ACTOR_NAME,
    )
    states = TankState.objects.filter(Exists(migrated), tank__removed_at=None)
    return states.exclude(tank__status=Status.RETIRED)


def reassess_outdated(**_signal: Any) -> None:
    """After a migration, queues each tank whose methods or records the upgrade has changed."""
    if migrations_wait():
        return
    for states in (_by_older_methods(), _with_migrated_records()):
        for state in states.exclude(TankState.STALE).select_related("tank__site"):
            with locked(state.tank.site):
                mark_stale(None, state.tank)


def upgrade_lines() -> list[str]:
    """What to tell whoever starts a release with other methods."""
    count = _by_older_methods().count()
    if not count:
        return []
    return [
        f"The methods have changed. Tanks waiting to be assessed again: {count:,}.",
        "Their approvals need review, and waiting submissions lapse. An approved date can only "
        "come forward; an unapproved one may move either way. Review them under Approvals.",
    ]


def _is_only_a_round(record: Record, before: Snapshot | None) -> bool:
    """A round holds no readings. But until this edit it may have been another inspection."""
    if not isinstance(record, Inspection) or record.kind != InspectionKind.ROUTINE:
        return False
    return before is None or before["kind"] == InspectionKind.ROUTINE


def _follow_round(actor: User | None, tank: Tank) -> None:
    """Moves the routine date at once, and leaves approvals, plans and other results current."""
    # Imported late: they bring in scipy.
    from ..engine.assess.result import ASSESSMENT_VERSION
    from .dates import settle_dates
    from .rounds import holds_after_last_round

    current = TankState.objects.exclude(TankState.STALE).select_related("assessment")
    state = current.filter(tank=tank, assessment__method_version=ASSESSMENT_VERSION).first()
    if state and state.assessment and holds_after_last_round(tank, state.assessment):
        settle_dates(tank)
    else:
        mark_stale(actor, tank)


def _end_dates(actor: User | None, tank: Tank) -> None:
    """A removed tank is never assessed again, so its dates end at once."""
    # Imported late: it brings in scipy.
    from .dates import settle_dates

    # The new count makes a run that is under way start again, and find the tank gone.
    states = TankState.objects.filter(tank=tank)
    states.update(changes=F("changes") + 1, assessed_changes=F("changes") + 1)
    if states.exclude(assessment=None).exists():
        settle_dates(tank, actor)


def _declare_unfit(tank: Tank) -> None:
    """Acts at once, since the assessment that will say the same may be slow, or fail."""
    # Imported late: it brings in scipy.
    from .dates import suspend_deferrals

    TankState.objects.filter(tank=tank).update(fit_for_service=False)
    suspend_deferrals(tank)


def _follow_finding(actor: User | None, finding: Finding, before: Snapshot | None) -> None:
    is_critical = finding.severity == Severity.CRITICAL
    was_critical = before is not None and before["severity"] == Severity.CRITICAL
    if finding.assessed_through or was_critical:
        mark_stale(actor, finding.tank)
    # A removal is told while its row still stands, and has no `before`, like a first save.
    is_news = before is not None or entries_of(finding).latest("sequence").after
    if is_critical and finding.is_open and is_news:
        _declare_unfit(finding.tank)


def _follow_restriction(actor: User | None, restriction: Restriction) -> None:
    tank = restriction.tank
    mark_stale(actor, tank)
    has_ended = restriction.state in (Restriction.State.LAPSED, Restriction.State.WITHDRAWN)
    if has_ended and not fitness_of(tank).fit:
        _declare_unfit(tank)


def on_records_changed(
    record: Record, actor: User | None, before: Snapshot | None = None, **_signal: Any
) -> None:
    if isinstance(record, Tank) and record.removed_at:
        _end_dates(actor, record)
    elif isinstance(record, Finding):
        _follow_finding(actor, record, before)
    elif isinstance(record, Restriction) and record.assessed_through:
        _follow_restriction(actor, record)
    elif record.assessed_through:
        affected = Tank.objects.filter(**{record.assessed_through: record.pk})
        if _is_only_a_round(record, before):
            for tank in affected.select_related("site"):
                _follow_round(actor, tank)
        else:
            mark_all_stale(actor, list(affected.select_related("site")))


def follow_rounds(run: Run, tank_ids: list[int]) -> Outcome:
    """The job for more rounds than one transaction can follow while other writers wait."""
    for pk in tank_ids:
        with locked(run.job.site):
            for tank in run.job.site.tanks.filter(pk=pk):
                _follow_round(run.job.created_by, tank)
        let_others_write()
    return Outcome()


def on_batches_written(
    changes: Sequence[tuple[Record, Snapshot | None]],
    actor: User | None,
    most_rounds_at_once: int | None = None,
    **_signal: Any,
) -> None:
    """`on_records_changed` for many. A batch holds no finding, restriction or removal of a tank."""
    stale: dict[int, None] = {}
    rounds: dict[int, None] = {}
    for record, before in changes:
        if not record.assessed_through:
            continue
        if tank_id := record.owning_tank_id:
            (rounds if _is_only_a_round(record, before) else stale)[tank_id] = None
        else:
            affected = Tank.objects.filter(**{record.assessed_through: record.pk})
            stale |= dict.fromkeys(affected.values_list("pk", flat=True))
    if not (stale or rounds):
        return
    site = changes[0][0].owning_site
    named = site.tanks.only("site", "tag").in_bulk(stale)
    mark_all_stale(actor, [named[pk] for pk in stale])
    left = [pk for pk in rounds if pk not in stale]
    if len(left) <= (most_rounds_at_once or MOST_ROUNDS_AT_ONCE):
        for tank in site.tanks.filter(pk__in=left):
            _follow_round(actor, tank)
    else:
        _queue_rounds(site, actor, left)
