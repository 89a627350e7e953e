"""Asks for a floor's number of plates beside its survey, where that is not on record."""

from collections.abc import Mapping

from django import forms
from django.core.validators import MinValueValidator
from django.utils.translation import gettext as _

from ..services.floor_plates import COUNT_FIELDS, too_few_plates


def ask_plate_counts(form: forms.BaseForm, uncounted: Mapping[str, int]) -> None:
    """The answer is not filled in, since a partial scan would then pass for a whole one."""
    for kind, name in COUNT_FIELDS.items():
        if kind not in uncounted:
            form.fields.pop(name, None)
        elif name in form.fields:
            named = uncounted[kind]
            field = form.fields[name]
            field.validators.append(MinValueValidator(named, too_few_plates(named)))
            field.help_text = (
                _(
                    "All of them, scanned or not; the file names %d. Only a scan of every plate "
                    "replaces an old minimum measured thickness."
                )
                % named
            )
