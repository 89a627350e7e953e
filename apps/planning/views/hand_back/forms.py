from typing import Any

from django import forms
from django.utils.translation import gettext_lazy as _

from apps.core.fields import not_in_future
from apps.core.forms import PageForm, RecordForm
from apps.core.languages.fields import ReportLanguageField
from apps.inspections.models.certificates import Certificate

from ...forms import MoneyForm
from ...models import Opening, OutageTest
from ...services.hand_back.periods import period_of_opening
from ...services.hand_back.work import work_in

COSTS = ("cleaning_cost", "inspection_cost", "repair_cost")


class TakeOutForm(PageForm):
    opened_on = forms.DateField(label=_("Out of service since"), validators=[not_in_future])


class OpeningForm(MoneyForm):
    money_fields = COSTS

    class Meta:
        model = Opening
        fields = ["opened_on", *COSTS]


class ExemptionForm(PageForm):
    exemption = forms.ChoiceField(
        label=_("Grounds"),
        choices=[("", _("No exemption")), *Opening.Exemption.choices],
        required=False,
    )
    exemption_reason = forms.CharField(
        label=_("Evidence for it"),
        max_length=2000,
        required=False,
        widget=forms.Textarea,
        help_text=_("Name the study, or the welding procedure and the examinations."),
    )


class OutageTestForm(RecordForm):
    covers = forms.MultipleChoiceField(
        label=_("Repairs that it covers"),
        required=False,
        widget=forms.CheckboxSelectMultiple,
        help_text=_("Those that still need a test of their welds are ticked."),
    )
    file = forms.FileField(label=_("Its report"), required=False)
    groups = (
        ("", ("method", "tested_on", "result", "examiner", "reference", "file", "notes", "covers")),
        (_("For a hydrotest"), ("held_hours", "water_height_m")),
    )

    class Meta:
        model = OutageTest
        fields = ["method", "tested_on", "result", "examiner", "reference", "notes", "covers"]
        fields += ["held_hours", "water_height_m"]

    def __init__(self, *args: Any, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if "covers" in self.fields:
            self.fields["covers"].widget.attrs.pop("class", None)

    def prepare(self) -> None:
        opening = self.instance.opening
        work = work_in(opening.tank, period_of_opening(opening))
        if not work or self.initial.get("method") == OutageTest.Method.HYDROTEST:
            del self.fields["covers"]
            return
        covers: Any = self.fields["covers"]
        covers.choices = [(each.key, each.name) for each in work]
        self.initial["covers"] = [each.key for each in work if each.is_welded and not each.tested]


class SignatureForm(PageForm):
    records_sha256 = forms.CharField(widget=forms.HiddenInput, required=False)


class InspectorForm(SignatureForm):
    certificate = forms.ModelChoiceField(
        Certificate.objects.none(), label=_("Authorised inspector's certificate")
    )
    recommendations = forms.CharField(
        label=_("Recommendations"),
        max_length=5000,
        required=False,
        widget=forms.Textarea,
        help_text=_("For the next inspection, and for checks in service. They go in the report."),
    )


class ManagerForm(SignatureForm):
    language = ReportLanguageField(_("Language of the signed documents"))
    comment = forms.CharField(
        label=_("Comment"), max_length=2000, required=False, widget=forms.Textarea
    )
