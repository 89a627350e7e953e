"""The spots of a course or the roof that are held against a limit, and the one that governs."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from datetime import date

from ...api653.rates import remaining_life_years
from ...api653.units import is_under
from ...base import Step
from ...dates import add_years
from ...messages import message
from ..details import Rates, Spot
from ..history import (
    end_in_words,
    rate_in_words,
)
from ..inputs import Course, Roof
from ..ledger import Ledger
from ..phrases import mm_in_words
from ..verdict import RateStatus
from .readings import Place


@dataclass(frozen=True)
class Wall:
    """A course or the roof. Without a known minimum, `limit_mm` gives the least of any plate."""

    name: str
    record: Course | Roof
    minimum_mm: float | None
    why: str
    limit_mm: Callable[[Place], float]
    steps: tuple[Step, ...] = ()
    assumed: bool = False


def place_label(name: str, place: str) -> str:
    return (
        message("shell.wall_and_place", "{name} ({place})", name=name, place=place)
        if place
        else name
    )


def reaches_in_words(name: str, spot: Spot, status: RateStatus) -> str:
    """When a spot of the wall called `name` reaches its limit, and at what rate."""
    return message(
        "shell.reaches_minimum",
        "{name} reaches {limit_mm:.2f mm} {when} at {rate}",
        name=place_label(name, spot.name),
        limit_mm=spot.limit_mm,
        when=end_in_words(spot.reaches_limit_on, spot.life_years),
        rate=rate_in_words(spot.rate_mm_per_year, status),
    )


def has_failed(spot: Spot) -> bool:
    return spot.thickness_mm <= 0 or is_under(spot.thickness_mm, spot.limit_mm)


def worst_spot(spots: Sequence[Spot]) -> Spot | None:
    """The spot that governs: the first that has failed, or else the first to reach its limit."""
    failed = [spot for spot in spots if has_failed(spot)]
    return min(failed or spots, key=lambda spot: spot.reaches_limit_on, default=None)


def place_spots(
    wall: Wall, place: Place, rates: Rates, least_rate: float, ledger: Ledger
) -> list[Spot]:
    """Each gauging of a place that still counts."""
    rate = max(rates.governing_if(wall.record.governing_rate), least_rate)
    limit_mm = wall.limit_mm(place)

    def spot(on: date, left_mm: float) -> Spot:
        years = remaining_life_years(left_mm, limit_mm, rate)
        return Spot(
            name=place.name,
            measured_on=on,
            thickness_mm=left_mm,
            limit_mm=limit_mm,
            rates=rates,
            rate_mm_per_year=rate,
            life_years=years,
            reaches_limit_on=add_years(on, years),
        )

    # A later, thicker reading does not mend a place that was found too thin.
    found = (spot(each.on, each.left_mm) for each in place.unrepaired if each.left_mm is not None)
    spots = list(filter(has_failed, found))
    for gauging in place.still_valid:
        left_mm = gauging.left_mm
        if left_mm is None and (left_mm := _outside_repairs_mm(wall, place, gauging.on)):
            note = message("shell.all_repaired", "Repairs cover every reading")
            ledger.source(
                message("assess.thickness_left_of", "{name}: remaining thickness", name=wall.name),
                mm_in_words(left_mm),
                "assumed",
                note,
            )
            ledger.warn(
                "not_measured",
                message(
                    "shell.measure_the_rest",
                    "{name}: repairs cover every reading. Measure the rest of it.",
                    name=wall.name,
                ),
            )
        if left_mm is not None:
            spots.append(spot(gauging.on, left_mm))
        if gauging.patch_mm is not None:
            spots.append(spot(gauging.on, gauging.patch_mm))
            if left_mm is None or gauging.patch_mm < left_mm:
                text = message(
                    "shell.patch_is_thinnest",
                    "{name}: its patch of {patch_mm:.2f mm} is its thinnest place, and counts so.",
                    name=wall.name,
                    patch_mm=gauging.patch_mm,
                )
                ledger.warn("thin_patch", text)
    return spots


def _outside_repairs_mm(wall: Wall, place: Place, on: date) -> float | None:
    """The last sound reading up to that day that no repair covers, or else the nominal one."""
    limit_mm = wall.limit_mm(place)
    earlier = (gauging for gauging in place.gaugings if gauging.on <= on)
    sound = [g.left_mm for g in earlier if g.left_mm and not is_under(g.left_mm, limit_mm)]
    return sound[-1] if sound else wall.record.nominal_mm
