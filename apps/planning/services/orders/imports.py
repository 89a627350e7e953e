"""A list of orders is uploaded, previewed, and then imported whole or not at all."""

from typing import Any

from django.core.exceptions import ValidationError
from django.core.files import File
from django.db import transaction
from django.utils import timezone
from django.utils.translation import gettext as _
from pydantic import ValidationError as OptionsError

from apps.core.errors import Conflict
from apps.inspections.readers import ReadError
from apps.inspections.readers.options import options_fault
from apps.sites.access import require
from apps.sites.files import store_file
from apps.sites.log.write import locked, log_changes, save_record, snapshot
from apps.sites.models import Role, Site, User

from ...models import OrderImport, RepairOrder, WorkOrder
from ...readers.order_list import MAX_FILE_BYTES, OrderList, OrderOptions, read_order_list
from .plan import Edit, OrderPlan


def _checked(options: dict[str, Any]) -> dict[str, Any]:
    try:
        return OrderOptions.model_validate(options).model_dump(exclude_defaults=True)
    except OptionsError as error:
        raise ValidationError({"options": options_fault(error)}) from None


def _read(content: bytes, options: dict[str, Any]) -> OrderList:
    try:
        return read_order_list(content, OrderOptions(**options))
    except ReadError as error:
        raise ValidationError({"file": str(error)}) from None


def own_statuses(site: Site) -> dict[str, str]:
    """What the site's last import said that the company's own statuses mean."""
    last = site.order_imports.exclude(imported_at=None).order_by("-imported_at").first()
    return last.options.get("statuses", {}) if last else {}


def upload_orders(
    actor: User, site: Site, file: File, options: dict[str, Any] | None = None
) -> OrderImport:
    """A file that is no list of orders is refused, and not kept."""
    require(actor, site, Role.ENGINEER)
    options = _checked(options or {})
    options = _checked(options | {"statuses": own_statuses(site) | options.get("statuses", {})})
    _read(file.read(MAX_FILE_BYTES + 1), options)
    with transaction.atomic():
        stored = store_file(actor, site, file)
        listed = OrderImport(
            site=site,
            file=stored,
            file_sha256=stored.sha256,
            options=options,
            uploaded_by=actor,
            uploaded_at=timezone.now(),
        )
        return save_record(actor, listed)


def _require_open(actor: User, listed: OrderImport) -> None:
    require(actor, listed.site, Role.ENGINEER)
    if listed.imported_at:
        raise Conflict(_("This list has been imported already."))


def set_options(actor: User, listed: OrderImport, options: dict[str, Any]) -> OrderImport:
    _require_open(actor, listed)
    listed.options = _checked(options)
    return save_record(actor, listed)


def plan_of(listed: OrderImport) -> OrderPlan:
    rows = _read(listed.file.read(), listed.options)
    return OrderPlan(listed.site, rows, OrderOptions(**listed.options))


def _write(actor: User, edits: list[Edit]) -> None:
    """In bulk, so that a long list holds the site's lock no longer than it must."""
    for edit in edits:
        edit.after.revision += 1
    for model in (WorkOrder, RepairOrder):
        own: list[Any] = [edit.after for edit in edits if isinstance(edit.after, model)]
        known, new = [one for one in own if one.pk], [one for one in own if not one.pk]
        model.objects.bulk_update(known, ["number", "status", "planned_on", "revision"], 200)
        model.objects.bulk_create(new, 500)
    log_changes(
        actor,
        [(e.after, snapshot(e.before) if e.before else None, snapshot(e.after)) for e in edits],
    )


def import_orders(actor: User, listed: OrderImport) -> OrderImport:
    """It closes no inspection, finding or job, and moves no date."""
    _require_open(actor, listed)
    rows = _read(listed.file.read(), listed.options)
    site, options = listed.site, OrderOptions(**listed.options)
    seen = site.changes.values_list("sequence", flat=True).first() or 0
    plan = OrderPlan(site, rows, options)
    with locked(site):
        # Planning takes longer than writing, so it holds the lock only if an order has changed.
        orders = [model._meta.label_lower for model in (WorkOrder, RepairOrder)]
        if site.changes.filter(sequence__gt=seen, model__in=orders).exists():
            plan = OrderPlan(site, rows, options)
        if plan.faults:
            raise ValidationError({"file": str(plan.faults[0])})
        if not plan.edits:
            raise ValidationError({"file": _("No order of the list is for work on this site.")})
        _write(actor, plan.changes)
        listed.imported_at, listed.orders_saved = timezone.now(), len(plan.changes)
        return save_record(actor, listed)
