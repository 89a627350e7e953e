"""What a person may say about a file that the file does not say itself."""

from collections.abc import Mapping
from datetime import date
from typing import Annotated, Any, Literal, Self

from pydantic import BaseModel, ConfigDict, Field, ValidationError, model_validator

from apps.analysis.engine.base import FailsFast

from .limits import (
    MAX_COLUMNS,
    MAX_CORRECTIONS,
    MAX_FINDING_LENGTH,
    MAX_FLOOR_MM,
    MAX_HEADER_ROW,
    MAX_LIST_ROWS,
    MAX_NAME_LENGTH,
    MAX_PDF_PAGES,
    MAX_ROWS,
)

Unit = Literal[
    "mm", "cm", "m", "um", "in", "mil", "ft", "percent", "fraction",
    "m3", "l", "gal", "bbl", "deg", "rad", "kg/m3",
]  # fmt: skip
Text = Annotated[str, Field(max_length=300)]

# The versions of the reading rules. An import records the one that read it, so that `verify`
# reads its file the same way for ever. Every difference hangs on `ReadOptions.first_rules`.
FIRST_RULES = 1  # release 0.1.0
CURRENT_RULES = 2


Share = Annotated[float, Field(ge=0, le=1)]


class Correction(BaseModel):
    """What a cell should say. Rows and columns count from 1, as in a part's cells."""

    model_config = ConfigDict(frozen=True, extra="forbid")

    row: int = Field(ge=1, le=MAX_ROWS)
    column: int = Field(ge=1, le=MAX_COLUMNS)
    text: str = Field(max_length=MAX_FINDING_LENGTH, pattern=r"^[^\x00]*$")


class Region(BaseModel):
    """A page of a PDF, or a box on it: left, top, right and bottom, as shares of its picture."""

    model_config = ConfigDict(frozen=True, extra="forbid")

    page: int = Field(ge=1, le=MAX_PDF_PAGES)
    box: tuple[Share, Share, Share, Share] | None = None

    @model_validator(mode="after")
    def _has_an_area(self) -> Self:
        if self.box and (self.box[0] >= self.box[2] or self.box[1] >= self.box[3]):
            raise ValueError("box must be left, top, right, bottom")
        return self


class ReadOptions(FailsFast):
    """Every field is optional; what is left out is worked out from the file, or asked."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)

    rules: int = Field(CURRENT_RULES, ge=FIRST_RULES, le=CURRENT_RULES)
    sheet: Text | None = None
    # One table of a sheet that holds several, with its titles. Rows keep their numbers.
    first_row: int | None = Field(None, ge=1, le=MAX_LIST_ROWS)
    last_row: int | None = Field(None, ge=1)
    header_row: int | None = Field(None, ge=1, le=MAX_LIST_ROWS + MAX_HEADER_ROW)
    # A table of a PDF: a page that it is on and its number there, or the regions that hold it.
    page: int | None = Field(None, ge=1, le=MAX_PDF_PAGES)
    table: int | None = Field(None, ge=1)
    regions: tuple[Region, ...] = Field((), max_length=MAX_PDF_PAGES)
    corrections: tuple[Correction, ...] = Field((), max_length=MAX_CORRECTIONS)
    # Both by header text. The role "ignore" leaves a column out.
    columns: dict[Text, Text] = Field(default_factory=dict, max_length=MAX_COLUMNS)
    units: dict[Text, Unit] = Field(default_factory=dict, max_length=MAX_COLUMNS)
    # Both for all columns of readings at once.
    quantity: Literal["remaining", "loss"] | None = None
    unit: Unit | None = None
    decimal_mark: Literal[".", ","] | None = None
    date_order: Literal["dmy", "mdy"] | None = None
    fill_down: bool = False
    nominal_mm: float | None = Field(None, gt=0, le=MAX_FLOOR_MM)
    annular_nominal_mm: float | None = Field(None, gt=0, le=MAX_FLOOR_MM)
    nominal_from: Literal["file", "tank"] | None = None
    # Which part to read of a file that holds several tanks or surveys.
    tank: Text | None = None
    survey_date: date | None = None
    # What the readings belong to, where no column says.
    plate: str | None = Field(None, min_length=1, max_length=MAX_NAME_LENGTH)
    component: Literal["shell", "roof"] | None = None
    # What a register's own words for a status mean.
    statuses: dict[Text, Literal["in_service", "open", "retired"]] = Field(
        default_factory=dict, max_length=MAX_COLUMNS
    )
    # A register's columns that are not recognised go to the tanks' notes.
    keep_unknown: bool = False
    # Whether a register's date replaces the one on record, by the key that the preview gives.
    replaces: dict[Text, bool] = Field(default_factory=dict, max_length=MAX_LIST_ROWS)

    @model_validator(mode="after")
    def _header_is_near_the_top(self) -> Self:
        first = self.first_row or 1
        if self.header_row and not first <= self.header_row < first + MAX_HEADER_ROW:
            raise ValueError(f"header_row must be from {first} to {first + MAX_HEADER_ROW - 1}")
        return self

    @classmethod
    def stored(cls, values: Mapping[str, Any]) -> Self:
        """The options that an import recorded. Release 0.1.0 recorded no version of the rules."""
        return cls.model_validate({"rules": FIRST_RULES, **values})

    def recorded(self) -> dict[str, Any]:
        """What an import stores, for `stored` to read."""
        return {**self.stated(), "rules": self.rules}

    @property
    def first_rules(self) -> bool:
        return self.rules == FIRST_RULES

    def stated(self) -> dict[str, Any]:
        """What is said, as JSON."""
        return self.model_dump(mode="json", exclude_defaults=True)

    def answer(self, option: str, value: object, column: str | None = None) -> Self:
        """These options with one question answered; a value that does not fit is a ValueError."""
        if option in ("columns", "units"):
            value = {**getattr(self, option), column: value}
        elif option == "statuses":  # the choices are such as "Mothballed=open"
            word, _, status = str(value).rpartition("=")
            value = {**self.statuses, word: status}
        return self.model_validate({**self.model_dump(), option: value})


def options_fault(error: ValidationError) -> str:
    fault = error.errors()[0]
    return ": ".join(filter(None, (".".join(map(str, fault["loc"])), fault["msg"])))
