"""What a preview shows of a register, in the site's units."""

from collections.abc import Iterable
from datetime import date
from typing import Any

from django.utils.translation import gettext as _

from ..readers.register.rows import CLEAR, Year
from ..services.imports.register.changes import Change
from ..services.imports.register.entry import Entry
from ..services.imports.register.plan import RegisterPlan
from .preview_rows import shown_value

SHOWN_TANKS = 200


def _shown(changes: Iterable[Change], units: str) -> list[tuple[str, str, str]]:
    return [
        (label, shown_value(field, before, units), shown_value(field, after, units) or _("empty"))
        for label, field, before, after in changes
    ]


def register_changes(plan: RegisterPlan, units: str) -> list[dict[str, Any]]:
    """Changes to existing tanks come first: they are what must be checked."""
    entries = sorted((entry for entry in plan.entries if entry.changes), key=lambda e: e.is_new)
    return [
        {"entry": entry, "changes": _shown(entry.changes, units)}
        for at, entry in enumerate(entries)
        if at < SHOWN_TANKS or not entry.is_new
    ]


def _day(day: date | None, units: str) -> str:
    return str(day.year) if isinstance(day, Year) else shown_value("day", day, units)


def _gist(entry: Entry, units: str) -> list[str]:
    """The cells of a new tank's row: enough to see at a glance that the file is read rightly."""
    tank, row = entry.tank, entry.row
    measures = (
        ("diameter_m", tank.diameter_m),
        ("height_m", tank.height_m),
        ("nominal_mm", row.nominal_mm.get("floor")),
        ("least_mm", row.least_mm.get("floor")),
    )
    return [
        tank.product.name,
        _day(row.built_on, units),
        *(shown_value(name, value, units) for name, value in measures),
        _day(entry.last_inspected_on("internal"), units),
        _day(entry.last_inspected_on("external_thickness"), units),
    ]


def register_context(plan: RegisterPlan, units: str) -> dict[str, Any]:
    rows = register_changes(plan, units)
    new = [row | {"gist": _gist(row["entry"], units)} for row in rows if row["entry"].is_new]
    return {
        "counts": plan.counts(),
        "changed_tanks": [row for row in rows if not row["entry"].is_new],
        "new_tanks": new,
        "changed_products": [
            (edit.product, _shown(edit.changes, units)) for edit in plan.changed_products()
        ],
        "verdict_count": len(plan.verdicts()),
        "unknown_columns": plan.read.unknown_columns,
        "clear": CLEAR,
    }
