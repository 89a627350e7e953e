"""Model fields that carry their own limits."""

from dataclasses import dataclass
from datetime import date
from typing import Any

from django.core.exceptions import ValidationError
from django.db import models
from django.utils import timezone
from django.utils.deconstruct import deconstructible
from django.utils.translation import gettext as _

from apps.analysis.engine.messages import UNIT_SUFFIXES, Message, joined, message

from .languages.formats import localize, number
from .names import MAX_SORT_KEY_LENGTH, sort_key

EARLIEST_DATE = date(1850, 1, 1)


@deconstructible
@dataclass(unsafe_hash=True)
class Between:
    """Unlike Django's two limits, this also refuses NaN."""

    low: float
    high: float
    unit: str = ""

    def __call__(self, value: float) -> None:
        if not self.low <= value <= self.high:
            raise ValidationError(
                message(
                    "value.out_of_range",
                    "Enter a value from {low} to {high}.",
                    low=_limit(self.low, self.unit),
                    high=_limit(self.high, self.unit),
                )
            )


def _limit(value: float, unit: str) -> str:
    if unit == "mm/y":
        return message("limit.rate", "{mm_per_year:,.10g mm}/y", mm_per_year=value)
    if unit in UNIT_SUFFIXES:
        return Message(f"limit.{UNIT_SUFFIXES[unit]}", f"{{value:,.10g {unit}}}", {"value": value})
    return joined(filter(None, (number(value, ",.10g"), unit)), " ")


def not_in_future(day: date) -> None:
    # One day of grace: the person may be in a time zone ahead of the server's.
    if (day - timezone.localdate()).days > 1:
        raise ValidationError(_("%(day)s is in the future."), params={"day": localize(day)})
    if day < EARLIEST_DATE:
        raise ValidationError(_("%(day)s is before 1850."), params={"day": localize(day)})


def measure(
    label: Any, low: float, high: float, unit: str = "", **options: Any
) -> "models.FloatField[float, float]":
    return models.FloatField(label, validators=[Between(low, high, unit)], **options)


def optional_measure(
    label: Any, low: float, high: float, unit: str = "", **options: Any
) -> "models.FloatField[float | None, float | None]":
    validators = [Between(low, high, unit)]
    return models.FloatField(label, validators=validators, null=True, blank=True, **options)


def past_date(label: Any, **options: Any) -> "models.DateField[date, date]":
    return models.DateField(label, validators=[not_in_future], **options)


def optional_past_date(label: Any, **options: Any) -> "models.DateField[date | None, date | None]":
    return models.DateField(label, validators=[not_in_future], null=True, blank=True, **options)


def choice(
    label: Any, choices: type[models.TextChoices], **options: Any
) -> "models.CharField[str, str]":
    return models.CharField(label, max_length=40, choices=choices.choices, **options)


class TagKeyField(models.CharField):
    """The `sort_key` of the row's tag. It follows from the tag, so the change log leaves it out."""

    logged = False

    def __init__(self, **options: Any) -> None:
        options.update(max_length=MAX_SORT_KEY_LENGTH, editable=False, blank=True, default="")
        super().__init__(**options)

    def pre_save(self, model_instance: Any, add: bool) -> str:
        setattr(model_instance, self.attname, sort_key(model_instance.tag))
        return getattr(model_instance, self.attname)
