"""What each grade of inspection requires, as data and in words."""

from collections.abc import Iterable
from functools import cache
from typing import Literal

from pydantic import Field

from ..base import Model, Notice
from ..messages import Message, Text, joined, message
from ..tables import read_table
from .terms import Grade

Graded = Literal["floor", "shell"]
Part = Literal[
    "floor_soil_side",
    "floor_product_side",
    "floor_coating",
    "shell_bare",
    "shell_insulated",
    "shell_product_side",
]


class Requirement(Model):
    part: Part
    technique: str = Field(description="The input of `effectiveness` that records it")
    coverage_percent: float | None = Field(description="The least; None where it is done or not")
    text: Text
    confirmed: bool = Field(description="False where no source gives this criterion")


class Scope(Model):
    grade: Grade
    text: Text
    requirements: tuple[Requirement, ...]
    warnings: tuple[Notice, ...]


def criteria_warnings(criteria: Iterable[Requirement]) -> tuple[Notice, ...]:
    """A warning if any of these criteria has no source."""
    if all(each.confirmed for each in criteria):
        return ()
    text = message(
        "api581.unconfirmed_criteria",
        "Unconfirmed: no source at hand defines effectiveness C and D for the product side, so "
        "those criteria are tankrbi's own. An inspector may record another effectiveness.",
    )
    return (Notice(code="unconfirmed_criteria", message=text),)


def _requirement(part: Part, row: dict[str, str]) -> Requirement:
    percent = float(row["percent"]) if row["percent"] else None
    arguments = {} if percent is None else {"percent": percent}
    return Requirement(
        part=part,
        technique=row["technique"],
        coverage_percent=percent,
        text=Message(row["code"], row["text"], arguments),
        confirmed=row["source"] != "unconfirmed",
    )


@cache
def requirements(part: Part, grade: Grade) -> tuple[Requirement, ...]:
    """All that must be done to one part for a grade."""
    return tuple(
        _requirement(part, row)
        for row in read_table(__file__, "effectiveness")
        if row["part"] == part and grade in row["grades"]
    )


def parts_of(component: Graded, *, coated: bool = False, insulated: bool = False) -> list[Part]:
    """The parts that are graded one by one; the weakest sets the grade."""
    if component == "shell":
        return ["shell_insulated" if insulated else "shell_bare", "shell_product_side"]
    sides: list[Part] = ["floor_soil_side", "floor_product_side"]
    return [*sides, "floor_coating"] if coated else sides


def required_scope(
    component: Graded,
    grade: Grade,
    *,
    coated: bool = False,
    insulated: bool = False,
) -> Scope:
    """The least work that earns a grade.

    >>> print(required_scope("floor", "D").text)
    Effectiveness D: take spot thickness readings of the floor; visually examine 25 % of the floor.
    """
    parts = parts_of(component, coated=coated, insulated=insulated)
    needed = tuple(each for part in parts for each in requirements(part, grade))
    work = joined([each.text for each in needed], "; ") or message(
        "api581.no_requirements", "no requirements, and no credit"
    )
    return Scope(
        grade=grade,
        text=message("api581.scope", "Effectiveness {grade}: {work}.", grade=grade, work=work),
        requirements=needed,
        warnings=criteria_warnings(needed),
    )
