"""Turns a plan's indications into patches that can be built, and plates to replace."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import count

from ...api653 import patches as rules
from ...api653.floor import repair_threshold_mm
from ...api653.units import LEAST_PLATE_MM, is_under
from ...messages import message
from ..details import ZoneDetail
from ..inputs import FloorZone, TankFacts, ZoneKind
from .placing import FAR_MM, Box, Laid, Seams, lay_along_shell, lay_patches
from .schema import (
    FloorWork,
    PatchPlate,
    Plan,
    PlateOutline,
    PlateWork,
    RepairPlanInput,
)
from .trials import OpenIndication, Trial

# Our own choice: past this share of its area, a plate is replaced, not patched.
MOST_PATCHED_SHARE = 0.5
# A layout may leave this much between plates that touch.
LAYOUT_GAP_MM = 25
LEAST_SPAN_SHARE = 0.98


class _Zone:
    """The plan's indications in one zone, by their places in its list."""

    def __init__(
        self, record: FloorZone, request: RepairPlanInput, found: Mapping[int, OpenIndication]
    ) -> None:
        self.record = record
        self.found = found
        self.spot_mm = request.spot_mm
        given = request.zones.get(record.kind)
        self.outlines = {each.plate: each for each in given.outlines} if given else {}
        self.by_plate: dict[str, list[int]] = defaultdict(list)
        for rank, each in found.items():
            self.by_plate[each.plate].append(rank)
        # Only centre plates are true rectangles, side by side.
        self.on_floor = {
            name: Box(each.x_mm, each.y_mm, each.x_mm + each.width_mm, each.y_mm + each.length_mm)
            for name, each in self.outlines.items()
            if record.kind == "centre" and each.x_mm is not None and each.y_mm is not None
        }

    def place_of(self, rank: int) -> tuple[float, float] | None:
        """None if it has no coordinates, or they lie off its plate."""
        each = self.found[rank]
        plate = _own_box(self.outlines.get(each.plate))
        if each.x_mm is None or each.y_mm is None:
            return None
        is_on_plate = 0 <= each.x_mm <= plate.right and 0 <= each.y_mm <= plate.top
        return (each.x_mm, each.y_mm) if is_on_plate else None

    def _spots(self, plate: str) -> dict[int, tuple[float, float]]:
        return {rank: place for rank in self.by_plate[plate] if (place := self.place_of(rank))}

    def lay_alone(self, plate: str) -> list[Laid]:
        if self.record.kind == "critical_zone":
            return lay_along_shell(self._spots(plate), self.spot_mm)
        seams = Seams([_own_box(self.outlines.get(plate))])
        return lay_patches(self._spots(plate), self.spot_mm, seams)

    def lay_together(self, plates: Sequence[str]) -> dict[str, list[Laid]]:
        """Where the layout places the plates, a patch also keeps clear of its neighbours'.

        One that covers several plates is listed under that of its most urgent indication.
        """
        spots = {
            rank: (x + self.on_floor[plate].left, y + self.on_floor[plate].bottom)
            for plate in plates
            for rank, (x, y) in self._spots(plate).items()
        }
        laid: dict[str, list[Laid]] = {plate: [] for plate in plates}
        for patch in lay_patches(spots, self.spot_mm, Seams(list(self.on_floor.values()))):
            plate = self.found[min(patch.covers)].plate
            x, y = self.on_floor[plate][:2]
            left, bottom, right, top = patch.box
            box = Box(left - x, bottom - y, right - x, top - y)
            laid[plate].append(Laid(box, patch.covers, patch.crosses_seam, patch.covers_lap))
        return laid

    def is_at_edge(self, plate: str, box: Box, diameter_m: float | None) -> bool:
        """Whether a patch leaves the laid-out plates, or comes too near the shell to be square."""
        if plate not in self.on_floor:
            return False
        plates = self.on_floor.values()
        own = self.on_floor[plate]
        corners = [
            (own.left + x, own.bottom + y)
            for x in (box.left, box.right)
            for y in (box.bottom, box.top)
        ]
        if not all(any(_holds(each, *corner) for each in plates) for corner in corners):
            return True
        west, east = min(each.left for each in plates), max(each.right for each in plates)
        south, north = min(each.bottom for each in plates), max(each.top for each in plates)
        # The shell's place is known only if the plates span the tank.
        across_mm = 1000 * (diameter_m or math.inf)
        if min(east - west, north - south) < LEAST_SPAN_SHARE * across_mm:
            return False
        middle = ((west + east) / 2, (south + north) / 2)
        return any(math.dist(middle, one) > across_mm / 2 - rules.LEAST_MM for one in corners)

    def patched_before(self) -> set[str]:
        """The plates that bear a patch or a weld already."""
        record = self.record
        renewals = sorted(record.renewed, key=lambda renewal: renewal.renewed_on)
        renewed_on = {renewal.plate: renewal.renewed_on for renewal in renewals}
        return {
            name
            for survey in record.surveys
            for name, plate in survey.plates.items()
            if plate.left is not None
            and (name not in renewed_on or renewed_on[name] < survey.inspected_on)
        }


def _holds(plate: Box, x_mm: float, y_mm: float) -> bool:
    return (
        plate.left - LAYOUT_GAP_MM <= x_mm <= plate.right + LAYOUT_GAP_MM
        and plate.bottom - LAYOUT_GAP_MM <= y_mm <= plate.top + LAYOUT_GAP_MM
    )


def _own_box(outline: PlateOutline | None) -> Box:
    return Box(0, 0, outline.width_mm, outline.length_mm) if outline else Box(0, 0, FAR_MM, FAR_MM)


def _critical_zone_bar(
    tank: TankFacts, laid: Sequence[Laid], thinnest_mm: float, needed_mm: float | None
) -> str:
    """Why API 653 allows no patch there; empty if it does."""
    is_carbon = tank.steel == "carbon"
    hottest_c = rules.CRITICAL_HOTTEST_CARBON_C if is_carbon else rules.CRITICAL_HOTTEST_STAINLESS_C
    longest_mm = max((patch.box.width for patch in laid), default=0)
    if tank.temperature_c is not None and tank.temperature_c > hottest_c:
        return message(
            "patches.too_hot",
            "No patch is allowed in the critical zone above {hottest_c:.0f °C}",
            hottest_c=hottest_c,
        )
    if is_under(rules.CRITICAL_LONGEST_MM, longest_mm):
        return message(
            "patches.too_long",
            "A patch would run {length_mm:.0f mm} along the shell, and the critical zone allows "
            "{longest_mm:.0f mm}",
            length_mm=longest_mm,
            longest_mm=rules.CRITICAL_LONGEST_MM,
        )
    if is_under(thinnest_mm, LEAST_PLATE_MM):
        return message(
            "patches.too_thin_to_weld",
            "Only {left_mm:.2f mm} is left beside the shell, and a patch there needs "
            "{least_mm:.2f mm} under its weld",
            left_mm=thinnest_mm,
            least_mm=LEAST_PLATE_MM,
        )
    if needed_mm is not None and is_under(rules.CRITICAL_THICKEST_MM, needed_mm):
        return message(
            "patches.too_thick",
            "A patch would need {needed_mm:.2f mm} to last, and the critical zone allows "
            "{thickest_mm:.2f mm}",
            needed_mm=needed_mm,
            thickest_mm=rules.CRITICAL_THICKEST_MM,
        )
    return ""


def _mostly_patched(outline: PlateOutline | None, laid: Sequence[Laid]) -> str:
    if outline is None:
        return ""
    area = sum(
        (min(box.right, outline.width_mm) - max(box.left, 0))
        * (min(box.top, outline.length_mm) - max(box.bottom, 0))
        for box in (patch.box for patch in laid)
    )
    share = area / (outline.width_mm * outline.length_mm)
    if share <= MOST_PATCHED_SHARE:
        return ""
    return message("patches.mostly", "Patches would cover {share:.0%} of the plate", share=share)


def _cautions(kind: ZoneKind, needed_mm: float | None, *, patched_before: bool) -> Iterator[str]:
    if kind == "critical_zone" and needed_mm is not None:
        yield message(
            "patches.measure_toe",
            "Measure the plate at the toe of the shell weld, and replace it if less than "
            "{needed_mm:.2f mm} is left there.",
            needed_mm=needed_mm,
        )
    if patched_before and kind == "critical_zone":
        yield message(
            "patches.old_in_critical_zone",
            "It was repaired before. No patch may lie on an old one here, or against it.",
        )
    elif patched_before:
        yield message(
            "patches.old",
            "It was repaired before. Keep {gap_mm:.0f mm} from an old patch, or cross it with one "
            "of at least {least_mm:.0f mm}.",
            gap_mm=rules.GAP_MM,
            least_mm=rules.LEAST_ACROSS_SEAM_MM,
        )


def _needed_mm(detail: ZoneDetail, years: float) -> float | None:
    """At the floor's rate with no credit for a lining, rounded up."""
    if detail.minimum_mm is None:
        return None
    needed_mm = repair_threshold_mm(detail.minimum_mm, detail.unlined_rate_mm_per_year, years)
    return math.ceil(round(needed_mm * 100, 6)) / 100


def _zone_work(
    zone: _Zone, tank: TankFacts, needed_mm: float | None, numbers: Iterator[int]
) -> Iterator[PlateWork]:
    kind = zone.record.kind
    laid = {plate: zone.lay_alone(plate) for plate in zone.by_plate}
    bars = {}
    for plate, ranks in zone.by_plate.items():
        if kind == "critical_zone":
            thinnest_mm = min(zone.found[rank].thickness_mm for rank in ranks)
            bars[plate] = _critical_zone_bar(tank, laid[plate], thinnest_mm, needed_mm)
        else:
            bars[plate] = _mostly_patched(zone.outlines.get(plate), laid[plate])
    laid |= zone.lay_together([name for name in laid if name in zone.on_floor and not bars[name]])
    patched_before = zone.patched_before()
    for plate, ranks in zone.by_plate.items():
        is_replaced = bool(bars[plate])
        patches = [] if is_replaced else sorted(laid[plate], key=lambda patch: patch.box)
        cautions = _cautions(kind, needed_mm, patched_before=plate in patched_before)
        yield PlateWork(
            zone=kind,
            plate=plate,
            outline=zone.outlines.get(plate),
            covers=tuple(ranks),
            unplaced=tuple(rank for rank in ranks if zone.place_of(rank) is None),
            patches=tuple(
                _patch_plate(
                    next(numbers), patch, at_edge=zone.is_at_edge(plate, patch.box, tank.diameter_m)
                )
                for patch in patches
            ),
            least_patch_mm=None if is_replaced else needed_mm,
            replace_because=bars[plate],
            cautions=() if is_replaced else tuple(cautions),
        )


def _patch_plate(number: int, patch: Laid, *, at_edge: bool) -> PatchPlate:
    box = patch.box
    return PatchPlate(
        number=number,
        x_mm=round(box.left, 1),
        y_mm=round(box.bottom, 1),
        width_mm=round(box.width, 1),
        length_mm=round(box.length, 1),
        covers=tuple(sorted(patch.covers)),
        crosses_seam=patch.crosses_seam,
        covers_lap=patch.covers_lap,
        at_edge=at_edge,
    )


def floor_work(request: RepairPlanInput, trial: Trial, plan: Plan) -> FloorWork:
    """A patch must last as much of the target as the plan buys."""
    listed = trial.work.indications[: plan.repairs]
    years = min(plan.years, request.target_years)
    numbers = count(1)
    plates: list[PlateWork] = []
    for record, detail in zip(request.tank.zones, trial.details(plan.repairs), strict=True):
        if found := {rank: each for rank, each in enumerate(listed) if each.zone == record.kind}:
            zone = _Zone(record, request, found)
            plates += _zone_work(zone, request.tank.tank, _needed_mm(detail, years), numbers)
    return FloorWork(spot_mm=request.spot_mm, plates=tuple(plates))
