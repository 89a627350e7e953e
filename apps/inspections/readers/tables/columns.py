"""The role of each column, from its header."""

from collections import Counter
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from itertools import takewhile
from string import ascii_lowercase
from typing import Any, NamedTuple

from django.utils.translation import gettext as _

from apps.core.names import plate_key

from ..errors import ReadError, listed, quoted
from ..limits import MAX_LIST_ROWS
from ..options import FIRST_RULES, ReadOptions
from ..words.cells import column_letter
from ..words.phrases import Phrase, phrase
from .asides import ASIDES, aside_named

IGNORE = "ignore"
READINGS = ("remaining", "loss", "reading")
_PLACE_UNITS = {"m", "ft", "deg"}


class Role(NamedTuple):
    label: object  # lazy text
    numeric: bool = False
    small: bool = False  # never reaches a thousand, so "1,234" has a decimal mark
    large_in: tuple[str, ...] = ("mil", "um", "kg/m3")  # except in these units
    many: bool = False  # several columns may have it
    trailing: bool = False  # a row of text may stop before it


class Rule(NamedTuple):
    """A header has this role if it `Phrase.says` so. Earlier rules win."""

    role: str
    needed: str
    allowed: str = ""
    loose: bool = False  # unknown words may stand beside the known ones
    since: int = FIRST_RULES  # the version of the reading rules that brought it
    any_unit: bool = False  # a role of text whose header may name a unit, as in "Location (ft)"


@dataclass(frozen=True)
class Layout:
    """One kind of file. It needs a column for one role out of each group of `required`."""

    roles: Mapping[str, Role]
    rules: Sequence[Rule]
    required: Sequence[tuple[str, ...]]
    example: str
    own_sheet: Callable[[Phrase], bool]
    max_rows: int = MAX_LIST_ROWS
    is_survey: bool = True  # of one tank on one date, with facts in the lines around the table
    names_asides: bool = False  # its columns may have the roles in ASIDES
    # For a kind whose columns the first reading rules did not have: its layout today,
    current: Callable[[], "Layout"] | None = None
    # and what that has in place of `find_header` and `choose_table`.
    own_finder: Callable[..., Any] | None = None
    own_chooser: Callable[..., Any] | None = None
    # Gives a header's role by words that the vocabulary lacks. The first rules never ask it.
    role_named: Callable[[str], str | None] | None = None

    def under(self, options: ReadOptions) -> "Layout":
        """The layout that these options' reading rules have."""
        return self.current() if self.current and not options.first_rules else self

    def label(self, role: str) -> str:
        return str(self.roles[role].label if role in self.roles else ASIDES[role])


@dataclass
class Column:
    index: int
    name: str  # the header; with its letter where it is blank or not the only one
    phrase: Phrase
    role: str = IGNORE
    unit: str | None = None
    rank: int = 0
    role_chosen: bool = False  # by a person
    unit_chosen: bool = False
    passed_over: str | None = None  # the role that a better column took
    aside: str | None = None  # for a column that is left out: what it holds, one of ASIDES
    was_candidate: bool = False  # its header would do for a reading, but the evidence is against it

    @property
    def doubtful(self) -> bool:
        return not self.role_chosen and bool(self.phrase.unknown or self.phrase.has("mean"))


def assign_roles(headers: Sequence[str], layout: Layout, options: ReadOptions) -> list[Column]:
    roles = {plate_key(name): role for name, role in options.columns.items()}
    units = {plate_key(name): unit for name, unit in options.units.items()}
    uses = Counter(map(plate_key, headers))
    points = lettered_points(headers)
    columns = []
    for index, header in enumerate(headers):
        alone = header and uses[plate_key(header)] == 1
        name = header[:200] if alone else f"{header[:200]} ({column_letter(index)})".strip()
        words = phrase("north" if header.lower() in points else header, not options.first_rules)
        column = Column(index, name, words, unit=words.unit)
        keys = (plate_key(name), plate_key(header))
        if role := next(filter(None, map(roles.get, keys)), None):
            _choose(column, role, layout)
        elif layout.role_named and not options.first_rules and (role := layout.role_named(header)):
            column.role = role
        elif header:
            _guess(column, layout, options.rules)
        unit = next(filter(None, map(units.get, keys)), None)
        if column.role in READINGS:
            if not options.first_rules and words.numbers and set(words.units) & _PLACE_UNITS:
                # "4 ft" or "90°" says where the readings were taken.
                column.unit = next((u for u in words.units if u not in _PLACE_UNITS), None)
            unit = unit or options.unit
            if options.quantity and (column.role == "reading" or not column.role_chosen):
                column.role = options.quantity if options.quantity in layout.roles else column.role
        if unit:
            column.unit, column.unit_chosen = unit, True
        columns.append(column)
    if "course" in layout.roles and "location" in layout.roles and not options.first_rules:
        _name_corner(columns)
    settle_rivals(columns, layout)
    if layout.names_asides and not options.first_rules:
        for column in columns:
            if column.passed_over == "location" and not column.phrase.is_just("id"):
                column.role = "spot"
            elif column.role == IGNORE and not column.role_chosen:
                column.aside = aside_named(column.phrase)
    return columns


def _name_corner(columns: list[Column]) -> None:
    """Beside a column for each course, a first one headed "Reading" names the readings."""
    if len(columns) < 2 or columns[0].role_chosen or columns[0].phrase.units:
        return
    by_course = all(other.phrase.has("course") and other.phrase.numbers for other in columns[1:])
    if by_course and columns[0].phrase.is_just("reading", "id"):
        columns[0].role = "location"


def lettered_points(headers: Sequence[str]) -> set[str]:
    """Headers that are points of the compass or run A, B, C: there N is no number, M no unit."""
    lowered = {header.lower() for header in headers}
    letters = set(takewhile(lowered.__contains__, ascii_lowercase))
    compass = {"n", "ne", "e", "se", "s", "so", "sw", "o", "w", "nw"} | (
        {"no"} if "so" in lowered else set()
    )
    return (letters if len(letters) > 1 else set()) | (compass if {"n", "s"} <= lowered else set())


def _choose(column: Column, role: str, layout: Layout) -> None:
    if role in ASIDES and layout.names_asides:
        column.aside = role
        role = IGNORE
    if role != IGNORE and role not in layout.roles:
        raise ReadError(
            _("%(role)s is not a role in this kind of file. The roles are %(roles)s.")
            % {"role": quoted(role), "roles": listed([*layout.roles, IGNORE], 40)},
            column=column.name,
        )
    column.role, column.rank, column.role_chosen = role, -1, True


def _guess(column: Column, layout: Layout, rules: int) -> None:
    words = column.phrase
    if not (words.words or words.units or words.numbers):
        return
    for rank, rule in enumerate(layout.rules):
        is_text = not layout.roles[rule.role].numeric and rule.role not in ("unit", "comment")
        has_unit = words.units and not rule.any_unit
        if rule.since > rules or (is_text and (has_unit or words.numbers)):
            continue
        if (rule.loose or not words.unknown) and words.says(rule.needed, rule.allowed):
            column.role = rule.role
            # A doubtful header ranks after every sure one.
            column.rank = rank + len(layout.rules) if column.doubtful else rank
            return


def settle_rivals(columns: list[Column], layout: Layout) -> None:
    """Leave a role to the column that names it best. Equals are left for a person."""
    readings = [column for column in columns if column.role in READINGS]
    sure = [c for c in readings if not c.doubtful and c.role != "reading"]
    for column in columns:
        if column.role == IGNORE or column.role_chosen:
            continue
        if column.role in READINGS:
            numbered = column.role == "reading" and column.phrase.numbers and not column.doubtful
            beaten = bool(sure) and column not in sure
            if numbered and all(c.role == "remaining" and c.phrase.has("min") for c in sure):
                beaten = False
        else:
            rivals = (other.rank for other in columns if other.role == column.role)
            beaten = not layout.roles[column.role].many and min(rivals) < column.rank
            if column.role in ("date", "location"):  # either would do, so the first is taken
                earlier = columns[: column.index]
                beaten = beaten or any(other.role == column.role for other in earlier)
        if beaten:
            column.passed_over, column.role = column.role, IGNORE


def completeness(columns: Sequence[Column], layout: Layout) -> float:
    """At least 1 for a header with all that the layout needs; more for each further role."""
    roles = {column.role for column in columns} - {IGNORE}
    met = sum(not roles.isdisjoint(group) for group in layout.required)
    return met / len(layout.required) + len(roles) / 1000
