"""Colours, words and legend of the floor map."""

import textwrap
from bisect import bisect_right
from typing import Any, NamedTuple

from django.template.loader import render_to_string
from django.urls import reverse
from django.utils.translation import gettext as _

from apps.core.languages.formats import localize
from apps.core.units import Unit, unit_of

from ..services.floor_flags import LEAST_GROWTH_MM
from .plates import MOST_INDICATIONS, FloorState, MapPlate
from .shapes import Shape, laid_out, schematic

INK, PAPER = "#1f2937", "#ffffff"
UNSCANNED = "url(#unscanned)"
# From light to dark, so that the order survives grey print and colour blindness.
RAMP = ("#fff3c4", "#fed976", "#fdab4c", "#f7762f", "#c8281e", "#7a0019")
DARK = (*RAMP[4:], INK)
LOSS_EDGES_PERCENT = (20, 30, 40, 50, 60)
CHANGE_EDGES_MM = (LEAST_GROWTH_MM, 1.0, 2.0)
LETTER_WIDTH = 0.6
LEGEND_TOP, LEGEND_STEP, NOTE_STEP = 66, 22, 14


class Band(NamedTuple):
    fill: str
    label: str


class LossScale:
    def __init__(self, unit: Unit) -> None:
        self.unit = unit
        edges = LOSS_EDGES_PERCENT
        labels = [
            _("Under %d %%") % edges[0],
            *(_("%(low)d to %(high)d %%") % {"low": low, "high": low + 10} for low in edges[:-1]),
            _("%d %% or more") % edges[-1],
        ]
        self.bands = [
            Band(UNSCANNED, _("Not scanned")),
            Band(PAPER, _("Scanned, nothing reported")),
            *map(Band, RAMP, labels),
            Band(INK, _("Holed")),
        ]

    def of(self, plate: MapPlate) -> tuple[Band, str]:
        """The plate's band, and its figure."""
        loss_mm, nominal_mm = plate.now.loss_mm, plate.nominal_mm
        if loss_mm is None or not nominal_mm:
            return self.bands[plate.now.scanned], ""
        band = 2 + bisect_right(LOSS_EDGES_PERCENT, round(100 * loss_mm / nominal_mm, 6))
        return self.bands[-1 if loss_mm >= nominal_mm - 1e-6 else band], self.unit.rounded(loss_mm)


class ChangeScale:
    def __init__(self, unit: Unit) -> None:
        self.unit = unit
        small, medium, large = map(unit.number, CHANGE_EDGES_MM)
        between = _("Deeper by %(low)s to %(high)s")
        self.bands = [
            Band(UNSCANNED, _("Not scanned both times")),
            Band("#b5d4ee", _("Shallower by over %s") % small),
            Band(PAPER, _("Within %s") % small),
            Band(RAMP[1], between % {"low": small, "high": medium}),
            Band(RAMP[3], between % {"low": medium, "high": large}),
            Band(RAMP[5], _("Deeper by %s or more") % large),
        ]

    def of(self, plate: MapPlate) -> tuple[Band, str]:
        if not (plate.now.scanned and plate.before.scanned):
            return self.bands[0], ""
        if plate.now.loss_mm is None and plate.before.loss_mm is None:
            return self.bands[2], ""
        change_mm = round((plate.now.loss_mm or 0) - (plate.before.loss_mm or 0), 6)
        band = 1 if change_mm < -LEAST_GROWTH_MM else 2 + bisect_right(CHANGE_EDGES_MM, change_mm)
        return self.bands[band], ("−" if change_mm < 0 else "+") + self.unit.rounded(abs(change_mm))


def scale_of(floor: FloorState) -> LossScale | ChangeScale:
    return (ChangeScale if floor.since else LossScale)(unit_of("mm", floor.tank.site.units))


def _labels(shape: Shape, figure: str) -> list[dict[str, str]]:
    """The name and the figure where both fit, or else one of them."""
    left, top, width, height = shape.box
    for lines in ([shape.plate.name, figure], [figure or shape.plate.name]):
        lines = [line for line in lines if line]
        if not lines:
            break
        size = min(12, width / (LETTER_WIDTH * max(map(len, lines))), height / (1.1 * len(lines)))
        if size >= 6.5:
            first = top + height / 2 + size * (0.35 - 0.55 * (len(lines) - 1))
            place = {"x": f"{left + width / 2:.1f}", "size": f"{size:.1f}"}
            return [
                {**place, "y": f"{first + 1.1 * size * at:.1f}", "text": line}
                for at, line in enumerate(lines)
            ]
    return []


def _drawn(shape: Shape, scale: LossScale | ChangeScale, links: bool) -> dict[str, Any]:
    plate = shape.plate
    band, figure = scale.of(plate)
    facts = [
        figure and f"{figure} {scale.unit.symbol}",
        band.label,
        plate.repaired and _("Repaired"),
    ]
    name = _("Plate %s") % plate.name if plate.name else _("A plate that no file has named")
    return {
        "points": " ".join(f"{x:.1f},{y:.1f}" for x, y in shape.corners),
        "fill": band.fill,
        "ink": PAPER if band.fill in DARK else INK,
        "title": f"{name}: {'. '.join(str(fact) for fact in facts if fact)}",
        "url": reverse("plate", args=[plate.pk]) if links and plate.pk else "",
        "labels": _labels(shape, figure),
        "repaired": plate.repaired,
        "marks": [(f"{x:.1f}", f"{y:.1f}") for x, y in shape.marks],
    }


def _notes(floor: FloorState, shapes: list[Shape], to_scale: bool) -> list[str]:
    marks = sum(len(shape.marks) for shape in shapes)
    if to_scale:
        notes = [_("Drawn to scale from the imported plate layout.")]
        if any(not shape.plate.outline for shape in shapes):
            notes.append(_("The layout does not place the plates in the rows below it."))
    else:
        notes = [_("Schematic: plates are in the order of their names, not where they lie.")]
        notes += [_("Indications are scaled to fit.")] if marks else []
    if floor.more_indications:
        notes.append(_("Only the %d deepest indications are marked.") % MOST_INDICATIONS)
    if unplaced := sum(len(shape.plate.indications) for shape in shapes) - marks:
        notes.append(_("Indications that lie off their plate, not marked: %d.") % unplaced)
    if floor.since:
        notes.append(_("Where nothing was reported, the loss is taken as 0."))
    return notes


def draw(floor: FloorState, *, links: bool) -> str:
    scale = scale_of(floor)
    to_scale = any(plate.outline for plate in floor.plates)
    shapes = (laid_out if to_scale else schematic)(floor.plates)
    if floor.since:
        title = _("Change in deepest loss (%s)") % scale.unit.symbol
        days = {"since": localize(floor.since), "day": localize(floor.day)}
        subtitle = _("%(since)s to %(day)s") % days
    else:
        title = _("Deepest loss (%s)") % scale.unit.symbol
        subtitle = localize(floor.day) if floor.day else _("No survey yet")
    keys = [{"fill": band.fill, "label": band.label} for band in scale.bands]
    repaired = _("Repaired in between") if floor.since else _("Repaired after this survey")
    keys.append({"fill": PAPER, "label": repaired, "style": "repaired"})
    if any(shape.marks for shape in shapes):
        keys.append({"fill": PAPER, "label": _("Indication"), "style": "mark"})
    notes = _notes(floor, shapes, to_scale)
    if not floor.since:
        notes.insert(0, _("Shades are the loss as a share of nominal thickness."))
    lines = [line for note in notes for line in textwrap.wrap(note, 36)]
    notes_top = LEGEND_TOP + LEGEND_STEP * len(keys) + NOTE_STEP
    context = {
        "tank": floor.tank,
        "title": title,
        "subtitle": subtitle,
        "links": links,
        "plates": [_drawn(shape, scale, links) for shape in shapes],
        "keys": [(str(LEGEND_TOP + LEGEND_STEP * at), key) for at, key in enumerate(keys)],
        "notes": [(str(notes_top + NOTE_STEP * at), line) for at, line in enumerate(lines)],
    }
    return render_to_string("inspections/floor_map.svg", context)
