"""Changes the records of many tanks together: all of them, or none."""

from collections.abc import Iterable, Sequence
from copy import copy
from dataclasses import dataclass
from datetime import date
from typing import Any, cast

from django.core.exceptions import ValidationError
from django.utils.text import capfirst
from django.utils.translation import gettext as _

from apps.analysis.engine.messages import joined, message
from apps.sites.log.batch import Batch
from apps.sites.models import Record, Site, User

from . import services
from .models import Product, Tank
from .staging import stage_tank

MAX_SELECTED = 500
MAX_FAULTS = 20


@dataclass
class Edit:
    """New values for a tank, or for one of its records. The record holds the old until saved."""

    tank: Tank
    record: Record
    values: dict[str, Any]

    def apply(self) -> None:
        for name, value in self.values.items():
            setattr(self.record, name, value)


def about(subject: Any, text: str) -> str:
    return message("edit.about", "{subject}: {text}", subject=str(subject), text=text)


def check_selection(site: Site, tanks: Sequence[Tank]) -> list[Tank]:
    """The tanks read again, by tag. Under the site's lock they cannot change before a save."""
    ids = {tank.pk for tank in tanks}
    if not 0 < len(ids) <= MAX_SELECTED:
        raise ValidationError(_("Select from 1 to %d tanks.") % MAX_SELECTED)
    fresh = list(site.tanks.filter(pk__in=ids).select_related("product"))
    if len(fresh) < len(ids):
        raise ValidationError(_("One of these tanks is no longer on this site."))
    return fresh


def named_fault(edit: Edit, error: ValidationError) -> str:
    """The error with its tank, and with its record and field where it has them."""
    record = edit.record
    labels = {field.name: capfirst(field.verbose_name) for field in record._meta.concrete_fields}
    by_field = error.message_dict if hasattr(error, "error_dict") else {"": error.messages}
    texts = [
        about(labels[name], text) if name in labels else text
        for name, found in by_field.items()
        for text in found
    ]
    subject = edit.tank if isinstance(record, Tank) else f"{edit.tank}, {record}"
    return about(subject, joined(texts, " "))


def refuse(faults: Sequence[str]) -> None:
    if len(faults) > MAX_FAULTS:
        faults = [*faults[:MAX_FAULTS], _("And %d more.") % (len(faults) - MAX_FAULTS)]
    if faults:
        raise ValidationError(list(faults))


def validate(edit: Edit) -> None:
    """Sets the new values on the record, and checks them."""
    edit.apply()
    if isinstance(edit.record, Tank | Product):
        edit.record.full_clean()
    else:
        # Their constraints are on the tank, kind, number and dates, which no such edit sets.
        edit.record.full_clean(["tank"], validate_unique=False, validate_constraints=False)


def check_edits(edits: Iterable[Edit]) -> None:
    """Tried on copies, so that the records keep their old values."""
    faults = []
    for edit in edits:
        try:
            validate(Edit(edit.tank, copy(edit.record), edit.values))
        except ValidationError as error:
            faults.append(named_fault(edit, error))
    refuse(faults)


def staged_edits(
    actor: User, site: Site, edits: Iterable[Edit], product_changed_on: date | None = None
) -> list[Batch]:
    """Of tanks and components that `validate` has passed. It needs no lock."""
    faults: list[str] = []
    batch = Batch(actor, site)
    batches: dict[int, Batch] = {}
    for edit in edits:
        own = batches.setdefault(edit.tank.pk, Batch(actor, site, like=batch))
        own.know([edit.record])
        edit.apply()
        try:
            if isinstance(edit.record, Tank):
                stage_tank(own, edit.record, None, product_changed_on)
            else:
                own.save(edit.record)
        except ValidationError as error:
            faults.append(named_fault(edit, error))
    refuse(faults)
    return [batch, *batches.values()]


def save_product_edits(actor: User, edits: Iterable[Edit]) -> None:
    """The caller holds the site's lock, and rolls back on an error."""
    faults = []
    for edit in edits:
        edit.apply()
        try:
            services.save_product(actor, cast(Product, edit.record))
        except ValidationError as error:
            faults.append(named_fault(edit, error))
    refuse(faults)
