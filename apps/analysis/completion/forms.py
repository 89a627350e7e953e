"""Reads one answer, from the page or from the API."""

from typing import Any

from django import forms
from django.utils.translation import gettext as _

from apps.core.forms import PageForm
from apps.tanks.defaults import is_riveted, is_unknown
from apps.tanks.forms.many import form_field

from .records import Question

TICK_BOXES = ("equal_courses", "confirmed")


class AnswerForm(PageForm):
    """Every field may stay empty, which leaves the question open."""

    def __init__(self, *args: Any, question: Question, **kwargs: Any) -> None:
        self.question = question
        super().__init__(*args, **kwargs)

    def prepare(self) -> None:
        question = self.question
        for name in question.fields:
            field: Any
            if question.confirms:
                field = forms.BooleanField(label=_("These values are right"))
            else:
                field = form_field(question.model, name)
            if name == "equal_courses":
                field = forms.BooleanField(label=field.label)
            elif name == "joint":
                riveted = question.key == "joints_riveted"
                field.choices = [
                    c for c in field.choices if not c[0] or is_riveted(c[0]) == riveted
                ]
            field.required = False
            field.help_text = ""
            self.fields[name] = field

    def values(self) -> dict[str, Any]:
        """What was filled in, in SI. An empty tick box says nothing."""
        return {
            name: value
            for name, value in self.cleaned_data.items()
            if not is_unknown(value) and (value or name not in TICK_BOXES)
        }

    def clean(self) -> dict[str, Any] | None:
        cleaned = super().clean()
        given = self.values().keys()
        if self.errors or not given:
            return cleaned
        if given == {"equal_courses", "plate_width_m"}:
            self.add_error("plate_width_m", _("Choose equal courses or a plate width, not both."))
        elif given == {"detection_reason"}:
            self.add_error("detectable_loss_m3", _("Give the loss or the days too."))
        elif "detection_reason" in self.fields and "detection_reason" not in given:
            self.add_error("detection_reason", _("Say how leaks are detected."))
        elif "yield_mpa" in self.fields and len(given) == 1:
            self.add_error(None, _("Give both strengths."))
        return cleaned
