"""The floor with the plates to work on, and each such plate with its patches, as SVG."""

import math
from collections.abc import Sequence
from typing import Any

from django.template.loader import render_to_string
from django.utils.translation import gettext as _

from apps.analysis.engine.assess.repairs.schema import PatchPlate, PlannedRepair, PlateWork
from apps.core.names import plate_key
from apps.core.units import Unit
from apps.inspections.floor_map.plates import MapPlate
from apps.inspections.floor_map.shapes import MARGIN, SIZE, Box, Shape, laid_out, schematic

# They differ in shade as well as in hue, for a grey print.
PATCHED, REPLACED, PATCH, PAPER = "#fed976", "#c8281e", "#0a5fa8", "#ffffff"
INK = "#1f2937"
SKETCH_WIDTH = 700
SKETCH_HEIGHT = 230
SKETCH_MARGIN = 30
# Shown beyond the last patch of a plate whose size is not known.
OPEN_END_MM = 300


def _svg(width: float, height: float, **parts: Any) -> str:
    return render_to_string("evidence/crew_drawing.svg", {"size": (width, height), **parts})


def _text(x: float, y: float, text: Any, size: float, **more: str) -> dict[str, Any]:
    return {"x": x, "y": y, "text": text, "size": size, "ink": INK, "anchor": "middle", **more}


def _polygon(corners: Sequence[tuple[float, float]], fill: str) -> dict[str, str]:
    return {"points": " ".join(f"{x:.1f},{y:.1f}" for x, y in corners), "fill": fill}


def _corners(box: Box) -> list[tuple[float, float]]:
    left, top, width, height = box
    return [(left, top), (left + width, top), (left + width, top + height), (left, top + height)]


def _work_on(plate: MapPlate, by_key: dict[str, list[PlateWork]]) -> list[PlateWork]:
    """The critical zone is drawn as part of the plate that it lies in."""
    named = by_key.get(plate_key(plate.name), [])
    return [work for work in named if work.zone in (plate.zone, "critical_zone")]


def _patch_on_floor(shape: Shape, patch: PatchPlate) -> Box:
    assert shape.plate.outline
    left, top, width, height = shape.box
    scale = width / shape.plate.outline[2]
    x = left + patch.x_mm * scale
    y = top + height - (patch.y_mm + patch.length_mm) * scale
    return x, y, patch.width_mm * scale, patch.length_mm * scale


def _plate_label(
    shape: Shape, own: Sequence[PlateWork], ink: str, patched: Sequence[tuple[float, float]]
) -> list[dict[str, Any]]:
    left, top, width, height = shape.box
    name = shape.plate.name
    size = min(12 if own else 9, width / (0.62 * max(len(name), 1)), height / 1.1)
    if size < 3.5:
        return []
    weight = "bold" if own else "normal"
    spots = [(left + width * share, top + height / 2) for share in (0.5, 0.3, 0.7)]
    # Beside a patch, not on it.
    clear = (s for s in spots if all(math.dist(s, one) > size * 1.3 for one in patched))
    x, y = next(clear, spots[0])
    return [_text(x, y + 0.35 * size, name, size, ink=ink, weight=weight)]


def floor_svg(plates: list[MapPlate], work: Sequence[PlateWork]) -> str:
    to_scale = any(plate.outline for plate in plates)
    by_key: dict[str, list[PlateWork]] = {}
    for each in work:
        by_key.setdefault(plate_key(each.plate), []).append(each)
    polygons = []
    patches = []
    texts = []
    for shape in (laid_out if to_scale else schematic)(plates):
        own = _work_on(shape.plate, by_key)
        is_replaced = any(each.replace_because for each in own)
        fill = REPLACED if is_replaced else PATCHED if own else PAPER
        polygons.append(_polygon(shape.corners, fill))
        laid = (patch for each in own if each.zone != "critical_zone" for patch in each.patches)
        boxes = [_patch_on_floor(shape, patch) for patch in laid if shape.plate.outline]
        patches += [_polygon(_corners(box), PATCH) for box in boxes]
        middles = [(x + width / 2, y + height / 2) for x, y, width, height in boxes]
        texts += _plate_label(shape, own, PAPER if is_replaced else INK, middles)
    keys = [(PATCHED, _("Plate to patch")), (REPLACED, _("Plate to replace"))]
    if patches:
        keys.append((PATCH, _("Patch, to scale")))
    side = SIZE + 2 * MARGIN
    for at, (fill, label) in enumerate(keys):
        polygons.append(_polygon(_corners((MARGIN + 170 * at, side + 2, 16, 12)), fill))
        texts.append(_text(MARGIN + 170 * at + 22, side + 12, label, 11, anchor="start"))
    return _svg(side, side + 20, polygons=[*polygons, *patches], texts=texts)


def _taped(length_mm: float, mm: Unit) -> str:
    return f"{mm.from_si(length_mm):.0f} {mm.symbol}"


def plate_svg(plate: PlateWork, found: Sequence[PlannedRepair], mm: Unit) -> str:
    """To scale, from the corner at the lower left. A seam whose place is not known is dashed."""
    spots = [
        (each.x_mm, each.y_mm)
        for each in (found[rank] for rank in plate.covers if rank not in plate.unplaced)
        if each.x_mm is not None and each.y_mm is not None
    ]
    east = max(patch.x_mm + patch.width_mm for patch in plate.patches)
    north = max(patch.y_mm + patch.length_mm for patch in plate.patches)
    west = min(0, *(patch.x_mm for patch in plate.patches))
    south = min(0, *(patch.y_mm for patch in plate.patches))
    outline = plate.outline
    if outline:
        width_mm = outline.width_mm
        length_mm = outline.length_mm
    else:
        # The farthest indications of the whole list give every such sketch the same scale.
        width_mm = max(east, *(each.x_mm or 0 for each in found)) + OPEN_END_MM
        length_mm = max(north, *(each.y_mm or 0 for each in found)) + OPEN_END_MM
    east = max(east, width_mm)
    north = max(north, length_mm)
    room = SKETCH_WIDTH - 2 * SKETCH_MARGIN
    scale = min(room / (east - west), (SKETCH_HEIGHT - 2 * SKETCH_MARGIN) / (north - south))

    def at(x_mm: float, y_mm: float) -> tuple[float, float]:
        return SKETCH_MARGIN + (x_mm - west) * scale, SKETCH_MARGIN + (north - y_mm) * scale

    top_left, origin = at(0, length_mm), at(0, 0)
    bottom_right, top_right = at(width_mm, 0), at(width_mm, length_mm)
    lines = [
        {**_polygon([top_left, origin, bottom_right], ""), "dashed": False},
        {**_polygon([top_left, top_right, bottom_right], ""), "dashed": outline is None},
    ]
    below = at(0, south)[1] + 13
    texts = [
        _text(origin[0], below, "0", 10),
        _text(
            bottom_right[0],
            below,
            f"x {_taped(width_mm, mm)}" if outline else "x",
            10,
            anchor="end",
        ),
        _text(
            top_left[0],
            SKETCH_MARGIN - 16,
            f"y {_taped(length_mm, mm)}" if outline else "y",
            10,
            anchor="start",
        ),
    ]
    boxes = []
    for patch in plate.patches:
        x, y = at(patch.x_mm, patch.y_mm + patch.length_mm)
        boxes.append((x, y, patch.width_mm * scale, patch.length_mm * scale))
        texts.append(_text(x + patch.width_mm * scale / 2, y - 3, patch.number, 11, weight="bold"))
    marks = [at(*spot) for spot in spots]
    return _svg(SKETCH_WIDTH, below + 6, lines=lines, boxes=boxes, marks=marks, texts=texts)
