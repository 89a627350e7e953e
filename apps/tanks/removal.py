"""Removes a tank that was entered by mistake.

Its rows stay, hidden, because the packs of earlier days are built from them. The log gets an edit
that holds the reason, and then a removal, so whatever reads the log sees the tank go.
"""

import json
from collections.abc import Sequence

from django.apps import apps
from django.core.exceptions import ValidationError
from django.db.models import Q
from django.utils import timezone
from django.utils.translation import gettext as _

from apps.analysis.engine.messages import joined
from apps.sites.access import require
from apps.sites.log.write import locked, log_change, save_record, snapshot
from apps.sites.models import Attachment, Change, Role, Site, User

from .edits import about, check_selection
from .models import Status, Tank

INSPECTION = "inspections.inspection"


def _registers(site: Site) -> list[range]:
    """For each imported register, the numbers of the entries that it wrote."""
    entries = site.changes.filter(model="inspections.upload", action=Change.Action.ADD)
    logged = ((json.loads(after), last) for after, last in entries.values_list("after", "sequence"))
    return [
        range(upload.get("first_entry", last), last)
        for upload, last in logged
        if upload["kind"] == "register"
    ]


def _with_own_inspections(site: Site, tanks: Sequence[Tank]) -> set[int]:
    """The tanks with an inspection that stands and that no register gave, or one with papers."""
    rows = site.tanks.filter(pk__in=[tank.pk for tank in tanks], inspections__isnull=False)
    inspections = list(rows.values_list("pk", "inspections", "inspections__state"))
    entries = site.changes.filter(model=INSPECTION, action=Change.Action.ADD, tank_id__in=rows)
    registers = _registers(site)
    imported = {
        pk
        for pk, sequence in entries.values_list("object_id", "sequence")
        if any(sequence in written for written in registers)
    }
    attached = Attachment.objects.filter(site=site, model=INSPECTION)
    imported -= set(attached.values_list("object_id", flat=True))
    return {
        tank_id for tank_id, pk, state in inspections if state != "withdrawn" and pk not in imported
    }


def histories(site: Site, tanks: Sequence[Tank]) -> dict[int, list[str]]:
    """By tank id, the records that an auditor needs and that therefore keep the tank."""
    kinds = {
        _("an approval, or a submission for one"): Q(approvals__isnull=False),
        _("a deferral"): Q(deferrals__isnull=False),
        _("a restriction"): Q(restrictions__isnull=False),
        _("a finding"): Q(findings__isnull=False),
        _("a repair"): Q(components__repairs__isnull=False),
        _("other repair work"): Q(tank_repairs__isnull=False),
        _("a test in an outage"): Q(openings__tests__isnull=False),
        _("a signed return to service"): Q(openings__sign_offs__isnull=False),
        _("an in-service test"): Q(in_service_tests__isnull=False),
        _("a checklist"): Q(inspections__checklist__isnull=False, inspections__state="published"),
        _("a recurring check"): Q(
            visits__wording__isnull=False,
            visits__round__checklist__isnull=False,
            visits__round__withdrawal_reason="",
        ),
        _("a work order"): Q(work_orders__isnull=False),
        _("a job for an outage"): Q(outages__jobs__isnull=False),
        _("a scorecard"): Q(scorecards__isnull=False),
        _("an audit note"): Q(audit_notes__isnull=False),
        _("a document"): Q(documents__isnull=False),
    }
    chosen = site.tanks.filter(pk__in=[tank.pk for tank in tanks]).order_by()
    found: dict[int, list[str]] = {}
    for words, held in kinds.items():
        for pk in chosen.filter(held).values_list("pk", flat=True).distinct():
            found.setdefault(pk, []).append(words)
    for pk in _with_own_inspections(site, tanks):
        found.setdefault(pk, []).append(_("an inspection that came from no register"))
    for label in ("domino.ExplosionSource", "domino.FragmentSource"):
        sources = apps.get_model(label).objects.filter(tank__in=chosen)
        for pk, name in sources.values_list("tank", "name"):
            found.setdefault(pk, []).append(_("the domino source %s") % name)
    return found


def why_it_stays(history: Sequence[str]) -> str:
    return _("It has %(records)s, which an auditor may need. Retire it instead.") % {
        "records": joined(history, "; ")
    }


def remove_tanks(actor: User, site: Site, tanks: Sequence[Tank], reason: str) -> None:
    """Removes all of them, or none."""
    require(actor, site, Role.ENGINEER)
    if not reason.strip():
        raise ValidationError({"reason": _("Say why it is removed.")})
    with locked(site):
        tanks = check_selection(site, tanks)
        if held := histories(site, tanks):
            kept = [tank for tank in tanks if tank.pk in held]
            raise ValidationError([about(tank, why_it_stays(held[tank.pk])) for tank in kept])
        for tank in tanks:
            # As retired, it has no dates and is in no count.
            tank.status = Status.RETIRED
            tank.removed_at = timezone.now()
            tank.removal_reason = reason.strip()
            save_record(actor, tank)
            log_change(actor, tank, snapshot(tank), None)
