"""Withdraws an inspection or an imported file, and undoes that."""

from collections.abc import Sequence

from django.apps import apps
from django.core.exceptions import ValidationError
from django.utils import timezone
from django.utils.translation import gettext as _

from apps.analysis.engine.messages import joined, message
from apps.sites.access import require
from apps.sites.log.write import locked, remove_record, save_record
from apps.sites.models import Role, User
from apps.tanks.models import Plate, Tank

from ...models import Inspection, PlateLayout, Upload, Withdrawal
from ...models.uploads import SURVEY_KINDS, FileKind
from ..drafts import is_repeat
from ..source_tables import reinstate_findings, untouched_findings, withdraw_findings
from .contributions import Contributions, last_sequence, named_by
from .history import Source
from .plan import Plan, WithdrawalPlan
from .reinstatement import ReinstatementPlan

Subject = Inspection | Upload
WITHDRAWN_AS_FILES = (FileKind.REPAIRS, FileKind.LAYOUT)
PLATES_PER_QUERY = 500


def is_withdrawn(subject: Subject) -> bool:
    if isinstance(subject, Inspection):
        return Inspection.objects.filter(pk=subject.pk, state=Inspection.State.WITHDRAWN).exists()
    return subject.withdrawals.withdrawn_uploads().exists()


def _source(subject: Subject) -> Source:
    return Source(subject.pk) if isinstance(subject, Inspection) else Source(upload_id=subject.pk)


def _tank(subject: Subject) -> Tank:
    if isinstance(subject, Upload):
        if subject.imported_at is None:
            raise ValidationError(_("Nothing has been imported from this file."))
        if subject.kind in SURVEY_KINDS:
            raise ValidationError(_("A survey is withdrawn, or reinstated, with its inspection."))
        if subject.kind not in WITHDRAWN_AS_FILES:
            raise ValidationError(_("A register is not withdrawn. Correct it and import it again."))
    assert subject.tank is not None
    return subject.tank


def _check_standing(subject: Subject) -> None:
    if isinstance(subject, Inspection):
        if not Inspection.objects.published().filter(pk=subject.pk).exists():
            raise ValidationError(_("This inspection has been withdrawn."))
    elif is_withdrawn(subject):
        raise ValidationError(_("This import has been withdrawn."))


def _note_findings(plan: Plan, subjects: Sequence[Subject]) -> None:
    inspections = [subject for subject in subjects if isinstance(subject, Inspection)]
    if count := sum(len(untouched_findings(inspection)) for inspection in inspections):
        text = message(
            "withdrawal.findings", "Imported findings that go with it: {count:d}.", count=count
        )
        plan.changes.append(text)


def plan_withdrawal(subjects: Sequence[Subject]) -> WithdrawalPlan:
    """What would go if these, of one tank, were all withdrawn. It writes nothing."""
    for subject in subjects:
        _check_standing(subject)
    plan = WithdrawalPlan(apps, _tank(subjects[0]), [_source(subject) for subject in subjects])
    _note_findings(plan, subjects)
    return plan


def _is_imported_again(subject: Subject) -> bool:
    if isinstance(subject, Inspection):
        return bool(subject.file_sha256) and is_repeat(subject)
    twins = Upload.objects.filter(
        tank=subject.tank, kind=subject.kind, file_sha256=subject.file_sha256
    )
    twins = twins.exclude(imported_at=None).exclude(pk=subject.pk)
    twins = twins.exclude(pk__in=Withdrawal.objects.withdrawn_uploads().values("upload"))
    withdrawn_at = subject.withdrawals.values_list("made_at", flat=True)[0]
    return any(
        twin.read_options == subject.read_options
        for twin in twins.filter(imported_at__gte=withdrawn_at)
    )


def plan_reinstatement(subjects: Sequence[Subject]) -> ReinstatementPlan:
    """What would come back, or a refusal that says why it cannot. It writes nothing."""
    tank = _tank(subjects[0])
    for subject in subjects:
        if not is_withdrawn(subject):
            raise ValidationError(_("This is not withdrawn, so there is nothing to undo."))
        if _is_imported_again(subject):
            text = _("The same file has been imported again since. Withdraw that import first.")
            raise ValidationError(text)
    plan = ReinstatementPlan(apps, tank, [_source(subject) for subject in subjects])
    if plan.conflicts:
        raise ValidationError(plan.conflicts)
    return plan


def _write_parts(actor: User, plan: Plan) -> None:
    for component in plan.components.values():
        try:
            save_record(actor, component)
        except ValidationError as error:
            raise ValidationError(
                [joined((component, text), ": ") for text in error.messages]
            ) from error
    ids = [plate.pk for plate in plan.plates if plate.pk]
    for start in range(0, len(ids), PLATES_PER_QUERY):
        some = Plate._base_manager.filter(pk__in=ids[start : start + PLATES_PER_QUERY])
        some.update(withdrawn=not plan.stand)
    Plate.objects.bulk_create(plate for plate in plan.plates if not plate.pk)
    for floor_id, plates in plan.layouts.items():
        stored = PlateLayout.objects.filter(floor=floor_id).first()
        layout = stored or PlateLayout(floor_id=floor_id)
        if plates is None:
            remove_record(actor, layout)
        else:
            layout.plates = plates
            save_record(actor, layout)


def _log(actor: User, subject: Subject, reason: str, plan: Plan, first_entry: int) -> Withdrawal:
    tank = _tank(subject)
    withdrawal = Withdrawal(
        tank=tank,
        action=Withdrawal.Action.REINSTATED if plan.stand else Withdrawal.Action.WITHDRAWN,
        reason=reason,
        made_by=actor,
        made_at=timezone.now(),
        changes=plan.changes,
        kept=plan.kept,
        plates=plan.plate_names(),
        first_entry=first_entry,
        last_entry=last_sequence(tank),
        **named_by(subject),
    )
    return save_record(actor, withdrawal)


def withdraw(actor: User, subject: Subject, reason: str) -> Withdrawal:
    """All that it brought goes with it, unless something else now rests on that."""
    require(actor, subject.owning_site, Role.ENGINEER)
    reason = reason.strip()
    if not reason:
        raise ValidationError({"reason": _("Say why it is withdrawn.")})
    with locked(subject.owning_site):
        _check_standing(subject)
        plan = WithdrawalPlan(apps, _tank(subject), [_source(subject)])
        _note_findings(plan, [subject])
        first_entry = last_sequence(_tank(subject)) + 1
        if isinstance(subject, Inspection):
            subject.state = Inspection.State.WITHDRAWN
            subject.withdrawal_reason = reason
            save_record(actor, subject)
            withdraw_findings(actor, subject)
        for repair in plan.repairs:
            remove_record(actor, repair)
        _write_parts(actor, plan)
        return _log(actor, subject, reason, plan, first_entry)


def reinstate(actor: User, subject: Subject, reason: str) -> Withdrawal:
    """Undoes a withdrawal. An inspection then counts as if it had just been recorded."""
    require(actor, subject.owning_site, Role.ENGINEER)
    reason = reason.strip()
    if not reason:
        raise ValidationError({"reason": _("Say why the withdrawal is undone.")})
    with locked(subject.owning_site):
        plan = plan_reinstatement([subject])
        tank = _tank(subject)
        first_entry = last_sequence(tank) + 1
        _write_parts(actor, plan)
        for repair in plan.repairs:
            save_record(actor, repair)
        if isinstance(subject, Inspection):
            _publish_again(actor, subject)
            reinstate_findings(actor, subject)
        else:
            shared = Contributions(actor, tank)
            for repair in plan.repeated:
                shared.note(repair)
            shared.credit_to(subject)
        return _log(actor, subject, reason, plan, first_entry)


def _publish_again(actor: User, inspection: Inspection) -> None:
    # A copy, so that a refusal leaves the caller's inspection as it was.
    fresh = Inspection.objects.get(pk=inspection.pk)
    fresh.state = Inspection.State.PUBLISHED
    fresh.withdrawal_reason = ""
    try:
        save_record(actor, fresh)
    except ValidationError as error:
        raise ValidationError(
            [_("It no longer fits the tank's records."), *error.messages]
        ) from error
    inspection.refresh_from_db()
