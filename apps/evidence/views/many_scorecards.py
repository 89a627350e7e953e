"""The page on which the site-wide factors are scored once, and proposals accepted."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from django import forms
from django.core.paginator import Paginator
from django.http import HttpRequest, HttpResponse
from django.urls import reverse
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy, ngettext

from apps.analysis.services.queue import waiting_assessments
from apps.analysis.views.batches import BatchForm, tell
from apps.core.forms import style_fields
from apps.core.views import form_page, posted
from apps.sites.access import find, signed_in
from apps.sites.models import Role, Site

from ..filters import TankTagFilter
from ..forms import SCORES
from ..models import SPEEDING, Factor, FactorScore
from ..services import many_scorecards
from ..services.many_scorecards import ScoreRow
from ..services.proposals import PROPOSED_FACTORS
from ..services.scorecards import SHARED_FACTORS, site_wide_scores

TANKS_PER_PAGE = 100
OWN_FACTORS = tuple(factor for factor in Factor if factor not in SHARED_FACTORS)


class ScoreManyForm(BatchForm):
    replace_earlier = forms.BooleanField(
        label=gettext_lazy("Use these in place of the scores in brackets too"), required=False
    )

    def __init__(self, *args: Any, site_wide: Mapping[str, FactorScore]) -> None:
        self.site_wide = site_wide
        super().__init__(*args)

    def prepare(self) -> None:
        for factor in Factor:
            before, required = self.site_wide.get(factor), factor in SHARED_FACTORS
            self.fields[factor.value] = forms.TypedChoiceField(
                label=_("Score"),
                choices=SCORES,
                coerce=int,
                required=required,
                initial=before and before.score,
            )
            self.fields[f"{factor}_why"] = forms.CharField(
                label=_("Justification"),
                max_length=1000,
                widget=forms.Textarea,
                required=required,
                initial=before and before.justification,
            )

    def rows(self, factors: Sequence[Factor]) -> Iterator[dict[str, Any]]:
        for factor in factors:
            yield {
                "factor": factor,
                "speeds": factor in SPEEDING,
                "fields": [self[factor.value], self[f"{factor}_why"]],
                "earlier": self.site_wide.get(factor),
            }

    def scores(self) -> dict[str, tuple[int, str]]:
        data = self.cleaned_data
        typed = {name: (data[name] or 0, data[f"{name}_why"]) for name in Factor.values}
        return {name: pair for name, pair in typed.items() if any(pair)}


def _cells(row: ScoreRow) -> list[dict[str, Any]]:
    return [
        {"factor": each, "proposal": row.proposals.get(each), "earlier": row.earlier.get(each)}
        for each in OWN_FACTORS
    ]


def score_many(request: HttpRequest, pk: int) -> HttpResponse:
    site = find(request, Site, pk, Role.ENGINEER)
    filters = TankTagFilter(request.GET, many_scorecards.to_score(site))
    style_fields(filters.form)
    page = Paginator(filters.qs, TANKS_PER_PAGE).get_page(request.GET.get("page"))
    form = ScoreManyForm(*posted(request), site_wide=site_wide_scores(site))
    rows = many_scorecards.score_rows(site, list(page))
    ready = [row for row in rows if not row.set_apart]
    asked = [
        factor
        for factor in OWN_FACTORS
        if factor not in PROPOSED_FACTORS or any(factor not in row.proposals for row in ready)
    ]

    def save() -> str:
        outcome = many_scorecards.score_many(
            signed_in(request),
            site,
            form.cleaned_data["tank"],
            form.scores(),
            keep_earlier=not form.cleaned_data["replace_earlier"],
        )
        count = len(outcome.done)
        done = ngettext("%(count)d tank was scored.", "%(count)d tanks were scored.", count)
        here = tell(request, site, outcome, done)
        return here if outcome.left_out or page.has_next() else reverse("scorecard", args=[pk])

    context = {
        "site": site,
        "title": _("Score many tanks"),
        "back_url": reverse("scorecard", args=[pk]),
        "assessing": waiting_assessments(site),
        "filters": filters.form,
        "page": page,
        "factors": OWN_FACTORS,
        "speeding_count": len(SPEEDING),
        "slowing_count": len(OWN_FACTORS) - len(SPEEDING),
        "rows": [(row, _cells(row)) for row in ready],
        "apart": [row for row in rows if row.set_apart],
        "site_wide": form.rows(SHARED_FACTORS),
        "unproposed": form.rows(asked),
        "has_earlier": any(row.earlier for row in ready),
    }
    return form_page(request, form, save, context, template="evidence/score_many.html")
