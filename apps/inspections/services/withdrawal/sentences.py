"""What a withdrawal says of the records that go, come back or stay."""

from collections.abc import Sequence
from typing import Any

from apps.analysis.engine.messages import message

from ...readers.errors import listed


def removed(what: str) -> str:
    return message("withdrawal.removed", "{what}: removed from the tank.", what=what)


def brought_back(what: str) -> str:
    return message("withdrawal.brought_back", "{what}: brought back.", what=what)


def stays(what: str, why: str) -> str:
    return message("withdrawal.stays", "{what}: kept, because {why}.", what=what, why=why)


def plates(zone: str, names: Sequence[str]) -> str:
    if len(names) == 1:
        return message("withdrawal.one_plate", "{zone}, plate {name}", zone=zone, name=names[0])
    return message(
        "withdrawal.plates",
        "{zone}, {count:d} plates ({names})",
        zone=zone,
        count=len(names),
        names=listed(list(names)),
    )


def repairs(part: str, rows: Sequence[Any]) -> str:
    places = listed(list(dict.fromkeys(row.plate or part for row in rows)))
    if len(rows) == 1:
        return message("withdrawal.one_repair", "{part}, 1 repair ({at})", part=part, at=places)
    return message(
        "withdrawal.repairs",
        "{part}, {count:d} repairs ({at})",
        part=part,
        count=len(rows),
        at=places,
    )


def layout(count: int) -> str:
    return message("withdrawal.layout", "The layout of {count:d} plates", count=count)


def _figure(name: str, value: float | None) -> str:
    if value is None:
        return message("withdrawal.no_value", "not recorded")
    if name == "plate_count":
        return str(value)
    return message("withdrawal.thickness", "{thickness_mm:.2f mm}", thickness_mm=value)


def value(part: str, name: str, figure: float | None) -> str:
    shown = _figure(name, figure)
    if name == "plate_count":
        return message("withdrawal.count", "{part}, number of plates ({now})", part=part, now=shown)
    return message("withdrawal.nominal", "{part}, nominal thickness ({now})", part=part, now=shown)


def value_changed(part: str, name: str, old: float | None, new: float | None) -> str:
    what = value(part, name, old)
    if new is None:
        return message("withdrawal.value_cleared", "{what}: cleared.", what=what)
    return message("withdrawal.value_set", "{what}: set to {to}.", what=what, to=_figure(name, new))
