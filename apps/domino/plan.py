"""The plan of a site's tanks and sources: to scale for the page, and as a chart for reports."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from django.utils.translation import gettext_lazy as _
from django.utils.translation import pgettext_lazy

from apps.core.charts import BLUE, GREEN, GREY, ORANGE, PURPLE, SKY, VERMILION, Axis, Chart, Series
from apps.core.languages.formats import number
from apps.core.units import unit_of

from .models import ExplosionSource, Source
from .wording import Unexposed, frequency

WIDTH_PX, MAX_HEIGHT_PX, MARGIN_PX = 1100, 560, 70
LEAST_RADIUS_PX = 3
MAX_LABELLED_TANKS = 80


class Level(NamedTuple):
    key: str
    label: Any
    colour: str
    symbol: Any


HIGH = Level("high", _("1e-4 a year or more"), VERMILION, "square")
MEDIUM = Level("medium", _("1e-5 to 1e-4"), ORANGE, "diamond")
LOW = Level("low", _("Under 1e-5"), BLUE, "circle")
UNSEEN = Level("unseen", _("No damage in any sample"), SKY, "circle")
UNKNOWN = Level("unknown", _("Not assessed, or out of date"), GREY, "x")
UNREACHED = Level("unreached", _("Out of reach, or no source"), GREEN, "circle")
LEVELS = (HIGH, MEDIUM, LOW, UNSEEN, UNREACHED, UNKNOWN)


@dataclass(frozen=True)
class Spot:
    """A tank on the plan."""

    pk: int
    tag: str
    position: tuple[float, float]
    diameter_m: float | None
    per_year: float | None
    stale: bool = False
    unexposed: Unexposed | None = None

    @property
    def level(self) -> Level:
        if self.unexposed:
            return UNREACHED
        if self.per_year is None or self.stale:
            return UNKNOWN
        # As it is printed, so that a tank never shows 1.0e-4 in the colour of less.
        shown = float(f"{self.per_year:.1e}")
        return HIGH if shown >= 1e-4 else MEDIUM if shown >= 1e-5 else LOW if shown else UNSEEN

    @property
    def figure(self) -> str:
        if self.unexposed:
            return str(self.unexposed.word).lower()
        if self.per_year is None:
            return str(_("not assessed"))
        return str(_("out of date")) if self.stale else frequency(self.per_year)


def _round_length(most: float) -> float:
    decade = 10 ** math.floor(math.log10(most))
    return max(step * decade for step in (1, 2, 5) if step * decade <= most)


def drawing(spots: Sequence[Spot], sources: Sequence[Source], units: str) -> dict[str, Any] | None:
    """Whole pixels for the template, with north up."""
    placed = [(source, source.position) for source in sources if source.position]
    circles = [(*spot.position, (spot.diameter_m or 0) / 2) for spot in spots]
    circles += [(*position, 0) for _source, position in placed]
    if not circles:
        return None
    west, east = min(x - r for x, _y, r in circles), max(x + r for x, _y, r in circles)
    south, north = min(y - r for _x, y, r in circles), max(y + r for _x, y, r in circles)
    px_per_m = min(
        (WIDTH_PX - 2 * MARGIN_PX) / max(east - west, 100),
        (MAX_HEIGHT_PX - MARGIN_PX) / max(north - south, 100),
    )
    height_px = round((north - south) * px_per_m) + MARGIN_PX + 20

    def at(position: tuple[float, float]) -> dict[str, int]:
        return {
            "x": round(WIDTH_PX / 2 + (position[0] - (west + east) / 2) * px_per_m),
            "y": round(MARGIN_PX / 3 + (north - position[1]) * px_per_m),
        }

    def radius_px(spot: Spot) -> int:
        return max(round((spot.diameter_m or 0) / 2 * px_per_m), LEAST_RADIUS_PX)

    unit = unit_of("m", units)
    bar = _round_length(unit.from_si(150 / px_per_m))
    return {
        "width": WIDTH_PX,
        "height": height_px,
        "labelled": len(spots) <= MAX_LABELLED_TANKS,
        "tanks": [{"spot": s, "r": radius_px(s), **at(s.position)} for s in spots],
        "sources": [
            {"source": source, "explodes": isinstance(source, ExplosionSource), **at(position)}
            for source, position in placed
        ],
        "bar_px": round(unit.to_si(bar) * px_per_m),
        "bar_text": f"{number(bar, ',.0f')} {unit.symbol}",
    }


def plan_chart(spots: Sequence[Spot], sources: Sequence[Source], units: str) -> Chart:
    unit = unit_of("m", units)
    groups = [
        (level, [(spot.tag, spot.position) for spot in spots if spot.level == level])
        for level in LEVELS
    ]
    origins = [(source.name, source.position) for source in sources if source.position]
    groups.append(
        (
            Level("source", pgettext_lazy("of an explosion", "Source"), PURPLE, "triangle-up"),
            origins,
        )
    )
    return Chart(
        str(_("Yearly frequency of damage at the next inspection")),
        Axis(_("East (%(unit)s)") % {"unit": unit.symbol}),
        Axis(_("North (%(unit)s)") % {"unit": unit.symbol}),
        [
            Series(
                str(level.label),
                unit.all_from_si(position[0] for _name, position in points),
                unit.all_from_si(position[1] for _name, position in points),
                "points",
                level.colour,
                symbol=level.symbol,
                labels=[name for name, _position in points],
            )
            for level, points in groups
            if points
        ],
    )
