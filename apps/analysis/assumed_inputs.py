"""Groups the names of assumed inputs by the part that they are about.

It reads their English, which is all that release 0.1.0 stored.
"""

import re
from collections.abc import Iterable, Sequence
from itertools import groupby

from .engine.assess.phrases import labelled
from .engine.assess.verdict import InputSource
from .engine.messages import Message, joined, message

COURSE = re.compile(r"Shell course (\d+)")
# What follows a part's name, as messages of their own so that they are translated.
PROPERTIES = {
    str(each): each
    for each in (
        message("assumed.steel", "steel"),
        message("assumed.joint_efficiency", "joint efficiency"),
        message("assumed.corrosion_rate", "corrosion rate"),
        message("assumed.thickness_left", "remaining thickness"),
        message("assumed.shell_minimum", "required thickness (t-min)"),
        message("assumed.floor_minimum", "required thickness (MRT)"),
    )
}


def _split(name: str) -> tuple[str, str]:
    """The part, and which of its properties; that is empty for an input of the whole tank."""
    part, _colon, what = name.rpartition(": ")
    if not part:
        return name, ""
    if isinstance(name, Message):
        if name.arguments.get("name") != part or what not in PROPERTIES:
            return name, ""
        part = name.arguments["name"]
    return part, PROPERTIES.get(what, what)


def _course_number(part: str) -> int | None:
    found = COURSE.fullmatch(part)
    return int(found[1]) if found else None


def _courses(numbers: Iterable[int]) -> str:
    ordered = sorted(set(numbers))
    if len(ordered) == 1:
        return message("shell.course", "Shell course {number}", number=ordered[0])
    runs = [
        [number for _index, number in run]
        for _key, run in groupby(enumerate(ordered), lambda pair: pair[1] - pair[0])
    ]
    spans = (f"{run[0]}\N{EN DASH}{run[-1]}" if run[1:] else str(run[0]) for run in runs)
    return message("shell.courses", "Shell courses {numbers}", numbers=", ".join(spans))


def grouped_names(names: Iterable[str]) -> str:
    """Each part once, and together the courses of which the same is assumed."""
    pairs = [_split(name) for name in names]
    courses: dict[str, list[int]] = {}
    for part, what in pairs:
        if (number := _course_number(part)) is not None:
            courses.setdefault(what, []).append(number)
    # "Critical zone" is an input of its own, as well as a part that has some.
    parts: dict[tuple[str, bool], list[str]] = {}
    for part, what in pairs:
        shown = _courses(courses[what]) if COURSE.fullmatch(part) else part
        whats = parts.setdefault((shown, bool(what)), [])
        if what and what not in whats:
            whats.append(what)
    return joined(
        (labelled(part, joined(whats)) if whats else part for (part, _), whats in parts.items()),
        "; ",
    )


def assumed_names(sources: Iterable[InputSource]) -> str:
    return grouped_names(source.name for source in sources if source.status == "assumed")


def grouped_sources(sources: Sequence[InputSource]) -> list[InputSource]:
    """For a table: one row for all the courses of which the same value is assumed."""
    rows: dict[object, list[InputSource]] = {}
    for index, source in enumerate(sources):
        part, what = _split(source.name)
        alike = source.status == "assumed" and COURSE.fullmatch(part)
        rows.setdefault((what, source.value, source.note) if alike else index, []).append(source)
    return [
        first.model_copy(update={"name": grouped_names(each.name for each in (first, *others))})
        if others
        else first
        for first, *others in rows.values()
    ]
