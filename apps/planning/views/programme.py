from typing import Any

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.db.models import F, OuterRef, Subquery
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.utils.translation import gettext as _
from django.views.decorators.http import require_POST

from apps.core.numbers import rounded
from apps.core.tables import badge
from apps.core.units import unit_of
from apps.core.views import flash_refusal, form_page, list_page, posted
from apps.jobs.views import follow_url
from apps.sites.access import find, has_role, signed_in
from apps.sites.models import Role, Site

from ..charts.programme import timeline, yearly_charts
from ..forms import AdoptionForm
from ..models.programme import Programme, Slot
from ..services.programmes import records as programmes
from ..tables.programme import STATES, ProgrammeFilter, ProgrammeTable, SlotFilter, SlotTable, money

ROWS_SHOWN = 12


def _comparison(report: dict[str, Any]) -> list[tuple[str, list[str]]]:
    labels = {
        "outages": _("Outages"),
        "spend": _("Spend on outages and jobs"),
        "downtime_cost": _("Lost use of tanks"),
        "early_cost": _("Opening early"),
        "expected_loss": _("Expected loss"),
        "total_cost": _("Total cost"),
        "missed_dates": _("Dates missed"),
        "limits_broken": _("Limits broken"),
    }

    def shown(value: float) -> str:
        return money(value) if value < 10_000 else rounded(value, 4)

    plans = [report[name] for name in ("plan", "on_due_dates", "earliest_due_first")]
    return [(label, [shown(plan[name]) for plan in plans]) for name, label in labels.items()]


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
            rounded(row["risk_per_year"]),
            *(unit.number(row["least_capacity_m3"][name]) for name in products),
        ]
        for row in years
    ]
    return [f"{name} ({unit.symbol})" for name in products], rows


def _effect(programme: Programme) -> dict[str, Any] | None:
    """How it differs from the programme before, which is the effect of what was changed."""
    before = programme.site.programmes.filter(number__lt=programme.number).first()
    if before is None:
        return None
    earlier = before.slots.filter(tank=OuterRef("tank"), outage_number=OuterRef("outage_number"))
    slots: Any = programme.slots.filter(Slot.shown).annotate(
        was_on=Subquery(earlier.values("planned_on")[:1])
    )
    moved = slots.filter(recurring=False, was_on__isnull=False).exclude(planned_on=F("was_on"))
    own, other = programme.report["plan"], before.report["plan"]
    return {
        "before": before,
        "comparable": before.ends_on == programme.ends_on,
        "cost": f"{round(own['total_cost'] - other['total_cost']):+,}",
        "loss": f"{round(own['expected_loss'] - other['expected_loss']):+,}",
        "moved": moved.select_related("tank")[:ROWS_SHOWN],
        "moved_count": moved.count(),
    }


def _show(request: HttpRequest, programme: Programme) -> HttpResponse:
    site, report = programme.site, programme.report
    slots = programme.slots.filter(Slot.shown).select_related("tank__product")
    products, years = _years(report, site.units)
    stale: Any = (
        [] if programme.superseded_at else programmes.overtaken(programme)[: ROWS_SHOWN + 1]
    )
    context = {
        "site": site,
        "title": str(programme),
        "programme": programme,
        "state": badge(*STATES[programme.state]),
        "report": report,
        "in_force": site.programmes.in_force().first(),
        "latest": site.programmes.first(),
        "job": programmes.job_under_way(site),
        "stale": stale[:ROWS_SHOWN],
        "more_stale": len(stale) > ROWS_SHOWN,
        "on_measured_dates": slots.filter(on_measured_date=True).count(),
        "missed": slots.filter(missed=True).order_by("due_on")[:ROWS_SHOWN],
        "gap_percent": 100 * programme.gap,
        "effect": _effect(programme),
        "comparison": _comparison(report),
        "charts": yearly_charts(programme, site.units),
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


def history(request: HttpRequest, pk: int) -> HttpResponse:
    site = find(request, Site, pk)
    context = {
        "site": site,
        "title": _("All programmes"),
        "empty_text": _("Plan a programme on the Programme page, and it is kept here."),
    }
    rows = site.programmes.select_related("created_by").defer("report")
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
