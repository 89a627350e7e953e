"""The map of a floor, drawn as SVG for pages and reports alike."""

from datetime import date

from apps.tanks.models import Tank

from .drawing import draw
from .plates import floor_state


def floor_map_svg(
    tank: Tank, day: date | None = None, *, since: date | None = None, links: bool = False
) -> str:
    """A standalone picture, with its legend, of the last survey up to `day`; "" if there is none.

    With `since`, it shows the change from the last survey up to that day.
    """
    floor = floor_state(tank, day, since)
    return draw(floor, links=links) if floor and floor.day else ""
