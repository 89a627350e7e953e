from typing import Any

from django import template

from apps.tanks.models import Tank

from ..floor_map.drawing import draw
from ..floor_map.plates import floor_state

register = template.Library()


@register.simple_tag
def latest_floor_map(tank: Tank) -> Any:
    floor = floor_state(tank)
    return draw(floor, links=True) if floor else ""
