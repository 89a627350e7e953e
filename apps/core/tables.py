"""What every table shares."""

from typing import Any

import django_tables2 as tables
from django.urls import reverse
from django.utils.html import format_html
from django.utils.safestring import SafeString
from django.utils.text import capfirst
from django.utils.translation import gettext_lazy as _

from apps.analysis.engine.messages import joined

from .labels import label_of
from .messages import render
from .numbers import rounded
from .units import UnitSystem, unit_of

RIGHT = {"th": {"class": "text-end"}, "td": {"class": "text-end text-nowrap"}}
EDIT = _("Edit")
NOWRAP = {"td": {"class": "text-nowrap"}}


def badge(text: Any, tone: str = "secondary") -> SafeString:
    return format_html('<span class="badge tone-{}">{}</span>', tone, text)


class Table(tables.Table):
    def __init__(self, *args: Any, units: str = UnitSystem.METRIC, **kwargs: Any) -> None:
        self.units = units
        super().__init__(*args, **kwargs)
        for bound in self.columns.iterall():
            if bound.column.verbose_name is None and not self._is_labelled_by_model(bound):
                bound.column.verbose_name = capfirst(label_of(bound.name))
            if isinstance(bound.column, QuantityColumn):
                symbol = unit_of(bound.name, units).symbol
                bound.column.verbose_name = joined((bound.verbose_name, " (", symbol, ")"), "")

    def _is_labelled_by_model(self, bound: Any) -> bool:
        """Otherwise the header would be the column's code name, in every language."""
        field = self.data.model and tables.A(bound.accessor).get_field(self.data.model)
        return getattr(field, "_verbose_name", None) is not None


class QuantityColumn(tables.Column):
    """A number in the site's units; the column's name says what it measures."""

    def __init__(self, verbose_name: Any = None, **kwargs: Any) -> None:
        super().__init__(verbose_name=verbose_name, attrs=RIGHT, **kwargs)

    def render(self, value: float, bound_column: Any, table: Table) -> str:
        return unit_of(bound_column.name, table.units).number(value)

    def value(self, value: float, bound_column: Any, table: Table) -> float:
        return unit_of(bound_column.name, table.units).figure(value)


class EstimateColumn(QuantityColumn):
    def render(self, value: float, bound_column: Any, table: Table) -> str:
        return unit_of(bound_column.name, table.units).rounded(value)


class RoundedColumn(tables.Column):
    """Three significant figures on the page, and all of them in an export."""

    def __init__(self, verbose_name: Any = None, **kwargs: Any) -> None:
        super().__init__(verbose_name=verbose_name, attrs=RIGHT, **kwargs)

    def render(self, value: float) -> str:
        return rounded(value)

    def value(self, value: float) -> float:
        return value


class SentenceColumn(tables.Column):
    """A message, in the site's units."""

    def render(self, value: str, table: Table) -> str:
        return render(value, table.units)


class ExportedColumn(tables.Column):
    """A column of the export alone, for what the page says inside another cell."""

    def __init__(self, verbose_name: Any = None, **kwargs: Any) -> None:
        super().__init__(verbose_name=verbose_name, visible=False, orderable=False, **kwargs)


class ActionColumn(tables.Column):
    """A link to a page that changes the row. Lists drop it for roles that may not."""

    def __init__(self, route: str, text: Any = EDIT) -> None:
        super().__init__(
            verbose_name=_("Action"),
            accessor="pk",
            orderable=False,
            exclude_from_export=True,
            attrs=RIGHT,
        )
        self.route, self.text = route, text

    def render(self, value: int) -> SafeString:
        return format_html('<a href="{}">{}</a>', reverse(self.route, args=[value]), self.text)
