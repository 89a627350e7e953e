"""Where each plate is drawn: by its layout, or else in a schematic circle."""

import math
from typing import NamedTuple

from .plates import MapPlate

SIZE = 520
MARGIN = 10
RING_WIDTH = 36
SPARE_ROW = 30
Point = tuple[float, float]
Box = tuple[float, float, float, float]  # left, top, width and height


class Shape(NamedTuple):
    plate: MapPlate
    corners: list[Point]
    box: Box  # inside the outline; it holds the label
    marks: list[Point]


def _rectangle(box: Box) -> list[Point]:
    left, top, width, height = box
    return [(left, top), (left + width, top), (left + width, top + height), (left, top + height)]


def _marks(plate: MapPlate, box: Box, size_mm: Point) -> list[Point]:
    """From the plate's lower left corner. An indication beyond the plate is left out."""
    left, top, width, height = box
    shares = ((x / size_mm[0], y / size_mm[1]) for x, y in plate.indications)
    return [
        (left + across * width, top + (1 - up) * height)
        for across, up in shares
        if 0 <= across <= 1 and 0 <= up <= 1
    ]


def laid_out(plates: list[MapPlate]) -> list[Shape]:
    """To scale. Named plates that the layout does not place stand in rows under it."""
    placed = [(plate, plate.outline) for plate in plates if plate.outline]
    spare = [plate for plate in plates if plate.name and not plate.outline]
    per_row = max(10, math.ceil(len(spare) / 4))
    room = SIZE - (math.ceil(len(spare) / per_row) * SPARE_ROW + MARGIN if spare else 0)
    west, south = (min(outline[axis] for _plate, outline in placed) for axis in (0, 1))
    east, north = (max(o[axis] + o[axis + 2] for _plate, o in placed) for axis in (0, 1))
    scale = min(SIZE / (east - west), room / (north - south))
    left = MARGIN + (SIZE - scale * (east - west)) / 2
    shapes = []
    for plate, (x, y, width, length) in placed:
        top = MARGIN + (north - y - length) * scale
        box = (left + (x - west) * scale, top, width * scale, length * scale)
        shapes.append(Shape(plate, _rectangle(box), box, _marks(plate, box, (width, length))))
    for at, plate in enumerate(spare):
        down, across = divmod(at, per_row)
        step = SIZE / per_row
        box = (MARGIN + across * step, 2 * MARGIN + room + down * SPARE_ROW, step, SPARE_ROW)
        shapes.append(Shape(plate, _rectangle(box), box, []))
    return shapes


def schematic(plates: list[MapPlate]) -> list[Shape]:
    """In the order of their names: the centre in rows from the top, the ring clockwise."""
    ring = [plate for plate in plates if plate.zone == "annular"]
    centre = [plate for plate in plates if plate.zone != "annular"]
    spots = [spot for plate in plates for spot in plate.indications]
    # Plate sizes are unknown, so the farthest indication stands for them.
    size_mm = (
        1.05 * max((x for x, _y in spots), default=0) + 1,
        1.05 * max((y for _x, y in spots), default=0) + 1,
    )
    radius = SIZE / 2 - (RING_WIDTH if ring else 0)
    outlines = [*_rows(len(centre), radius), *_segments(len(ring), radius)]
    return [
        Shape(plate, corners, box, _marks(plate, box, size_mm))
        for plate, (corners, box) in zip([*centre, *ring], outlines, strict=True)
    ]


def _rows(count: int, radius: float) -> list[tuple[list[Point], Box]]:
    middle = MARGIN + SIZE / 2
    rows = max(min(count, round(math.sqrt(1.8 * count))), 1)
    height = 2 * radius / rows

    def half_chord(y: float) -> float:
        return math.sqrt(max(radius**2 - y**2, 0))

    halves = [half_chord(-radius + (row + 0.5) * height) for row in range(rows)]
    # Every row has one plate; the others go by the rows' lengths.
    ends = [round((count - rows) * sum(halves[: n + 1]) / sum(halves)) + n + 1 for n in range(rows)]
    outlines = []
    for row, (start, end) in enumerate(zip([0, *ends], ends, strict=False) if count else ()):
        top, width = -radius + row * height, 2 * halves[row] / (end - start)
        levels = [top + height * step / 12 for step in range(13)]
        for at in range(end - start):
            left = -halves[row] + at * width
            edges = (
                -radius if at == 0 else left,
                radius if start + at + 1 == end else left + width,
            )
            is_inner = max(map(abs, edges)) <= min(half_chord(top), half_chord(top + height))
            ys = levels[::12] if is_inner else levels
            corners = [
                (middle + min(max(edge, -half_chord(y)), half_chord(y)), middle + y)
                for edge, side in ((edges[0], ys), (edges[1], ys[::-1]))
                for y in side
            ]
            inset = 0 if is_inner else 0.15
            box = (
                middle + left + inset * width,
                middle + top + inset * height,
                (1 - 2 * inset) * width,
                (1 - 2 * inset) * height,
            )
            outlines.append((corners, box))
    return outlines


def _segments(count: int, inner: float) -> list[tuple[list[Point], Box]]:
    middle = MARGIN + SIZE / 2

    def at(turn: float, radius: float) -> Point:
        angle = 2 * math.pi * turn / count
        return middle + radius * math.sin(angle), middle - radius * math.cos(angle)

    steps = max(72 // max(count, 1), 2)
    side = min(RING_WIDTH * 0.8, 2 * math.pi * inner / max(count, 1))
    outlines = []
    for number in range(count):
        turns = [number + step / steps for step in range(steps + 1)]
        corners = [
            *(at(t, inner) for t in turns),
            *(at(t, inner + RING_WIDTH) for t in turns[::-1]),
        ]
        x, y = at(number + 0.5, inner + RING_WIDTH / 2)
        outlines.append((corners, (x - side / 2, y - side / 2, side, side)))
    return outlines
