"""The repair planner: ask for an interval, take away the list, record what was done."""

from collections.abc import Iterator
from typing import Any

from django import forms
from django.contrib import messages
from django.http import Http404, HttpRequest, HttpResponse
from django.urls import reverse
from django.utils import timezone
from django.utils.translation import gettext as _
from django.utils.translation import gettext_lazy

from apps.core.exports import CONTENT_TYPES, download, export_response
from apps.core.fields import Between, not_in_future
from apps.core.forms import PageForm
from apps.core.languages.middleware import report_language
from apps.core.languages.reader import reading
from apps.core.units import unit_of
from apps.core.views import form_page, posted
from apps.evidence.reports.crew.notes import patch_note, plate_note
from apps.jobs.models import Job, State
from apps.planning.services.costs import CostTable
from apps.sites.access import find, signed_in
from apps.sites.models import Role
from apps.tanks.models import ComponentKind, Repair, Tank
from apps.tanks.models.component import MAX_THICKNESS_MM
from apps.tanks.views.pages import find_tank, tank_context

from ..charts.forecast import repair_curve_chart
from ..charts.run_lengths import run_length_chart
from ..engine.assess.repairs.schema import ASSUMED_SPOT_MM, MAX_TARGET_YEARS, Plan, RepairPlanResult
from ..models.forecast import RepairPlan
from ..open_facts import fact_links, facts_behind_loss
from ..services.repair_plans import plan_subject, record_plan, request_plan

PLAN_NAMES = {
    "recommended": gettext_lazy("The plan"),
    "api653": gettext_lazy("By API 653 alone"),
    "forecast": gettext_lazy("By the forecast alone"),
}
MEASURE_NAMES = {
    "patches": gettext_lazy("Patches alone"),
    "lining": gettext_lazy("With a new lining"),
    "cathodic": gettext_lazy("With cathodic protection"),
    "lining_and_cathodic": gettext_lazy("With both"),
    "new_floor": gettext_lazy("A new floor, to its first inspection"),
}
SIDE_NAMES = {"soil": gettext_lazy("Soil"), "product": gettext_lazy("Product")}
PLATES_SHOWN = 300


class TargetForm(PageForm):
    target_years = forms.FloatField(
        label=gettext_lazy("Years to run from the last internal inspection"),
        min_value=1,
        max_value=MAX_TARGET_YEARS,
        initial=15,
    )
    lining = forms.ChoiceField(
        label=gettext_lazy("Lining to compare"),
        choices=[("reinforced", gettext_lazy("Reinforced")), ("thin", gettext_lazy("Thin film"))],
    )
    lining_life_years = forms.FloatField(
        label=gettext_lazy("Its life (years)"), min_value=1, max_value=50, initial=20
    )
    spot_mm = forms.FloatField(
        label=gettext_lazy("Width of an indication"),
        required=False,
        initial=ASSUMED_SPOT_MM,
        validators=[Between(1, 1000, "mm")],
    )


class RecordPlanForm(PageForm):
    which = forms.ChoiceField(label=gettext_lazy("What was repaired"))
    repaired_on = forms.DateField(
        label=gettext_lazy("Repaired"), validators=[not_in_future], initial=timezone.localdate
    )
    kind = forms.ChoiceField(
        label=gettext_lazy("How"),
        choices=[each for each in Repair.Kind.choices if each[0] != Repair.Kind.NEW_PLATE],
    )
    thickness_mm = forms.FloatField(
        label=gettext_lazy("Thickness of the patches"),
        required=False,
        validators=[Between(1, MAX_THICKNESS_MM, "mm")],
        help_text=gettext_lazy("A patch's own thickness limits the interval, so give it."),
    )
    plates_replaced = forms.BooleanField(
        label=gettext_lazy("The plates that the plan says to replace were replaced"),
        required=False,
        help_text=gettext_lazy("Otherwise they are recorded as repaired like the others."),
    )


def _plans(result: RepairPlanResult) -> dict[str, Plan]:
    return {key: plan for key in PLAN_NAMES if (plan := getattr(result, key))}


def _plates(result: RepairPlanResult) -> list[dict[str, Any]]:
    """The plan's plates, the most urgent first."""
    plates: dict[tuple[str, str], dict[str, Any]] = {}
    for each in result.indications[: result.recommended.repairs]:
        first = {"zone": ComponentKind(each.zone).label, "deepest": each, "count": 0}
        plates.setdefault((each.zone, each.plate), first)["count"] += 1
    for work in result.work.plates if result.work else ():
        plates[work.zone, work.plate]["work"] = work
    return list(plates.values())


def _described(result: RepairPlanResult) -> dict[str, Any]:
    priced = bool(result.curve[-1].cost)
    return {
        "plan": result,
        "chosen": result.recommended,
        "today": timezone.localdate(),
        "has_passed": result.recommended.due_on < timezone.localdate(),
        "thicknesses": [
            (ComponentKind(zone).label, thickness_mm)
            for zone, thickness_mm in (result.work.least_patch_mm if result.work else {}).items()
        ],
        "plans": [
            (PLAN_NAMES[key], plan, [(ComponentKind(t.zone).label, t) for t in plan.thresholds])
            for key, plan in _plans(result).items()
        ],
        "thresholds": [(ComponentKind(t.zone).label, t) for t in result.recommended.thresholds],
        "options": [(MEASURE_NAMES[option.measure], option) for option in result.options],
        "curve_charts": [
            repair_curve_chart(result, by_cost) for by_cost in (False, True)[: 1 + priced]
        ],
        "plates": _plates(result)[:PLATES_SHOWN],
    }


def _run_lengths(tank: Tank, result: RepairPlanResult) -> dict[str, Any]:
    runs = result.run_lengths
    if runs is None or runs.best is None:
        return {"runs": runs}
    return {
        "runs": runs,
        "run_chart": run_length_chart(runs, runs.best, result.currency),
        "run_is_longest": runs.longest_years < runs.best.years + 1,
        "run_at_target": next((c for c in runs.costs if c.years == result.target_years), None),
        "loss_facts": fact_links(tank, facts_behind_loss(tank.state.open_facts, runs.loss_basis)),
    }


def planner(request: HttpRequest, pk: int) -> HttpResponse:
    tank = find_tank(request, pk, Role.ENGINEER if request.method == "POST" else None)
    stored = RepairPlan.objects.filter(tank=tank).select_related("tank__state").first()
    job = Job.objects.filter(subject=plan_subject(tank)).order_by("id").last()
    wishes = job.arguments if job else {}
    form = TargetForm(*posted(request), initial=wishes, units=tank.site.units)
    context = tank_context(tank, _("Repair planner"), stored=stored, back_url=request.path)
    if job and job.state != State.DONE:
        context["job"] = job
    if stored:
        context |= _described(stored.result) | _run_lengths(tank, stored.result)

    def ask() -> str:
        outage = CostTable(tank.site).run_terms(tank)
        request_plan(signed_in(request), tank, outage=outage, **form.cleaned_data)
        return request.path

    return form_page(request, form, ask, context, template="analysis/repair_plan.html")


def _indication_rows(result: RepairPlanResult, units: str) -> Iterator[list[Any]]:
    mm, plans = unit_of("mm", units), _plans(result)
    lengths = (_("Loss"), _("Remaining thickness"), _("x on the plate"), _("y on the plate"))
    yield [
        *(_("Priority"), _("Zone"), _("Plate"), _("Side")),
        *(f"{name} ({mm.symbol})" for name in lengths),
        *(PLAN_NAMES[key] for key in plans),
    ]
    for rank, each in enumerate(result.indications, 1):
        lengths_mm = (each.loss_mm, each.thickness_mm, each.x_mm, each.y_mm)
        yield [
            *(rank, ComponentKind(each.zone).label, each.plate, SIDE_NAMES.get(each.side, "")),
            *(None if value is None else round(mm.from_si(value), 4) for value in lengths_mm),
            *(_("repair") if rank <= plan.repairs else "" for plan in plans.values()),
        ]


def _plate_rows(result: RepairPlanResult, units: str) -> Iterator[list[Any]]:
    mm = unit_of("mm", units)
    lengths = (f"{name} ({mm.symbol})" for name in (_("Deepest loss"), _("Remaining thickness")))
    yield [_("Zone"), _("Plate"), _("Indications"), *lengths]
    for plate in _plates(result):
        deepest = plate["deepest"]
        depths = (round(mm.from_si(value), 4) for value in (deepest.loss_mm, deepest.thickness_mm))
        yield [plate["zone"], deepest.plate, plate["count"], *depths]


def _patch_rows(result: RepairPlanResult, units: str) -> Iterator[list[Any]]:
    mm = unit_of("mm", units)
    lengths = (_("From x"), _("From y"), _("Size in x"), _("Size in y"), _("Thickness, at least"))
    headers = (f"{name} ({mm.symbol})" for name in lengths)
    yield [_("Zone"), _("Plate"), _("Patch"), *headers, _("Indications"), _("Notes")]
    for plate in result.work.plates if result.work else ():
        place = (ComponentKind(plate.zone).label, plate.plate)
        for patch in plate.patches:
            sizes_mm = (
                patch.x_mm,
                patch.y_mm,
                patch.width_mm,
                patch.length_mm,
                plate.least_patch_mm,
            )
            sizes = (None if value is None else round(mm.from_si(value), 3) for value in sizes_mm)
            yield [*place, patch.number, *sizes, len(patch.covers), patch_note(plate, patch)]
        if note := plate_note(plate, units):
            yield [*place, *[None] * 6, len(plate.covers), note]


def crew_plan_file(request: HttpRequest, stored: RepairPlan) -> HttpResponse:
    # Imported late: it brings in matplotlib.
    from apps.evidence.reports.crew.report import crew_plan_pdf

    with reading(report_language(request)):
        name = _("%s floor repairs.pdf") % stored.tank
        return download(crew_plan_pdf(stored), name, "application/pdf")


def export(request: HttpRequest, pk: int) -> HttpResponse:
    stored = find(request, RepairPlan, pk)
    extension, by_plate = request.GET.get("export", "xlsx"), "plates" in request.GET
    if extension == "pdf":
        return crew_plan_file(request, stored)
    if extension not in CONTENT_TYPES:
        raise Http404
    if "patches" in request.GET:
        patches = _patch_rows(stored.result, stored.tank.site.units)
        return export_response(patches, _("%s patches") % stored.tank, extension)
    rows = (_plate_rows if by_plate else _indication_rows)(stored.result, stored.tank.site.units)
    name = _("%s plates to repair") if by_plate else _("%s indications to repair")
    return export_response(rows, name % stored.tank, extension)


def _warn_of_thin_patches(request: HttpRequest, stored: RepairPlan, given: dict[str, Any]) -> None:
    work = stored.result.work
    needed_mm = max(work.least_patch_mm.values(), default=0) if work else 0
    if given["kind"] == Repair.Kind.PATCH and (given["thickness_mm"] or needed_mm) < needed_mm:
        text = _("The plan needed patches of %s. Thinner ones may bring the date forward.")
        messages.warning(request, text % unit_of("mm", stored.tank.site.units).show(needed_mm))


def record(request: HttpRequest, pk: int) -> HttpResponse:
    stored = find(request, RepairPlan, pk, Role.ENGINEER)
    tank = stored.tank
    form = RecordPlanForm(*posted(request), units=tank.site.units)
    if not (stored.result.work and stored.result.work.replaced):
        del form.fields["plates_replaced"]
    field: Any = form.fields["which"]
    label = _("%(name)s: %(count)d indications")
    field.choices = [
        (key, label % {"name": PLAN_NAMES[key], "count": plan.repairs})
        for key, plan in _plans(stored.result).items()
        if plan.repairs
    ]
    context = tank_context(
        tank,
        _("Record the planned repairs"),
        intro=_(
            "Do this only once the work is done. It records a repair for each plate, and the "
            "tank is assessed again. One that was not done can be removed under Repairs."
        ),
        submit_label=_("Record the repairs"),
        back_url=reverse("repair-plan", args=[tank.pk]),
    )

    def save() -> str:
        repairs = record_plan(signed_in(request), stored, **form.cleaned_data)
        messages.success(request, _("Repairs recorded: %d.") % len(repairs))
        _warn_of_thin_patches(request, stored, form.cleaned_data)
        return tank.get_absolute_url()

    return form_page(request, form, save, context)
