"""Forms for findings, in-service tests, certificates and checklists."""

from collections.abc import Iterator
from typing import Any

from django import forms
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from apps.core.forms import PageForm, RecordForm
from apps.core.languages.formats import localize
from apps.sites.models import User

from ..checklist_items import ITEMS, SECTIONS
from ..models.certificates import Certificate
from ..models.checklists import Checklist, Verdict
from ..models.findings import LEAK_CHECKS, Finding, Severity
from ..models.in_service import InServiceTest
from ..services.checklists import Answer, items_of, standing_findings


class FindingForm(RecordForm):
    groups = (
        (_("What was found"), ["location", "severity", "found_on", "description", "floor_leak"]),
        (_("Evidence"), ["inspection", "file"]),
        (_("What to do"), ["proposed_repair", "due_on"]),
    )

    file = forms.FileField(
        label=_("Photo"), required=False, help_text=_("More can be attached afterwards.")
    )

    class Meta:
        model = Finding
        fields = [
            "location",
            "severity",
            "found_on",
            "description",
            "floor_leak",
            "inspection",
            "proposed_repair",
            "due_on",
        ]

    def prepare(self) -> None:
        inspections = self.instance.tank.inspections
        own = inspections.filter(pk=self.instance.inspection_id)
        self.limit_choices("inspection", inspections.published() | own)


class ClosureForm(PageForm):
    closed_on = forms.DateField(label=pgettext_lazy("date", "Closed"), initial=timezone.localdate)
    closure_note = forms.CharField(label=_("What was done"), max_length=2000, widget=forms.Textarea)
    closure_evidence = forms.CharField(
        label=_("Evidence"),
        max_length=300,
        required=False,
        help_text=_("The repair record, test or report that shows it, with its number."),
    )
    file = forms.FileField(label=_("Report or photo"), required=False)

    def __init__(self, *args: Any, needs_evidence: bool = False, **kwargs: Any) -> None:
        self.needs_evidence = needs_evidence
        super().__init__(*args, **kwargs)

    def clean(self) -> None:
        super().clean()
        given = self.cleaned_data
        if self.needs_evidence and not (given.get("closure_evidence") or given.get("file")):
            text = _("A critical finding is closed with its evidence. Name it, or attach it.")
            self.add_error("closure_evidence", text)


class InServiceTestForm(RecordForm):
    file = forms.FileField(label=_("Report"), required=False)

    class Meta:
        model = InServiceTest
        fields = ["method", "tested_on", "outcome", "tested_by", "notes"]


class CertificateForm(RecordForm):
    file = forms.FileField(label=_("Scan"), required=False)

    class Meta:
        model = Certificate
        fields = ["holder", "kind", "scope", "number", "issuer", "valid_from", "expires_on", "user"]

    def prepare(self) -> None:
        members = User.objects.filter(pk__in=self.instance.site.memberships.values("user"))
        self.limit_choices("user", members | User.objects.filter(pk=self.instance.user_id))


class CertificatesField(forms.ModelMultipleChoiceField):
    widget = forms.CheckboxSelectMultiple

    def label_from_instance(self, obj: Any) -> str:
        names = {"who": obj, "first": localize(obj.valid_from), "last": localize(obj.expires_on)}
        return _("%(who)s (%(first)s to %(last)s)") % names


class CrewForm(PageForm):
    certificates = CertificatesField(
        Certificate.objects.none(), label=_("Who took part"), required=False
    )


class ChecklistForm(PageForm):
    seen_revision = forms.IntegerField(widget=forms.HiddenInput, required=False, min_value=0)

    def __init__(self, *args: Any, checklist: Checklist, **kwargs: Any) -> None:
        self.checklist, self.items = checklist, items_of(checklist)
        self.standing = standing_findings(checklist.inspection)
        super().__init__(*args, **kwargs)

    def prepare(self) -> None:
        self.initial["seen_revision"] = self.checklist.revision
        for item in self.items:
            self.fields[item.key] = forms.ChoiceField(
                label=item.place,
                choices=Verdict.choices,
                widget=forms.RadioSelect,
                required=False,
                initial=self.checklist.answers.get(item.key, {}).get("verdict"),
            )
            self.fields[f"{item.key}_note"] = forms.CharField(
                label=_("What is wrong, and where"), max_length=5000, required=False
            )
            self.fields[f"{item.key}_severity"] = forms.ChoiceField(
                label=_("Severity"),
                choices=Severity.choices,
                initial=Severity.HIGH if item.key in LEAK_CHECKS else Severity.MEDIUM,
                required=False,
            )

    def sections(self) -> Iterator[tuple[Any, list[dict[str, Any]]]]:
        for title, items in SECTIONS:
            rows = [
                {
                    "item": item,
                    "verdict": self[item.key],
                    "details": [self[f"{item.key}_note"], self[f"{item.key}_severity"]],
                    "standing": self.standing.get(item.key),
                }
                for item in self.items
                if ITEMS[item.key] in items
            ]
            if rows:
                yield title, rows

    def answers(self) -> dict[str, Answer]:
        given = self.cleaned_data
        return {
            key: Answer(
                given[key], given[f"{key}_note"], given[f"{key}_severity"] or Severity.MEDIUM
            )
            for key in (item.key for item in self.items)
            if given[key]
        }


class RoundForm(ChecklistForm):
    inspected_on = forms.DateField(label=_("Day"), initial=timezone.localdate)
    made_by = forms.CharField(label=_("Made by"), max_length=100, required=False)
