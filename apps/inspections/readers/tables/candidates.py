"""Which of the columns that might hold readings do.

A column is left out only where that cannot hide a thinner wall, or where its header or its size
shows it to be something else. Any other choice is a person's.
"""

import re

from django.utils.translation import gettext as _

from ..errors import Question, quoted
from ..units import SHARE_PER, WALL_UNITS
from ..words.cells import text_of
from ..words.numbers import Form, parse_number
from .columns import IGNORE, READINGS, Column, lettered_points, settle_rivals
from .sample import Sample
from .table import Table

# Words that say "this was measured", and those that at least name the quantity.
_MEASURED = ("measured", "remaining", "reading", "ut", "tml")
_QUANTITY = (*_MEASURED, "thickness", "t", "loss", "corrosion", "defect", "min", "max")
_WHERE = {
    *("place", "top", "bottom", "centre", "annular", "critical", "course", "shell", "roof"),
    *("soil", "product", "internal", "external"),
}
_WORDS = re.compile(r"[^\W\d]\D*$")
_JOINT_EFFICIENCIES = {0.35, 0.5, 0.7, 0.75, 0.8, 0.85, 0.9, 1.0}


def choose_readings(table: Table, sample: Sample) -> None:
    _weigh_verdicts(table, sample)
    _weigh_years(table, sample)
    _weigh_short_years(table)
    _weigh_unworded(table, sample)
    _weigh_extremes(table, sample)
    _weigh_rivals(table, sample)
    _weigh_unknown_points(table, sample)


def leave_out(table: Table, column: Column, aside: str | None = None) -> None:
    """The columns that this one had displaced get their turn."""
    roles = READINGS if column.role in READINGS else (column.role,)
    column.role = IGNORE
    column.aside = aside
    column.was_candidate = True
    for other in table.columns:
        if other.passed_over and other.passed_over in roles:
            other.role = other.passed_over
            other.passed_over = None
    settle_rivals(table.columns, table.layout)
    for other in table.columns:
        if other.role != IGNORE:
            other.aside = None


def year_of(column: Column) -> int | None:
    years = [number for number in column.phrase.numbers if 1900 < number < 2100]
    return max(years) if years and not column.phrase.has("tml") else None


def may_be_limit(column: Column) -> bool:
    """A "minimum thickness" is the least that was found, or the least that is allowed."""
    extreme = "max" if column.role == "loss" else "min"
    is_measured = column.phrase.has("measured", "reading", "ut", "tml")
    return column.phrase.has(extreme) and not is_measured and not column.role_chosen


def says_measured(column: Column) -> bool:
    return column.phrase.has(*_MEASURED)


def limit_question(table: Table, column: Column) -> Question:
    cause = _("is this a reading, or a limit such as the required thickness?")
    return table.role_question(cause, column, column.role, "limit")


def earlier_question(table: Table, column: Column) -> Question:
    cause = _("are these readings of this survey, or of an earlier one?")
    return table.role_question(cause, column, column.role, "earlier")


def _same_quantity(table: Table, column: Column) -> list[Column]:
    """The other columns in use that may measure what this one does."""
    roles = READINGS if column.role == "reading" else (column.role, "reading")
    return [other for other in table.having(*roles) if other is not column]


def _unused_rivals(table: Table, sample: Sample, column: Column) -> list[Column]:
    """Columns that lost to this one or were not understood, with values of its size."""
    return [
        other
        for other in table.having(IGNORE)
        if not (other.role_chosen or other.aside or other.was_candidate)
        and (other.passed_over in READINGS or _is_unknown_measure(sample, other))
        and sample.is_alike(other, column, 4)
    ]


def _is_unknown_measure(sample: Sample, column: Column) -> bool:
    words = column.phrase
    if words.has("other", "nominal", "id") or not (words.unknown or words.has(*_QUANTITY)):
        return False
    if words.has("width", "length", "height", "diameter", "coordinate"):
        return False
    return column.unit in WALL_UNITS or (not column.unit and (sample.known(column) % 1).any())


def _weigh_verdicts(table: Table, sample: Sample) -> None:
    """Beside a column of figures, a "Result" that holds only words is a remark."""
    for column in table.having(*READINGS):
        texts = [text for text in map(text_of, sample.cells(column)) if text]
        is_words = all(parse_number(text).form == Form.BAD and _WORDS.match(text) for text in texts)
        if not texts or not is_words or column.unit or column.role_chosen:
            continue
        if any(len(sample.known(other)) for other in table.having(*READINGS)):
            column.role = "comment"


def _weigh_years(table: Table, sample: Sample) -> None:
    dated = {c.index: year for c in table.having(*READINGS) if (year := year_of(c))}
    for index, year in sorted(dated.items(), key=lambda item: item[1]):
        column = table.columns[index]
        if column.role_chosen or column.role == IGNORE:
            continue
        others = _same_quantity(table, column) + _unused_rivals(table, sample, column)
        own_survey = [column, *(other for other in others if year_of(other) == year)]
        rivals = [
            other
            for other in others
            if (year_of(other) or 0) > year
            or (not year_of(other) and not sample.repeats(other, own_survey))
        ]
        if any(other.phrase.has("current") for other in rivals):
            leave_out(table, column, "earlier")
        elif rivals:
            raise earlier_question(table, column)


def _weigh_short_years(table: Table) -> None:
    """Points are numbered from 1, so "Thickness 13" and "Thickness 23" may be two surveys."""
    numbered = [c for c in table.having(*READINGS) if len(c.phrase.numbers) == 1]
    numbers = sorted({column.phrase.numbers[0] for column in numbered})
    if len(numbers) not in (2, 3) or numbers[0] < 10 or numbers[-1] - numbers[0] < len(numbers):
        return
    first = next(column for column in numbered if column.phrase.numbers[0] == numbers[0])
    is_place = "deg" in first.phrase.units or first.phrase.has("location", "tml", "radius")
    if numbers[-1] < 100 and _is_worded(first) and not is_place and not first.role_chosen:
        raise earlier_question(table, first)


def _is_worded(column: Column) -> bool:
    return column.role_chosen or column.phrase.has(*_QUANTITY, "course")


def _is_point(column: Column) -> bool:
    """Whether the header says where. "A" and "E" are also little words, except at the end."""
    words = column.phrase.words
    places = [word for word in words[:-1] if "filler" not in word] + list(words[-1:])
    is_numbered = bool(column.phrase.numbers) and not year_of(column)
    return is_numbered or any(word & _WHERE for word in places)


def _weigh_unworded(table: Table, sample: Sample) -> None:
    """Headers such as "N", "Top" or "3" are points only in company, and only with wall's values."""
    points = lettered_points([column.name for column in table.columns])
    for column in [c for c in table.having(*READINGS) if not _is_worded(c)]:
        others = [other for other in table.having(*READINGS) if other is not column]
        if _is_efficiency(sample, column, others):
            leave_out(table, column, "efficiency")
        elif column.unit not in (None, *WALL_UNITS, *SHARE_PER, "um", "cm"):
            leave_out(table, column)
    lettered = [column for column in table.having(*READINGS) if column.name.lower() in points]
    for column in [c for c in table.having(*READINGS) if not _is_worded(c)]:
        others = [other for other in table.having(*READINGS) if other is not column]
        named = [other for other in others if _is_worded(other) and not may_be_limit(other)]
        fellows = [o for o in others if _is_point(o) and sample.is_alike(column, o, 1.6)]
        is_symbol = bool(re.fullmatch(r"[A-Za-z]", column.name))
        if is_symbol and column.name.upper() not in "NESWO":
            fellows = []  # such as D and H, a diameter and a height
        if not sample.is_numeric(column):
            continue
        if column in lettered and (
            not named or any(sample.is_alike(one, other) for one in lettered for other in named)
        ):
            continue
        if named:
            if not any(sample.is_alike(column, other, 4) for other in named):
                leave_out(table, column)
            elif fellows and _is_point(column):
                continue
            elif sample.is_ever_thinner(column, named):
                raise _reading_question(table, column)
            else:
                leave_out(table, column)
        elif is_symbol and not fellows:
            raise _reading_question(table, column)


def _weigh_unknown_points(table: Table, sample: Sample) -> None:
    """Beside points such as "Centre", an unknown word over like values may be one more point."""
    points = table.having("remaining")
    if not points or not all(map(_is_point, points)):
        return
    for column in _unused_rivals(table, sample, points[0]):
        is_alike = not column.phrase.words and sample.is_alike(column, points[0], 1.15)
        if is_alike and sample.is_ever_thinner(column, points):
            cause = _("the header does not say what this is. Are these readings?")
            raise table.role_question(cause, column, "remaining", "limit", "calculated")


def _is_efficiency(sample: Sample, column: Column, others: list[Column]) -> bool:
    """E is East, and API 653's symbol for the joint efficiency."""
    values = set(sample.known(column).tolist())
    if column.name.upper() != "E" or not values or not values <= _JOINT_EFFICIENCIES:
        return False
    return not any(_is_point(o) and sample.is_alike(column, o, 1.15) for o in others)


def _reading_question(table: Table, column: Column) -> Question:
    cause = _("the header does not say what this is. Are these readings?")
    return table.role_question(cause, column, column.role, "radius", "calculated")


def _weigh_extremes(table: Table, sample: Sample) -> None:
    """A "minimum" beside other readings must be the least of them."""
    for column in filter(may_be_limit, table.having(*READINGS)):
        opposite = "min" if column.role == "loss" else "max"
        others = [
            other
            for other in _same_quantity(table, column)
            if not other.phrase.has(opposite)
            and (not may_be_limit(other) or _is_rival_minimum(sample, column, other))
        ]
        if not others and column.role != "loss":
            others = [o for o in _unused_rivals(table, sample, column) if not o.phrase.has("max")]
        if others and not sample.repeats(column, others):
            raise limit_question(table, column)
        if (
            not others
            and "course" in table.layout.roles
            and _is_far_under_mean(table, sample, column)
        ):
            raise limit_question(table, column)


def _is_rival_minimum(sample: Sample, column: Column, other: Column) -> bool:
    """Of two minimums of one place, the thinner may be the limit."""
    are_two_places = _is_point(column) and _is_point(other)
    return not are_two_places and sample.is_ever_thinner(column, [other])


def _is_far_under_mean(table: Table, sample: Sample, column: Column) -> bool:
    """Some courses are pitted; a minimum far under the mean on every one looks like a limit."""
    means = [c for c in table.columns if c.passed_over in READINGS and c.phrase.has("mean")]
    if not means:
        return False
    own, mean = sample.beside(column, means)
    return bool(len(own) and (own < 0.8 * mean).all())


def _weigh_rivals(table: Table, sample: Sample) -> None:
    """Columns that each claim the row's thickness, where no place tells them apart."""
    lengths = [column for column in table.having("remaining") if column.unit not in SHARE_PER]
    if lengths and "loss" not in table.layout.roles:  # only a floor's readings may be shares
        for column in table.having("remaining"):
            if column not in lengths and not column.role_chosen:
                leave_out(table, column, "calculated")
    # The bare "Thickness" comes first: it is often the nominal one.
    for column in sorted(table.having("remaining"), key=says_measured):
        others = [
            other
            for other in table.having("remaining")
            if other.phrase != column.phrase and not may_be_limit(other)
        ]
        others = [other for other in others if not other.phrase.has("max")]
        if column.role != "remaining" or column.role_chosen or not others:
            continue
        points = [o for o in table.having("remaining") if o is not column and _is_point(o)]
        if (_is_point(column) and points) or sample.repeats(column, others):
            continue
        if column.phrase.has("max") or (column.phrase.has("min") and all(map(_is_point, others))):
            continue
        is_named = says_measured(column)
        outranked = len(points) > 1 or (not is_named and any(map(says_measured, others)))
        is_alike = any(sample.is_alike(column, other, 1.6) for other in others)
        if outranked and is_alike and not sample.is_ever_thinner(column, others):
            leave_out(table, column)
            continue
        cause = _("both this column and %s could hold the readings. What is this one?")
        roles = ("remaining", "nominal", "limit", "earlier", "calculated")
        raise table.role_question(cause % quoted(others[0].name), column, *roles)
