"""A history: a row for each old inspection."""

from collections.abc import Iterator

from django.utils.translation import gettext as _

from .cells.choices import meaning_in
from .cells.grid import Grid
from .facts import Facts
from .fields import register_fields
from .rows import FLOOR_PARTS, PastInspection


def least_of(facts: Facts) -> dict[str, float | None]:
    """Takes the least thicknesses out of a row's facts."""
    return {part: values.pop("least_mm") for part, values in facts.items() if "least_mm" in values}


def _kind_unsaid(grid: Grid, place: int, least: dict[str, float | None]) -> str | None:
    """By the sheet's name, or by what was measured."""
    named = meaning_in(grid.table.sheet.name, register_fields()["inspection_kind"]).facts
    if named and not grid.having("inspection_kind"):
        return named["kind"]
    if not least:
        return None
    text = _(
        "the kind of inspection is not stated. One with a floor's thickness was read as internal, "
        "and any other as external thickness."
    )
    grid.warn(place, "kind_inferred", text)
    return "external_thickness" if least.keys().isdisjoint(FLOOR_PARTS) else "internal"


def inspections_of(grid: Grid, rows: list[Facts]) -> Iterator[tuple[int, PastInspection | None]]:
    """Each row's place and inspection. It has none if its date or kind is not known."""
    for place, facts in enumerate(rows):
        values, least = facts["inspection"], least_of(facts)
        day, record = values.pop("inspected_on", None), values.pop("record", None)
        kind = values.pop("kind", None) or _kind_unsaid(grid, place, least)
        if not (day and kind):
            text = _("an inspection without its date or kind is kept only in the tank's notes.")
            grid.warn(place, "inspection_incomplete", text)
            yield place, None
            continue
        on_floor = any(part in FLOOR_PARTS and mm is not None for part, mm in least.items())
        if on_floor and kind != "internal":
            cause = _("a floor's thickness belongs to an internal inspection.")
            grid.fault(place, None, cause)
        elif kind not in ("internal", "external_thickness") and any(least.values()):
            text = _("an inspection that gives a thickness was read as external thickness.")
            grid.warn(place, "kind_inferred", text)
            yield place, PastInspection(kind, day, grid.rows[place])
            kind = "external_thickness"
        remarks = tuple(grid.remarks[place])
        yield place, PastInspection(kind, day, grid.rows[place], least, values, remarks, record)
