"""Tags that every template has. Units come from the `site` in the context."""

from collections.abc import Iterable
from typing import Any

from django import template
from django.template import Context
from django.urls import reverse
from django.utils.translation import gettext as _

from .. import numbers
from ..charts import Chart
from ..figures import figure
from ..messages import render
from ..tables import badge
from ..units import UnitSystem, unit_of

register = template.Library()
register.simple_tag(badge)
register.filter(numbers.day_within_century)
NO_VALUE = "\N{EM DASH}"


def _units(context: Context) -> str:
    return getattr(context.get("site"), "units", UnitSystem.METRIC)


@register.simple_tag(takes_context=True)
def quantity(context: Context, value_si: float | None, suffix: str) -> str:
    """`{% quantity tank.diameter_m "m" %}`"""
    if not isinstance(value_si, int | float):
        return NO_VALUE
    return unit_of(suffix, _units(context)).show(value_si)


@register.simple_tag(takes_context=True)
def estimate(context: Context, value_si: float | None, suffix: str) -> str:
    """As `quantity`, for a forecast's figure, which nobody typed."""
    if not isinstance(value_si, int | float):
        return NO_VALUE
    unit = unit_of(suffix, _units(context))
    return unit.show_rounded(value_si)


@register.simple_tag(takes_context=True)
def sentence(context: Context, text: Any) -> str:
    """A message, with its quantities in the site's units. Other text stays as it is."""
    return render(text, _units(context))


@register.simple_tag(takes_context=True)
def sentences(context: Context, texts: Iterable[Any], separator: str) -> str:
    return separator.join(sentence(context, text) for text in texts)


@register.filter
def rounded(value: float | None, figures: int = 3) -> str:
    return numbers.rounded(value, figures) if isinstance(value, int | float) else NO_VALUE


@register.filter
def probability(value: float | None) -> str:
    return numbers.probability(value) if isinstance(value, int | float) else NO_VALUE


@register.filter
def probability_range(bounds: tuple[float, float] | None) -> str:
    if not bounds:
        return ""
    low, high = map(numbers.probability, bounds)
    return "" if low == high else _("%(low)s to %(high)s") % {"low": low, "high": high}


@register.inclusion_tag("core/chart.html")
def chart(description: Chart) -> dict[str, Any]:
    return {"title": description.title, "figure": figure(description)}


@register.inclusion_tag("core/nav_link.html", takes_context=True)
def nav_link(context: Context, route: str, label: str, *arguments: Any) -> dict[str, Any]:
    """A link in the menu or among a tank's tabs, marked when it is the page shown."""
    url = reverse(route, args=arguments)
    current = context["request"].path == url or context.get("tab") == route
    return {"url": url, "label": label, "current": current}
