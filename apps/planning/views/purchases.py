"""What to buy: a tank's ranking, and a site's best set within a sum."""

import re
from collections import Counter
from typing import Any

from django import forms
from django.contrib import messages
from django.core.exceptions import ValidationError
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.utils import timezone
from django.utils.translation import gettext_lazy as _
from django_tables2 import RequestConfig

from apps.analysis.open_facts import fact_links
from apps.core.exports import CONTENT_TYPES, export_response
from apps.core.forms import PageForm
from apps.core.views import ROWS_PER_PAGE, FixedPageSize, flash_refusal
from apps.jobs.models import Job, State
from apps.sites.access import find, signed_in
from apps.sites.models import Role, Site
from apps.tanks.models import Tank
from apps.tanks.views.pages import find_tank, tank_context

from ..models.advice import Measure
from ..models.limits import MAX_MONEY
from ..services.purchases import records
from ..services.purchases.verdicts import TankVerdict, Verdict, select, tank_verdicts
from ..tables.purchases import PurchaseTable, SitePurchaseTable, choice_of, purchase_row, site_rows

TITLE = _("What to buy")
YEARS_AHEAD = 10
REASONS = {
    "has_it": _("the tank has it already"),
    "found_sooner": _("a leak would be found as soon without it"),
    "harmless": _("a leak of this product needs no clean-up"),
    "stainless": _("the floor is of stainless steel"),
    "shielded": _("a barrier or a slab would keep the current from the floor"),
    "too_hot": _("the product is too hot for a usual lining"),
    "excluded": _("it does not go with what is accepted"),
}
CHOICE = re.compile(r"([0-9]{1,18}):([a-z_,]{1,100})")


class SelectionForm(PageForm):
    budget = forms.FloatField(
        label=_("Sum to spend"), min_value=0, max_value=MAX_MONEY, required=False
    )
    until_year = forms.IntegerField(
        label=_("Outages up to the year"), min_value=2000, max_value=2199, required=False
    )
    with_api581 = forms.TypedChoiceField(
        label=_("Buy for"),
        choices=[("", _("Floors with a forecast")), ("yes", _("Also by API 581"))],
        coerce=bool,
        required=False,
    )
    q = forms.CharField(label=_("Search"), max_length=200, required=False)
    verdict = forms.ChoiceField(
        label=_("Advice"), choices=[("", _("All")), *Verdict.choices], required=False
    )

    def keeps(self, row: dict[str, Any]) -> bool:
        asked = self.cleaned_data
        words = f"{row['tank'].tag} {row['product']} {row['measures']}"
        return asked["q"].casefold() in words.casefold() and asked["verdict"] in (
            "",
            row["verdict"],
        )


def _act(request: HttpRequest, site: Site, tank: Tank | None = None) -> HttpResponse:
    """Accepts the posted choices, or with none works the advice out."""
    actor = signed_in(request)
    try:
        if choices := request.POST.getlist("accept"):
            matches = filter(None, map(CHOICE.fullmatch, choices))
            jobs = records.accept(actor, site, {int(m[1]): m[2].split(",") for m in matches})
            messages.success(request, _("Jobs added to the next outage: %d.") % len(jobs))
        else:
            records.request_advice(actor, site, tank)
    except ValidationError as error:
        flash_refusal(request, error, site.units)
    return redirect(request.get_full_path())


def _unfinished_job(site: Site, tank: Tank | None = None) -> Job | None:
    job = Job.objects.filter(subject=records.advice_subject(site, tank)).order_by("id").last()
    return job if job and job.state != State.DONE else None


def _not_offered(of_tank: TankVerdict) -> list[tuple[str, Any]]:
    if of_tank.advice is None or of_tank.advice.lacks:
        return []
    listed = {each.measures[0] for each in of_tank.singles}
    listed_or_taken = {*listed, *(job.measure for job in of_tank.accepted)}
    reasons = {str(measure): reason for measure, reason in of_tank.advice.not_offered.items()}
    return [
        (str(measure.label), REASONS[reasons.get(measure, "excluded")])
        for measure in Measure
        if measure not in listed_or_taken
    ]


def tank_purchases(request: HttpRequest, pk: int) -> HttpResponse:
    tank = find_tank(request, pk, Role.ENGINEER if request.method == "POST" else None)
    site = tank.site
    if request.method == "POST":
        return _act(request, site, tank)
    context = tank_context(tank, TITLE, job=_unfinished_job(site, tank))
    for of_tank in tank_verdicts(site, [pk]):
        best = of_tank.best
        ranked = [each for each in of_tank.purchases if each in of_tank.singles or each == best]
        rows = [purchase_row(of_tank, each, site.units) for each in ranked]
        table = PurchaseTable(rows, units=site.units)
        RequestConfig(request, paginate=False).configure(table)
        if (extension := request.GET.get("export")) in CONTENT_TYPES:
            return export_response(table.as_values(), f"{tank} {TITLE}", extension)
        context |= {
            "of_tank": of_tank,
            "advice": of_tank.advice,
            "best": purchase_row(of_tank, best, site.units),
            "table": table,
            "facts": fact_links(tank, of_tank.open_facts),
            "not_offered": _not_offered(of_tank),
            "has_placeholders": any(row["placeholder"] for row in rows),
            "discount_percent": 100 * of_tank.terms.outage.discount_rate,
        }
    return render(request, "planning/tank_purchases.html", context)


def site_purchases(request: HttpRequest, pk: int) -> HttpResponse:
    if request.method == "POST":
        return _act(request, find(request, Site, pk, Role.ENGINEER))
    site = find(request, Site, pk)
    query = request.GET.copy()
    query.setdefault("until_year", str(timezone.localdate().year + YEARS_AHEAD))
    filters = SelectionForm(query)
    filters.fields["budget"].label = f"{filters.fields['budget'].label} ({site.policy.currency})"
    context: dict[str, Any] = {"site": site, "title": TITLE, "job": _unfinished_job(site)}
    rows = []
    if filters.is_valid():
        asked = filters.cleaned_data
        selection = select(site, asked["budget"], asked["until_year"], bool(asked["with_api581"]))
        rows = list(filter(filters.keeps, site_rows(selection.lines, site.units)))
        context |= {
            "selection": selection,
            "counts": dict(Counter(line.verdict.value for line in selection.lines)),
            "choices": [choice_of(*each) for each in selection.bought],
        }
    table = SitePurchaseTable(rows, units=site.units)
    if (extension := request.GET.get("export")) in CONTENT_TYPES and filters.is_valid():
        RequestConfig(request, paginate=False).configure(table)
        return export_response(table.as_values(), str(TITLE), extension)
    FixedPageSize(request, paginate={"per_page": ROWS_PER_PAGE}).configure(table)
    context |= {"table": table, "filters": filters}
    return render(request, "planning/purchases.html", context)
