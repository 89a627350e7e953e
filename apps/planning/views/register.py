"""The register of tanks as it stood on any day, read from the change log."""

from datetime import date
from typing import Any

import django_filters
import django_tables2 as tables
from django.db.models import BigIntegerField, FloatField, OuterRef, QuerySet, Subquery
from django.db.models.functions import Cast
from django.http import HttpRequest, HttpResponse
from django.utils import timezone
from django.utils.translation import gettext_lazy as _

from apps.analysis.models import DueDate
from apps.core.languages.formats import localize
from apps.core.tables import NOWRAP, QuantityColumn, Table
from apps.core.views import list_page
from apps.inspections.models import InspectionKind
from apps.sites.access import find
from apps.sites.log.history import last_entries, logged_text, value_as_of
from apps.sites.models import Site
from apps.tanks.models import Product, Status, Tank

from ..as_of import AsOfFilterSet, asked_as_of

TEXTS = ("tag", "name", "status", "built_on")
SIZES = ("diameter_m", "height_m", "fill_height_m", "capacity_m3")


class RegisterFilter(AsOfFilterSet):
    search_fields = ["tag", "name", "product"]

    status = django_filters.ChoiceFilter(label=_("Status"), choices=Status.choices)


class RegisterTable(Table):
    tag = tables.Column(
        _("Tag"), linkify=("tank", [tables.A("object_id")]), order_by="tag_key", attrs=NOWRAP
    )
    name = tables.Column(_("Name"))
    product = tables.Column(_("Product"))
    status = tables.Column(_("Status"), attrs=NOWRAP)
    built_on = tables.Column(_("In service since"), attrs=NOWRAP)
    diameter_m = QuantityColumn(_("Diameter"))
    height_m = QuantityColumn(_("Height"))
    fill_height_m = QuantityColumn(_("Greatest fill"))
    capacity_m3 = QuantityColumn(_("Capacity"))
    internal_on = tables.DateColumn(verbose_name=_("Internal inspection due"), attrs=NOWRAP)
    measured_on = tables.DateColumn(verbose_name=_("Measured date, if it needs data"), attrs=NOWRAP)
    sequence = tables.Column(_("Log entry"), linkify=("change", [tables.A("pk")]))

    def render_built_on(self, value: str) -> str:
        return localize(date.fromisoformat(value))

    def value_built_on(self, value: str) -> str:
        return value

    def render_status(self, value: str) -> Any:
        return dict(Status.choices).get(value, value)


def _register(site: Site, day: date) -> QuerySet:
    internal = DueDate.objects.as_of(day).filter(kind=InspectionKind.INTERNAL)
    internal = internal.filter(tank=OuterRef("object_id"))
    entries: Any = last_entries(Tank, site, day)
    return (
        entries.annotate(
            **{name: logged_text(name) for name in TEXTS},
            **{name: Cast(logged_text(name), FloatField()) for name in SIZES},
            tag_key=Subquery(Tank.with_removed.filter(pk=OuterRef("object_id")).values("tag_key")),
            product_key=Cast(logged_text("product_id"), BigIntegerField()),
            internal_on=Subquery(internal.values("due_on")[:1]),
            measured_on=Subquery(internal.filter(needs_data=True).values("measured_due_on")[:1]),
        )
        .annotate(product=value_as_of(Product, "name", day, "product_key"))
        .order_by("tag_key", "tag")
    )


def register(request: HttpRequest, pk: int) -> HttpResponse:
    site = find(request, Site, pk)
    as_of = asked_as_of(request)
    day = as_of or timezone.localdate()
    context = {
        "site": site,
        "title": _("Register as of %s") % localize(day),
        "as_of": as_of,
        "empty_text": _("Add a tank. This page then shows the register as it stood on any day."),
    }
    template = "planning/as_of_list.html"
    rows = _register(site, day)
    return list_page(request, rows, RegisterTable, RegisterFilter, context, template=template)
