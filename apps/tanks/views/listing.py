"""The site's list of tanks, with each one's next date, risk and findings, from columns alone."""

from datetime import date
from typing import Any

import django_filters
import django_tables2 as tables
from django.db.models import Case, Count, F, FilteredRelation, OuterRef, Q, QuerySet, Subquery, When
from django.db.models.functions import Coalesce
from django.urls import reverse
from django.utils import timezone
from django.utils.html import format_html
from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from apps.analysis.models import DueDate
from apps.analysis.models.dates import late_on
from apps.analysis.open_facts import risk_rests_on_open_facts
from apps.analysis.services.fitness import fitness_columns
from apps.core.languages.formats import localize
from apps.core.numbers import rounded
from apps.core.tables import NOWRAP, RIGHT, ExportedColumn, badge
from apps.inspections.models import InspectionKind
from apps.inspections.models.findings import Finding
from apps.planning.models import Opening
from apps.planning.services.matrix import HIGH, MEDIUM, with_risk
from apps.sites.models import Site

from ..filters import TankFilter
from ..models import Product, Status, Tank
from ..tables import TankTable

COLUMNS = (
    *("tag", "name", "product", "status", "fit", "due_on", "state", "measured_due_on"),
    *("cell", "risk_per_year", "open_findings", "..."),
)
LEVELS = {
    "high": (pgettext_lazy("risk", "High"), "red"),
    "medium": (pgettext_lazy("risk", "Medium"), "amber"),
    "low": (pgettext_lazy("risk", "Low"), "green"),
}


def listed_tanks(site: Site) -> QuerySet[Tank]:
    in_force = Q(due_dates__kind=InspectionKind.INTERNAL, due_dates__superseded_at=None)
    findings = Finding.objects.open().filter(tank=OuterRef("pk")).order_by().values("tank")
    openings = Opening.objects.filter(tank=OuterRef("pk")).order_by("-pk")
    tanks: Any = with_risk(site.tanks.select_related("product"), timezone.localdate(), site.policy)
    return tanks.annotate(internal=FilteredRelation("due_dates", condition=in_force)).annotate(
        due_on=F("internal__due_on"),
        measured_due_on=F("internal__measured_due_on"),
        needs_data=F("internal__needs_data"),
        data_awaited_until=F("internal__data_awaited_until"),
        open_facts=F("state__open_facts"),
        fit=F("state__fit_for_service"),
        **fitness_columns("pk"),
        last_ending=Subquery(openings.values("ending")[:1]),
        open_findings=Coalesce(Subquery(findings.annotate(count=Count("pk")).values("count")), 0),
    )


def _in_cells(names: set[str]) -> Q:
    cells = Q()
    for name in sorted(names):
        cells |= Q(likelihood=int(name[0]), consequence_category=name[1])
    return cells


class TankListFilter(TankFilter):
    """For the rows of `listed_tanks`."""

    product = django_filters.ModelChoiceFilter(label=_("Product"), queryset=Product.objects.none())
    when = django_filters.ChoiceFilter(
        label=_("Next internal"),
        method="by_date",
        choices=[
            ("overdue", _("Overdue")),
            ("needs_data", _("Needs data")),
            ("soon", _("Within a year")),
        ],
    )
    risk = django_filters.ChoiceFilter(
        label=_("Risk"),
        method="by_risk",
        choices=[
            ("over", _("Over target")),
            *((level, label) for level, (label, _tone) in LEVELS.items()),
            ("none", _("Not assessed")),
        ],
    )
    findings = django_filters.BooleanFilter(label=_("Open findings"), method="by_findings")

    def __init__(self, data: Any, queryset: Any, **options: Any) -> None:
        super().__init__(data, queryset, **options)
        self.filters: dict[str, Any] = {"q": self.filters["q"], **self.filters}
        used = queryset.order_by().values("product")
        self.filters["product"].queryset = Product.objects.filter(pk__in=used)

    def by_date(self, tanks: QuerySet, _name: str, when: str) -> QuerySet:
        today = timezone.localdate()
        dues = DueDate.objects.in_force().filter(kind=InspectionKind.INTERNAL)
        if when == "overdue":
            dues = dues.overdue(today)
        elif when == "soon":
            dues = dues.due_soon(today)
        else:
            dues = dues.filter(needs_data=True).exclude(
                late_on(today), tank__status=Status.IN_SERVICE
            )
        return tanks.filter(pk__in=dues.values("tank"))

    def by_risk(self, tanks: QuerySet, _name: str, risk: str) -> QuerySet:
        wanted = {
            "over": Q(risk_per_year__gt=F("target")),
            "high": _in_cells(HIGH),
            "medium": _in_cells(MEDIUM),
            "low": Q(risk_per_year__isnull=False) & ~_in_cells(HIGH | MEDIUM),
            "none": Q(risk_per_year=None),
        }
        return tanks.filter(wanted[risk]).exclude(status=Status.RETIRED)

    def by_findings(self, tanks: QuerySet, _name: str, any_open: bool) -> QuerySet:
        return tanks.filter(open_findings__gt=0) if any_open else tanks.filter(open_findings=0)


def _empty_last(tanks: QuerySet, name: str, descending: bool) -> tuple[QuerySet, bool]:
    order = F(name).desc(nulls_last=True) if descending else F(name).asc(nulls_last=True)
    return tanks.order_by(order, "tag_key", "pk"), True


def _date_mark(tank: Any) -> tuple[Any, str]:
    """The words and tone beside its date, by the schedule's own rules."""
    if tank.due_on is None:
        return "", ""
    due = DueDate(tank=tank, due_on=tank.due_on, data_awaited_until=tank.data_awaited_until)
    if due.overdue:
        return _("Overdue"), "red"
    if tank.needs_data:
        return _("Needs data"), "amber" if due.awaiting_data else "secondary"
    return "", ""


def _returned_unsigned(tank: Any) -> bool:
    return tank.last_ending == Opening.Ending.UNSIGNED and tank.status == Status.IN_SERVICE


def _has_risk(tank: Any) -> bool:
    return tank.risk_per_year is not None and tank.status != Status.RETIRED


def _cell(tank: Any) -> str:
    return f"{tank.likelihood}{tank.consequence_category}" if _has_risk(tank) else ""


def _level(tank: Any) -> tuple[Any, str]:
    cell = _cell(tank)
    return LEVELS["high" if cell in HIGH else "medium" if cell in MEDIUM else "low"]


class TankListTable(TankTable):
    """For the rows of `listed_tanks`."""

    tag = tables.Column(order_by=("tag_key", "tag"))
    # The page shows it under the tag.
    name = ExportedColumn()
    fit = ExportedColumn(_("Fit for service"))
    due_on = tables.Column(_("Next internal"), attrs=NOWRAP)
    state = ExportedColumn(_("State"), accessor="pk")
    measured_due_on = ExportedColumn(_("Measured date"))
    cell = tables.Column(_("Risk"), accessor="pk", attrs=NOWRAP)
    risk_per_year = tables.Column(_("Risk a year"), attrs=RIGHT)
    open_findings = tables.Column(_("Open findings"), attrs=RIGHT)
    built_on = tables.Column(_("Since"))
    critical_findings = ExportedColumn(_("Critical findings"))
    high_findings = ExportedColumn(_("High findings"))
    restricted_until = ExportedColumn(_("Restricted until"))

    class Meta:
        sequence = COLUMNS

    def render_tag(self, value: str, record: Tank) -> str:
        link = format_html(
            '<a class="text-nowrap" href="{}">{}</a>', record.get_absolute_url(), value
        )
        return format_html('{}<div class="aside">{}</div>', link, record.name)

    def value_tag(self, value: str) -> str:
        return value

    def render_status(self, value: str, record: Any) -> str:
        if _returned_unsigned(record):
            value = format_html("{}<br>{}", value, badge(_("Returned unsigned"), "amber"))
        if record.fit is False and record.status != Status.RETIRED:
            return format_html("{}<br>{}", value, badge(_("Not fit for service"), "red"))
        if record.restricted_until and record.status != Status.RETIRED:
            return format_html("{}<br>{}", value, badge(_("Restricted"), "amber"))
        return value

    def value_status(self, value: str, record: Any) -> str:
        return f"{value}, {_('returned unsigned')}" if _returned_unsigned(record) else value

    def value_fit(self, value: bool) -> Any:
        return _("Yes") if value else _("No")

    def render_due_on(self, value: date, record: Any) -> str:
        words, tone = _date_mark(record)
        if not words:
            return localize(value)
        shown = format_html("{} {}", localize(value), badge(words, tone))
        if not record.needs_data or record.measured_due_on == value:
            return shown
        measured = _("measured: %s") % localize(record.measured_due_on)
        return format_html('{}<div class="aside">{}</div>', shown, measured)

    def value_due_on(self, value: date) -> date:
        return value

    def value_state(self, record: Any) -> str:
        return str(_date_mark(record)[0])

    def order_due_on(self, tanks: QuerySet, is_descending: bool) -> tuple[QuerySet, bool]:
        return _empty_last(tanks, "due_on", is_descending)

    def render_cell(self, record: Any) -> str:
        if not _has_risk(record):
            return "—" if record.status == Status.RETIRED else badge(self.value_cell(record))
        alarming = record.risk_per_year > record.target or _cell(record) in HIGH
        if alarming and risk_rests_on_open_facts(record.open_facts):
            return format_html(
                '{}<div class="aside"><a href="{}">{}</a></div>',
                badge(self.value_cell(record)),
                reverse("complete-data", args=[record.site_id]),
                _("on missing facts"),
            )
        return badge(self.value_cell(record), _level(record)[1])

    def value_cell(self, record: Any) -> str:
        if _has_risk(record):
            return f"{_cell(record)} {_level(record)[0]}"
        return "" if record.status == Status.RETIRED else str(_("Not assessed"))

    def order_cell(self, tanks: QuerySet, is_descending: bool) -> tuple[QuerySet, bool]:
        rank = Case(
            When(_in_cells(HIGH), then=3),
            When(_in_cells(MEDIUM), then=2),
            When(risk_per_year__isnull=False, then=1),
        )
        return _empty_last(tanks.alias(level=rank), "level", is_descending)

    def render_risk_per_year(self, value: float, record: Any) -> str:
        return rounded(value) if _has_risk(record) else "—"

    def value_risk_per_year(self, value: float, record: Any) -> float | None:
        return value if _has_risk(record) else None

    def order_risk_per_year(self, tanks: QuerySet, is_descending: bool) -> tuple[QuerySet, bool]:
        return _empty_last(tanks, "risk_per_year", is_descending)

    def render_open_findings(self, value: int, record: Any) -> str:
        if not value:
            return "0"
        mark = ""
        if record.critical_findings:
            mark = badge(_("%d critical") % record.critical_findings, "red")
        elif record.high_findings:
            mark = badge(_("%d high") % record.high_findings, "amber")
        url = reverse("tank-findings", args=[record.pk])
        return format_html('<a href="{}">{}</a><div>{}</div>', url, value, mark)

    def value_open_findings(self, value: int) -> int:
        return value

    def render_built_on(self, value: date) -> str:
        return str(value.year)

    def value_built_on(self, value: date) -> date:
        return value


class SelectableTankTable(TankListTable):
    select = tables.Column(
        _("Select"),
        accessor="pk",
        orderable=False,
        exclude_from_export=True,
        attrs={"th": {"class": "select-column"}},
    )

    class Meta:
        sequence = ("select", *COLUMNS)

    def render_select(self, record: Tank) -> str:
        box = (
            '<input type="checkbox" class="form-check-input" name="tank" value="{}" '
            'form="selection" aria-label="{}">'
        )
        return format_html(box, record.pk, _("Select %s") % record.tag)
