"""Where a settlement survey's stations lie around the shell, and how its levelling closes."""

import math
import re
from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
from django.utils.translation import gettext as _

from apps.analysis.engine.messages import message
from apps.core.names import plate_key

from ..errors import ReadError, listed
from ..tables.body import Body
from ..tables.readings import checked_numbers
from ..tables.records import lengths_mm, optional, refuse_repeats
from ..words.cells import folded, text_of
from ..words.phrases import phrase

# Gaps within this share of their mean are even: a tape and a chalk mark do no better.
EVEN_WITHIN = 0.1
# A tape lies on the shell's outside or on the chime, and a recorded diameter is rounded.
TAPE_TOLERANCE = 0.015
_OFF_THE_SHELL = re.compile(
    r"(t?bm|tp|cp|cs|hp|fp|pr|bench ?mark|datum|ref\w*|(turning|change) point|caposaldo|repere"
    r"|festpunkt|wechselpunkt|(tank |floor )?(cent(er|re|ro)|mitte)|sump)\b[\W\d]*"
    r"|(t?bm|tp|cp|cs)\d+"
)
_CLOSES = re.compile(r"clos|check|return|chius|ritorno|ferm|retour|schluss|cierre|bis\b|['’′]$")
_CLOSING_REMARK = re.compile(
    r"\b(closing|closure|close on|back to|return to|chiusura|fermeture|abschluss|cierre)\b"
)


@dataclass(frozen=True)
class Station:
    station: str
    # As the file states it. From uneven distances it is worked out, taking the gap that closes
    # the circle to be a usual one unless the file gives it.
    angle_deg: float | None
    elevation_mm: float
    row: int
    distance_m: float | None = None  # along the shell, where the file places stations that way


def is_even(gaps: np.ndarray) -> bool:
    return bool((np.abs(gaps - gaps.mean()) <= EVEN_WITHIN * gaps.mean()).all())


def around_the_shell(
    body: Body, names: list[str], angles: np.ndarray, elevations: np.ndarray
) -> tuple[list[Station], float | None]:
    """The stations in their order, and the closing error if the levelling returns to its start."""
    table = body.table
    # Where a file has both, the angles place the stations.
    distances = _distances_m(body) if np.isnan(angles).all() else np.full(len(names), np.nan)
    table.report.stop_on_faults()
    points = [
        Station(name, optional(angle % 360), round(float(mm), 6) + 0.0, int(row), optional(m))
        for name, angle, mm, row, m in zip(
            names, angles, elevations, body.rows, distances, strict=True
        )
    ]
    off_shell = [point for point in points if _OFF_THE_SHELL.fullmatch(folded(point.station))]
    if 2 * len(off_shell) >= len(points):  # then these are the stations' own names
        off_shell = []
    stations = [point for point in points if point not in off_shell]
    closing_error_mm = None
    circumference_m = None
    if off_shell:
        text = _("Points that are not on the shell were left out: %s.")
        table.report.warn(
            "not_stations", text % listed(dict.fromkeys(p.station for p in off_shell))
        )
        if points[0] in off_shell and _is_return(points[0], points[-1]) and len(off_shell) > 1:
            closing_error_mm = _close(body, points[0], points[-1])
    if len(stations) > 2 and (
        _is_return(stations[0], stations[-1]) or _remark_closes(body, stations)
    ):
        last = stations.pop()
        closing_error_mm = _close(body, stations[0], last)
        if (last.distance_m or 0) > max(station.distance_m or 0 for station in stations):
            circumference_m = (last.distance_m or 0) - (stations[0].distance_m or 0)
    elif len(stations) % 2 and abs(stations[0].elevation_mm - stations[-1].elevation_mm) < 2:
        text = _("if this row is the return to the first station, give it that station's name.")
        table.report.warn("may_close", text, stations[-1].row)
    return _in_order(body, stations, circumference_m), closing_error_mm


def _is_return(first: Station, last: Station) -> bool:
    if first.station and plate_key(first.station) == plate_key(last.station):
        return True
    if first.angle_deg is not None and last.angle_deg is not None:
        return abs((last.angle_deg - first.angle_deg + 180) % 360 - 180) < 0.25
    if first.distance_m is not None and first.distance_m == last.distance_m:
        return True
    # Such as "1R" or "9=1" after a run of plain numbers.
    name = re.escape(first.station)
    again = re.fullmatch(rf"(?i){name} ?\(?[a-z*]{{1,6}}\)?|\w+ ?\(?= ?{name}\)?", last.station)
    if again and first.station[-1:].isdigit() and last.distance_m is None:
        return True
    says_so = _CLOSES.search(folded(last.station)) and not _CLOSES.search(folded(first.station))
    return bool(says_so) and phrase(last.station).numbers in ((), phrase(first.station).numbers)


def _remark_closes(body: Body, stations: list[Station]) -> bool:
    """Whether a remark, such as "closing shot on 1", calls the last row the first point again."""
    first, last = stations[0], stations[-1]
    rows = body.table.sheet.top
    if last.row > len(rows) or last.angle_deg is not None:
        return False
    row = rows[last.row - 1]
    remarks = [text_of(row[c.index]) for c in body.table.having("comment") if c.index < len(row)]
    return any(
        _CLOSING_REMARK.search(folded(remark))
        and phrase(remark).numbers in ((), phrase(first.station).numbers)
        for remark in remarks
    )


def ends_a_whole_turn_on(stations: Sequence[Station], diameter_m: float | None) -> bool:
    """Whether the last station is the first again, which only the tank's size can tell."""
    if diameter_m is None or len(stations) < 3 or stations[0].distance_m is None:
        return False
    along_m = np.array([station.distance_m for station in stations], float)
    circumference_m = math.pi * diameter_m
    # On a dense survey the last true station is that near the first, too.
    near_m = min(TAPE_TOLERANCE * circumference_m, np.median(np.diff(along_m)) / 2)
    return bool(abs(np.ptp(along_m) - circumference_m) <= near_m)


def closing_message(error_mm: float) -> str:
    return message(
        "read.closing_station",
        "the levelling returns to its first point, so this row is no station. The closing error "
        "is {error_mm:.1f mm}.",
        error_mm=error_mm,
    )


def _close(body: Body, first: Station, last: Station) -> float:
    error_mm = round(last.elevation_mm - first.elevation_mm, 6) + 0.0
    body.table.report.warn("closing_station", closing_message(error_mm), last.row)
    return error_mm


def _distances_m(body: Body) -> np.ndarray:
    """From a mark on the shell. A file may give each station's distance from the last instead."""
    column = body.table.column("distance")
    unknown = np.full(len(body.rows), np.nan)
    if column is None:
        return unknown
    numbers = checked_numbers(body, column)
    known = numbers.value[~np.isnan(numbers.value)]
    if len(known) < 3 or not np.ptp(known):  # equal gaps, or a distance from something else
        return unknown
    is_spacing = column.phrase.has("spacing", "earlier", "last")
    if not column.unit and not numbers.unit.any():
        rising = known[:-1] if known[-1] == known[0] else known
        if is_even(np.diff(rising)) or is_even(known[1:-1]):
            return unknown  # even stations need no unit
    metres = lengths_mm(body, "distance", None, (0, 500_000)) / 1000
    gaps = metres[1:-1]
    if not is_spacing and not (len(gaps) > 2 and is_even(gaps) and (np.diff(gaps) <= 0).any()):
        return metres
    if np.isnan(metres[-1]) and not np.isnan(metres[0]):  # each is the distance to the next
        return np.concatenate([[0], np.cumsum(metres[:-1])])
    return np.concatenate([[0], np.cumsum(metres[1:])])


def _in_order(body: Body, stations: list[Station], circumference_m: float | None) -> list[Station]:
    table = body.table
    angles = np.array([station.angle_deg for station in stations], float)
    distances = np.array([station.distance_m for station in stations], float)
    if not np.isnan(angles).all():
        role, places = "angle", angles
    elif not np.isnan(distances).all():
        role, places = "distance", distances
    else:
        return _by_name(body, stations)
    own = replace(body, rows=np.array([station.row for station in stations]))
    own.fault(np.isnan(places), table.column(role), lambda at: _("the cell is blank."))
    refuse_repeats(own, table.column(role), places.tolist(), places.tolist())
    table.report.stop_on_faults()
    stations = [stations[at] for at in np.argsort(places)]
    places = np.sort(places)
    if len(stations) < 2:
        return stations
    if role == "angle":
        circle = 360.0
    else:
        circle = circumference_m or float(np.ptp(places) + np.median(np.diff(places)))
    gaps = np.diff(places, append=places[0] + circle)
    # Angles are often rounded to whole degrees.
    if is_even(gaps) or (role == "angle" and np.ptp(gaps) <= 1):
        return stations
    text = _("the stations are uneven, with the widest gap before this one. Their places are used.")
    table.report.warn("uneven_stations", text, stations[(gaps.argmax() + 1) % len(gaps)].row)
    if role == "angle":
        return stations
    return [
        replace(station, angle_deg=optional(360 * (metres - places[0]) / circle))
        for station, metres in zip(stations, places, strict=True)
    ]


def _by_name(body: Body, stations: list[Station]) -> list[Station]:
    """With no positions the stations count as even, so a missing one would shift the rest."""
    table = body.table
    own = replace(body, rows=np.array([station.row for station in stations]))
    names = [station.station for station in stations]
    own.fault(np.array(names) == "", table.column("station"), lambda at: _("the cell is blank."))
    refuse_repeats(own, table.column("station"), [plate_key(name) for name in names], names)
    table.report.stop_on_faults()
    numbers = [phrase(name).numbers for name in names]
    if any(len(number) != 1 for number in numbers):
        return stations
    places = np.array([number[0] for number in numbers], float)
    gaps = np.diff(np.sort(places))
    if not gaps.all() or not len(gaps):
        return stations
    stations = [stations[at] for at in np.argsort(places)]
    missing = gaps > (1 + EVEN_WITHIN) * gaps.min() + 0.4
    if missing.any():
        cause = _(
            "the stations are not evenly spaced; one may be missing. If it was not levelled, give "
            "each station's angle or distance."
        )
        raise ReadError(cause, stations[missing.argmax() + 1].row)
    return stations
