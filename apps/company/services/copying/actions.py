"""Copies settings from one site to another, whole or not at all."""

from dataclasses import replace

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils.translation import gettext as _

from apps.analysis.engine.messages import joined
from apps.core.errors import Conflict
from apps.core.messages import render
from apps.inspections.services.site_checklists import copy_checklists
from apps.sites.access import require
from apps.sites.log.write import locked
from apps.sites.models import Role, Site

from .costs import copy_costs
from .currency import settle_sums
from .outcome import Outcome, record_change
from .policy import copy_policy
from .products import copy_products
from .wishes import Copy, Part, Sums

FOR_MANAGERS = {Part.POLICY, Part.CONDITIONS}


def _copy_checklists(copy: Copy) -> None:
    for checklist in copy_checklists(copy.actor, copy.source, copy.target):
        if not checklist.in_use:
            text = _("%(checklist)s is not in use here until you choose its tanks and turn it on.")
            copy.notes.append(text % {"checklist": checklist})


# Costs name products, and so come after them.
STEPS = (
    (FOR_MANAGERS, copy_policy),
    ({Part.PRODUCTS}, copy_products),
    ({Part.COSTS}, copy_costs),
    ({Part.CHECKLISTS}, _copy_checklists),
)


def _check(copy: Copy) -> None:
    require(copy.actor, copy.source, Role.AUDITOR)
    require(
        copy.actor, copy.target, Role.MANAGER if FOR_MANAGERS & {*copy.parts} else Role.ENGINEER
    )
    if copy.source.pk == copy.target.pk:
        raise ValidationError({"source": _("Choose another site to copy from.")})
    if not copy.parts:
        raise ValidationError({"parts": _("Choose something to copy.")})


def _carry_out(asked: Copy) -> Outcome:
    """Under the target's lock, and from the sites as they are then."""
    sites = Site.objects.select_related("policy")
    source, target = sites.get(pk=asked.source.pk), sites.get(pk=asked.target.pk)
    copy = replace(asked, source=source, target=target, notes=[])
    last_entry = target.changes.values_list("sequence", flat=True).first() or 0
    settle_sums(copy)
    try:
        for parts, step in STEPS:
            if not parts.isdisjoint(copy.parts):
                step(copy)
    except ValidationError as error:
        text = _("Nothing was copied, since a value is refused here: %(cause)s")
        if copy.sums == Sums.CONVERT:
            text = _("Nothing was copied. Check the rate, since a value is refused: %(cause)s")
        cause = render(joined(error.messages, " "), target.units)
        raise ValidationError(text % {"cause": cause}) from error
    entries = target.changes.filter(sequence__gt=last_entry).order_by("sequence")
    return Outcome([record_change(entry, target.units) for entry in entries], copy.notes)


def preview_copy(copy: Copy) -> Outcome:
    """Makes the copy and takes it back, so that a preview cannot differ from the real thing."""
    _check(copy)
    with locked(copy.target):
        outcome = _carry_out(copy)
        transaction.set_rollback(True)
    return outcome


def make_copy(copy: Copy, previewed: str = "") -> Outcome:
    """With a preview's fingerprint, it refuses to do anything but what that showed."""
    _check(copy)
    with locked(copy.target):
        outcome = _carry_out(copy)
        if previewed and outcome.changes and outcome.fingerprint != previewed:
            raise Conflict(
                _("Something has changed since the preview, so nothing was copied. Check it again.")
            )
    return outcome
