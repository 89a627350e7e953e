from collections.abc import Iterator, Mapping
from typing import Any

from django import forms
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from apps.core.fields import not_in_future
from apps.core.forms import PageForm, RecordForm, names_in
from apps.core.languages.fields import ReportLanguageField
from apps.core.messages import render
from apps.sites.models import Site
from apps.tanks.models import Tank

from .models import AuditNote, Document, Factor, FactorScore, ScoreBands
from .services.proposals import Proposal

SCORES = [("", "—"), *((score, str(score)) for score in (1, 2, 3, 4))]


class ScorecardForm(PageForm):
    """Each factor starts from what the records propose, or else from its earlier score."""

    scored_on = forms.DateField(
        label=_("Scored"), initial=timezone.localdate, validators=[not_in_future]
    )

    def __init__(
        self,
        *args: Any,
        proposals: Mapping[Factor, Proposal],
        earlier: Mapping[str, FactorScore],
        units: str,
    ) -> None:
        self.proposals, self.earlier, self.units = proposals, earlier, units
        super().__init__(*args, units=units)

    def prepare(self) -> None:
        self.fields["scored_on"].widget.attrs["max"] = timezone.localdate().isoformat()
        for factor in Factor:
            score, why = None, ""
            if proposal := self.proposals.get(factor):
                score, why = proposal.score, render(proposal.reason, self.units)
            elif before := self.earlier.get(factor):
                score, why = before.score, before.justification
            self.fields[factor.value] = forms.TypedChoiceField(
                label=_("Score"), choices=SCORES, coerce=int, initial=score
            )
            self.fields[f"{factor}_why"] = forms.CharField(
                label=_("Justification"), max_length=1000, widget=forms.Textarea, initial=why
            )

    def rows(self, factors: tuple[Factor, ...]) -> Iterator[dict[str, Any]]:
        for factor in factors:
            yield {
                "factor": factor,
                "fields": [self[factor.value], self[f"{factor}_why"]],
                "proposal": self.proposals.get(factor),
                "earlier": self.earlier.get(factor),
            }

    def scores(self) -> dict[str, tuple[int, str]]:
        data = self.cleaned_data
        return {name: (data[name], data[f"{name}_why"]) for name in Factor.values}


BAND_GROUPS = (
    (_("Age"), ScoreBands.SCALES[Factor.AGE]),
    (
        _("Damage: the 90 % pit depth, as a share of the critical depth"),
        ScoreBands.SCALES[Factor.DAMAGE],
    ),
    (_("Mechanisms: the fastest corrosion"), ScoreBands.SCALES[Factor.MECHANISMS]),
    (_("Inspection results: the shortest remaining life"), ScoreBands.SCALES[Factor.RESULTS]),
    (_("Index"), ("index_watch_from", "index_good_from")),
)


class BandsForm(RecordForm):
    groups = BAND_GROUPS

    class Meta:
        model = ScoreBands
        fields = names_in(BAND_GROUPS)


class TagField(forms.CharField):
    """A tank by its tag: a list to choose from could hold thousands."""

    def __init__(self, site: Site, help_text: Any) -> None:
        self.site = site
        super().__init__(label=_("Tank's tag"), required=False, max_length=40, help_text=help_text)

    def clean(self, value: Any) -> Tank | None:
        tag = super().clean(value)
        tank = self.site.tanks.filter(tag__iexact=tag).first()
        if tag and tank is None:
            raise forms.ValidationError(_("This site has no tank with that tag."))
        return tank


class NoteForm(RecordForm):
    class Meta:
        model = AuditNote
        fields = ["subject", "tank", "text"]

    def prepare(self) -> None:
        self.fields["tank"] = TagField(self.instance.site, _("Empty: the whole site."))


class AnswerForm(PageForm):
    answer = forms.CharField(label=_("Answer"), max_length=5000, widget=forms.Textarea)
    close = forms.BooleanField(label=_("Close the note"), required=False)
    seen_revision = forms.IntegerField(widget=forms.HiddenInput, required=False, min_value=0)


class DocumentForm(RecordForm):
    file = forms.FileField(label=_("File"), required=False)

    class Meta:
        model = Document
        fields = ["kind", "tank", "title", "kept_at"]

    def prepare(self) -> None:
        hint = _("Empty for a safety report, operating manual, unit costs or report of a visit.")
        self.fields["tank"] = TagField(self.instance.site, hint)


class PackForm(PageForm):
    as_of = forms.DateField(
        label=_("As of"),
        initial=timezone.localdate,
        help_text=_("The records as they stood at the end of that day."),
    )
    language = ReportLanguageField()


class DeletePackForm(PageForm):
    reason = forms.CharField(label=_("Reason"), max_length=500)


class DeleteOldPacksForm(DeletePackForm):
    field_order = ["made_before"]

    made_before = forms.DateField(
        label=_("Made before"), help_text=_("Every pack that was made before this day is deleted.")
    )
