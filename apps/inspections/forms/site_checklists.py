from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from apps.core.forms import RecordForm
from apps.tanks.models import Status

from ..models import ChecklistItem, SiteChecklist
from ..models.site_checklists import OPTIONAL_ITEMS

WHEN = ["interval", "interval_unit", "first_due_on"]


class SiteChecklistForm(RecordForm):
    groups = (
        ("", ["name", *WHEN, "applies_to", "in_use"]),
        ("", ["only_tanks", "left_out"]),
    )

    only_tanks = forms.TypedMultipleChoiceField(
        label=_("Only these tanks"),
        coerce=int,
        required=False,
        widget=forms.CheckboxSelectMultiple,
        help_text=_("With none ticked it applies to all of them, and to tanks that come later."),
    )
    left_out = forms.MultipleChoiceField(
        label=_("Standard items to leave out of these tanks' rounds"),
        choices=list(OPTIONAL_ITEMS.items()),
        required=False,
        widget=forms.CheckboxSelectMultiple,
    )

    class Meta:
        model = SiteChecklist
        fields = ["name", *WHEN, "applies_to", "in_use", "only_tanks", "left_out"]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        for field in self.fields.values():
            if isinstance(field.widget, forms.CheckboxSelectMultiple):
                field.widget.attrs.pop("class", None)

    def prepare(self) -> None:
        checklist = self.instance
        for name in ["left_out"] if checklist.is_recurring else WHEN:
            del self.fields[name]
        if checklist.is_recurring:
            self.fields["interval"].required = True
        # A retired tank that was chosen stays, or the choice could turn into "all".
        offered: Any = self.fields["only_tanks"]
        offered.choices = [
            (pk, tag)
            for pk, tag, status in checklist.site.tanks.values_list("pk", "tag", "status")
            if status != Status.RETIRED or pk in checklist.only_tanks
        ]


class ChecklistItemForm(RecordForm):
    groups = (
        ("", ["place", "expected", "severity"]),
        (_("Measured value: one outside its limits is a defect"), ["unit", "low", "high"]),
    )

    class Meta:
        model = ChecklistItem
        fields = ["place", "expected", "severity", "unit", "low", "high"]
