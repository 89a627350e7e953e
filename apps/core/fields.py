"""Model fields that carry their own limits."""

from dataclasses import dataclass
from datetime import date
from typing import Any

from django.core.exceptions import ValidationError
from django.db import models
from django.utils import timezone
from django.utils.deconstruct import deconstructible
from django.utils.translation import gettext as _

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
            low, high = (f"{end:,.10g} {self.unit}".strip() for end in (self.low, self.high))
            raise ValidationError(
                _("Enter a value from %(low)s to %(high)s."), params={"low": low, "high": high}
            )


def not_in_future(day: date) -> None:
    # One day of grace: the person may be in a time zone ahead of the server's.
    if (day - timezone.localdate()).days > 1:
        raise ValidationError(_("%(day)s is in the future."), params={"day": day.isoformat()})
    if day < EARLIEST_DATE:
        raise ValidationError(_("%(day)s is before 1850."), params={"day": day.isoformat()})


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
