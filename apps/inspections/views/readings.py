"""Pages for the two kinds of reading, which differ only in what `ReadingPages` names."""

import copy
from dataclasses import dataclass
from typing import Any

from django.db.models import F
from django.http import HttpRequest, HttpResponse
from django.urls import URLPattern, path, reverse
from django.utils.translation import gettext_lazy as _

from apps.core.forms import PageForm
from apps.core.languages.formats import localize
from apps.core.units import unit_of
from apps.core.views import form_page, list_page, posted
from apps.sites.access import find, has_role, signed_in
from apps.sites.models import Role
from apps.tanks.models import FLOOR_ZONES, ComponentKind
from apps.tanks.views.pages import tank_context

from .. import filters, tables
from ..forms import inspections as forms
from ..models import FloorReading, Inspection, ThicknessReading
from ..services.inspections import add_readings, exclude_reading, restore_reading


@dataclass(frozen=True)
class ReadingPages:
    name: str
    title: Any
    model: Any
    value_field: str
    worst_first: Any
    component_kinds: tuple[str, ...]
    form: Any
    table: Any
    filters: Any

    def _list_url(self, inspection: Inspection) -> str:
        return reverse(f"{self.name}s", args=[inspection.pk])

    def listing(self, request: HttpRequest, pk: int) -> HttpResponse:
        inspection = find(request, Inspection, pk)
        site = inspection.tank.site
        may_add = has_role(request.user, site, Role.INSPECTOR) and not inspection.withdrawn
        add = (_("Add a reading"), reverse(f"{self.name}-add", args=[pk]))
        context = tank_context(
            inspection.tank,
            f"{self.title}, {localize(inspection.inspected_on)}",
            actions=[*([add] if may_add else []), (_("Inspection"), inspection.get_absolute_url())],
            empty_text=_("This inspection has no such readings yet."),
        )
        readings = self.model.objects.filter(inspection=inspection).order_by(self.worst_first, "pk")
        readings = readings.prefetch_related("inspection__source_tables__file")
        return list_page(
            request,
            readings.select_related("component", "exclusion"),
            self.table,
            self.filters,
            context,
            can_edit=has_role(request.user, site, Role.ENGINEER),
        )

    def add(self, request: HttpRequest, pk: int) -> HttpResponse:
        inspection = find(request, Inspection, pk, Role.INSPECTOR)
        tank = inspection.tank
        form = self.form(*posted(request), units=tank.site.units)
        components = tank.components.in_service(inspection.inspected_on)
        form.limit_choices("component", components.filter(kind__in=self.component_kinds))
        return form_page(
            request,
            form,
            lambda: add_readings(signed_in(request), inspection, [form.instance]),
            tank_context(tank, str(_("Add a reading")), back_url=self._list_url(inspection)),
        )

    def edit(self, request: HttpRequest, pk: int) -> HttpResponse:
        reading = find(request, self.model, pk, Role.ENGINEER)
        actor, tank = signed_in(request), reading.inspection.tank
        context = tank_context(tank, str(reading), back_url=self._list_url(reading.inspection))
        if exclusion := getattr(reading, "exclusion", None):
            context["intro"] = _("Excluded because: %(reason)s") % {"reason": exclusion.reason}
            context["submit_label"] = _("Count it again")
            confirmation = PageForm(*posted(request))
            return form_page(
                request, confirmation, lambda: restore_reading(actor, exclusion), context
            )

        form = forms.ExclusionForm(*posted(request), units=tank.site.units)

        def save() -> None:
            correction = None
            if (value_mm := form.cleaned_data["correction_mm"]) is not None:
                correction = copy.copy(reading)
                correction.pk, correction.source_row, correction.flags = None, None, 0
                correction._state.adding = True
                setattr(correction, self.value_field, value_mm)
            exclude_reading(actor, reading, form.cleaned_data["reason"], correction)

        quantity = self.model._meta.get_field(self.value_field).verbose_name
        stored_mm = getattr(reading, self.value_field)
        shown = unit_of("mm", tank.site.units).show
        context["intro"] = _(
            "Its %(quantity)s is %(value)s. Once excluded it stays on record, but no longer "
            "counts. Give the right value, if you know it, as a %(quantity)s too."
        ) % {
            "quantity": quantity,
            "value": _("not reported") if stored_mm is None else shown(stored_mm),
        }
        context["submit_label"] = _("Exclude")
        return form_page(request, form, save, context)

    def urls(self) -> list[URLPattern]:
        name = self.name
        return [
            path(f"inspections/<int:pk>/{name}s/", self.listing, name=f"{name}s"),
            path(f"inspections/<int:pk>/{name}s/add/", self.add, name=f"{name}-add"),
            path(f"{name}s/<int:pk>/edit/", self.edit, name=f"{name}-edit"),
        ]


floor = ReadingPages(
    name="floor-reading",
    title=_("Floor readings"),
    model=FloorReading,
    value_field="loss_mm",
    worst_first=F("loss_mm").desc(nulls_last=True),
    component_kinds=FLOOR_ZONES,
    form=forms.FloorReadingForm,
    table=tables.FloorReadingTable,
    filters=filters.FloorReadingFilter,
)
thickness = ReadingPages(
    name="thickness-reading",
    title=_("Thickness readings"),
    model=ThicknessReading,
    value_field="thickness_mm",
    worst_first="thickness_mm",
    component_kinds=tuple(ComponentKind.values),
    form=forms.ThicknessReadingForm,
    table=tables.ThicknessReadingTable,
    filters=filters.ThicknessReadingFilter,
)
