"""A register's columns: each header's role in the company of the others."""

from collections.abc import Sequence
from dataclasses import dataclass

from ...options import ReadOptions
from ...tables.columns import IGNORE, Column, Layout, assign_roles
from ..fields import register_fields
from .meaning import Meaning, meaning_of

# A table with this many of an export's headers is one, and its numbers have been checked before.
LABELS_OF_AN_EXPORT = 25
# Several columns may speak of each of these.
SHARED_ROLES = ("comment", "release_barrier", "foundation", "steel")
# Of two columns that name one of these equally well, the second is kept as a remark.
_FIRST_WILL_DO = ("name", "equipment_number", "functional_location", "built_on", "capacity")
LAST_RANK = 1000
_OF_A_REGISTER = {"built_on", "diameter", "height", "capacity"}


@dataclass
class RegisterColumn(Column):
    course: int | None = None
    is_label: bool = False
    is_guess: bool = False
    is_weak: bool = False


def name_columns(
    headers: Sequence[str], layout: Layout, options: ReadOptions, is_history: bool | None = None
) -> list[Column]:
    """What a person has chosen stands. `is_history` is None where only the headers can tell."""
    meanings = [meaning_of(header) for header in headers]
    columns = [
        _column(chosen, meaning)
        for chosen, meaning in zip(assign_roles(headers, layout, options), meanings, strict=True)
    ]
    if is_history or (is_history is None and _looks_like_history(columns)):
        for column in columns:
            _as_in_history(column)
    else:
        _as_in_register(columns)
    _settle_rivals(columns)
    return [*columns]


def _column(chosen: Column, meaning: Meaning) -> RegisterColumn:
    column = RegisterColumn(**vars(chosen), course=meaning.course, is_label=meaning.is_label)
    column.phrase = meaning.words
    if not column.unit_chosen:
        column.unit = meaning.words.unit
    if column.role_chosen:
        return column
    column.passed_over = None
    if meaning.role is None and meaning.words.unknown and column.role != IGNORE:
        # The words that all kinds of file share may know what the register's own do not.
        column.rank, column.is_guess = LAST_RANK, True
    elif meaning.role is None:
        column.role = IGNORE
    else:
        column.role, column.rank = meaning.role, meaning.rank
        column.is_guess, column.is_weak = meaning.is_guess, meaning.is_weak
    return column


def _looks_like_history(columns: Sequence[RegisterColumn]) -> bool:
    sure = {column.role for column in columns if not column.is_weak}
    if sure & _OF_A_REGISTER or any(role.startswith("last_") for role in sure):
        return False
    is_dated = any(
        column.role == "inspected_on" or (column.is_weak and column.role == "built_on")
        for column in columns
    )
    if any(column.role == "inspected_on" and column.phrase.has("last") for column in columns):
        return False
    has_type = any(column.is_weak and column.role == "roof_type" for column in columns)
    has_findings = bool(sure & {"inspected_on", "inspection_kind", "inspection_effectiveness"})
    has_day = any(column.role == "inspected_on" for column in columns)
    has_least = any(role.endswith("_least") for role in sure)
    return is_dated and (has_findings or (has_day and (has_type or has_least)))


def _as_in_history(column: RegisterColumn) -> None:
    if column.role_chosen:
        return
    words = column.phrase
    if column.is_weak:
        column.role = "inspection_kind" if column.role == "roof_type" else "inspected_on"
    elif column.role.endswith("_nominal") and not (words.has("nominal") or column.is_label):
        column.role = column.role.replace("_nominal", "_least")
    elif words.is_just("inspection"):
        column.role, column.rank = "inspection_kind", LAST_RANK
    elif words.is_just("grade"):
        column.role, column.rank = "inspection_effectiveness", LAST_RANK
    elif column.role != IGNORE:
        field = register_fields()[column.role]
        is_wanted = field.owner == "inspection" or field.name in ("least_mm", "tag", "comment")
        if not is_wanted and column.role != "equipment_number":
            column.role = IGNORE


def _as_in_register(columns: Sequence[RegisterColumn]) -> None:
    roles = {column.role for column in columns}
    for column in columns:
        if column.role_chosen or not column.role.startswith("inspect"):
            continue
        # Of which inspection a bare date is, only a column beside it can tell.
        if column.role in ("inspected_on", "inspection_kind"):
            if roles >= {"inspected_on", "inspection_kind"}:
                continue
            # Only an internal inspection measures the floor.
            is_internal = "floor_least" in roles and "last_internal" not in roles
            if is_internal and column.role == "inspected_on" and not column.is_weak:
                column.role, column.is_guess = "last_internal", True
            else:
                column.role = IGNORE
        elif column.role == "inspection_effectiveness" and "inspection_kind" not in roles:
            column.role, column.rank = "internal_effectiveness", LAST_RANK
        elif column.role != "inspection_effectiveness":
            column.role = "comment"
    if not roles & {"tag"}:
        # A register that calls its tanks by "Name" or "Designation" has no other tag.
        names = (c for c in columns if c.role == "name" and not c.role_chosen)
        if (first := next(names, None)) and (first.phrase.has("tank") or first.index == 0):
            first.role = "tag"


def _settle_rivals(columns: Sequence[RegisterColumn]) -> None:
    """Leaves a role to the column that names it best. Equals are left for a person."""
    best: dict[tuple[str, int | None], int] = {}
    for column in columns:
        key = column.role, column.course
        best[key] = min(best.get(key, column.rank), column.rank)
    for column in columns:
        is_shared = column.role in SHARED_ROLES and not column.is_guess
        if (
            column.role != IGNORE
            and not is_shared
            and best[column.role, column.course] < column.rank
        ):
            column.passed_over, column.role = column.role, IGNORE
    for role in _FIRST_WILL_DO:
        for column in [c for c in columns if c.role == role and not c.role_chosen][1:]:
            column.role = "comment"


def is_history(columns: Sequence[Column]) -> bool:
    roles = {column.role for column in columns}
    return "inspected_on" in roles and not roles & _OF_A_REGISTER


def is_export(columns: Sequence[Column]) -> bool:
    labels = sum(isinstance(column, RegisterColumn) and column.is_label for column in columns)
    roles = {column.role for column in columns}
    return (labels >= LABELS_OF_AN_EXPORT and "notes" in roles) or "inspection_record" in roles
