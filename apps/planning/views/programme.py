from typing import Any

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.db.models import BooleanField, ExpressionWrapper, Q
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from apps.core.languages.formats import number
from apps.core.numbers import rounded
from apps.core.tables import badge
from apps.core.units import unit_of
from apps.core.views import flash_refusal, form_page, list_page, posted
from apps.jobs.views import follow_url
from apps.sites.access import find, has_role, signed_in
from apps.sites.models import Role, Site
from apps.tanks.models import Status

from ..charts.programme import risk_title, timeline, yearly_charts
from ..forms import AdoptionForm
from ..models.programme import Programme, Slot
from ..services.programmes import records as programmes
from ..services.programmes.budget import Budget, budgets_of
from ..services.programmes.moves import moves
from ..services.programmes.staleness import changes_in_words
from ..tables.programme import STATES, ProgrammeFilter, ProgrammeTable, SlotFilter, SlotTable, money
from ..tables.years import HOLDS_M3, KINDS, TankYearsFilter, budget_lines, tank_years_table

ROWS_SHOWN = 12


def _comparison(report: dict[str, Any]) -> list[tuple[str, list[str]]]:
    labels = {
        "outages": _("Outages"),
        "spend": _("Spend on outages and jobs"),
        "downtime_cost": _("Lost use of tanks"),
        "early_cost": _("Early outages"),
        "expected_loss": _("Expected loss"),
        "discount": _("Less discounting"),
        "total_cost": _("Cost of outages"),
        "missed_dates": _("Dates missed"),
        "limits_broken": _("Limits broken"),
    }
    if not report.get("opens_early_for_risk", True):
        del labels["expected_loss"]
    if not report.get("discount_rate"):
        del labels["discount"]

    def shown(plan: dict[str, Any], name: str) -> str:
        value = plan[name]
        if name == "downtime_cost" and plan["outages"] and not value:
            return _("not assessed")
        return money(value) if value < 10_000 else rounded(value, 4)

    plans = [report[name] for name in ("plan", "on_due_dates", "earliest_due_first")]
    return [(label, [shown(plan, name) for plan in plans]) for name, label in labels.items()]


def _years(report: dict[str, Any], units: str) -> tuple[list[str], list[list[str]]]:
    unit, years = unit_of("m3", units), report["plan"]["years"]
    products = sorted(years[0]["least_capacity_m3"])
    rows = [
        [
            str(row["year"]),
            str(row["outages"]),
            str(row["most_tanks_out"]),
            money(row["spend"]),
            "—" if row["budget"] is None else money(row["budget"]),
            *([rounded(row["risk_per_year"])] if risk_title(report) else []),
            *(unit.number(row["least_capacity_m3"][name]) for name in products),
        ]
        for row in years
    ]
    return [f"{name} ({unit.symbol})" for name in products], rows


def _terms(programme: Programme) -> tuple[Any, ...]:
    """Total costs compare only where these agree."""
    names = ("currency", "opens_early_for_risk", "discount_rate")
    return programme.ends_on, *map(programme.report.get, names)


def _effect(programme: Programme) -> dict[str, Any] | None:
    """How it differs from the programme before, which is the effect of what was changed."""
    before = programme.site.programmes.filter(number__lt=programme.number).first()
    if before is None:
        return None
    moved = moves(before, programme)
    own, other = programme.report["plan"], before.report["plan"]
    return {
        "before": before,
        "comparable": _terms(before) == _terms(programme),
        "cost": number(round(own["total_cost"] - other["total_cost"]), "+,"),
        "loss": number(round(own["expected_loss"] - other["expected_loss"]), "+,"),
        "moved": moved[:ROWS_SHOWN],
        "moved_count": len(moved),
    }


def _shared_context(programme: Programme, budget: Budget) -> dict[str, Any]:
    """What both pages of a programme show: why it is stale, and its budget."""
    current = not programme.superseded_at
    stale = list(programmes.overtaken(programme)[: ROWS_SHOWN + 1]) if current else []
    lines = [
        (name, label, ["—" if value is None else money(value) for value in values])
        for name, label, values in budget_lines(budget)
    ]
    return {
        "site": programme.site,
        "programme": programme,
        "stale": stale[:ROWS_SHOWN],
        "more_stale": len(stale) > ROWS_SHOWN,
        "changes": changes_in_words(programme) if current else [],
        "budget": budget,
        "budget_lines": lines,
        "years_over": [str(each.year) for each in budget.years if each.over_limit],
    }


def _name(programme: Programme, context: dict[str, Any]) -> str:
    """With its state, for an export, which leaves the page's badges behind."""
    marks = [str(STATES[programme.state][0])]
    if context["stale"] or context["changes"]:
        marks.append(_("Needs review"))
    return f"{programme} ({', '.join(marks)})"


def _show(request: HttpRequest, programme: Programme) -> HttpResponse:
    site, report = programme.site, programme.report
    slots = programme.slots.filter(Slot.shown).select_related("tank__product")
    products, years = _years(report, site.units)
    [budget] = budgets_of([programme])
    shared = _shared_context(programme, budget)
    context = {
        **shared,
        "title": _name(programme, shared) if "export" in request.GET else str(programme),
        "state": badge(*STATES[programme.state]),
        "dearest_year": max(budget.years, key=lambda each: each.total),
        "discount_percent": 100 * report.get("discount_rate", 0),
        "risk_title": risk_title(report),
        "report": report,
        "in_force": site.programmes.in_force().first(),
        "latest": site.programmes.first(),
        "job": programmes.job_under_way(site),
        "on_measured_dates": slots.filter(on_measured_date=True).count(),
        "missed": slots.filter(missed=True).order_by("due_on")[:ROWS_SHOWN],
        "gap_percent": 100 * programme.gap,
        "effect": _effect(programme),
        "comparison": _comparison(report),
        "charts": yearly_charts(programme, site.units, budget),
        "products": products,
        "years": years,
        "empty_text": _("No internal inspection falls due in these years."),
    }
    return list_page(
        request,
        slots,
        SlotTable,
        SlotFilter,
        context,
        template="planning/programme.html",
        can_edit=has_role(request.user, site, Role.ENGINEER),
        more_context=lambda shown: {"timeline": timeline(programme, shown)},
    )


def latest(request: HttpRequest, pk: int) -> HttpResponse:
    """The adopted programme, or else the last draft."""
    site = find(request, Site, pk)
    if programme := site.programmes.in_force().first() or site.programmes.first():
        return _show(request, programme)
    context = {"site": site, "title": _("Programme"), "job": programmes.job_under_way(site)}
    return render(request, "planning/programme_none.html", context)


def detail(request: HttpRequest, pk: int) -> HttpResponse:
    return _show(request, find(request, Programme, pk))


def tank_years(request: HttpRequest, pk: int) -> HttpResponse:
    programme = find(request, Programme, pk)
    [budget] = budgets_of([programme])
    shared = _shared_context(programme, budget)
    name = _name(programme, shared)
    context = {
        **shared,
        "title": _("%(programme)s by tank and year") % {"programme": name},
        "actions": [(str(programme), programme.get_absolute_url())],
        "legend": KINDS.values(),
        "empty_text": _("This site has no tank to plan. Add one first."),
    }
    planned = Q(pk__in=programme.slots.values("tank")) | Q(
        pk__in=programme.other_work.values("tank")
    )
    tanks = programme.site.tanks.filter(planned | ~Q(status=Status.RETIRED))
    return list_page(
        request,
        tanks.select_related("product").annotate(holds_m3=HOLDS_M3).order_by("tag_key"),
        tank_years_table(budget, " ".join([f"{name}.", *shared["changes"]])),
        TankYearsFilter,
        context,
        template="planning/programme_years.html",
    )


def history(request: HttpRequest, pk: int) -> HttpResponse:
    site = find(request, Site, pk)
    context = {
        "site": site,
        "title": _("All programmes"),
        "empty_text": _("Plan a programme on the Programme page, and it is kept here."),
    }
    rows = site.programmes.select_related("created_by").defer("report", "planned_from")
    stale = Q(pk__in=programmes.stale_ids(site))
    rows = rows.annotate(stale=ExpressionWrapper(stale, BooleanField()))
    return list_page(request, rows, ProgrammeTable, ProgrammeFilter, context)


def plan_again(request: HttpRequest, site: Site) -> str:
    """Queues a draft, and gives the page to go to."""
    try:
        return follow_url(programmes.request_programme(signed_in(request), site))
    except ValidationError as error:
        flash_refusal(request, error, site.units)
        return reverse("programme", args=[site.pk])


@require_POST
def plan(request: HttpRequest, pk: int) -> HttpResponse:
    return redirect(plan_again(request, find(request, Site, pk, Role.ENGINEER)))


def adopt(request: HttpRequest, pk: int) -> HttpResponse:
    programme = find(request, Programme, pk, Role.MANAGER)
    form = AdoptionForm(*posted(request))
    intro = _("Its days become the planned days of the work list. No due date moves.")
    if programmes.needs_a_note(programme):
        form.fields["note"].required = True
        intro += " " + _(
            "It misses dates or breaks limits: say what will be done about that. A tank that is "
            "planned late becomes overdue unless a deferral is approved."
        )

    def save() -> str:
        programmes.adopt_programme(signed_in(request), programme, form.cleaned_data["note"])
        messages.success(request, _("%(programme)s is adopted.") % {"programme": programme})
        return reverse("programme", args=[programme.site_id])

    context = {
        "site": programme.site,
        "title": _("Adopt programme %(number)s") % {"number": programme.number},
        "intro": intro,
        "submit_label": _("Adopt"),
        "back_url": programme.get_absolute_url(),
    }
    return form_page(request, form, save, context)
