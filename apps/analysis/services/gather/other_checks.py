"""Joins the readings of nozzles, the floating roof, shape and pits with limits and repairs."""

import re
from collections import defaultdict
from collections.abc import Sequence
from datetime import date
from statistics import fmean

from apps.inspections.models import CheckReading, Inspection, PartDesign
from apps.inspections.models.checks import OPENINGS, PartIdentity, PartKind
from apps.inspections.readers.words.parts import is_neck, part_key, part_named, size_nps
from apps.tanks.models import Component, ComponentKind, Tank, TankRepair

from ...engine.api653.nozzles import Opening
from ...engine.assess.other_checks import terms as engine
from ...engine.messages import joined, message
from .thickness import ByInspection

Repaired = TankRepair.Kind
ROOF_PLATES = ("deck", "pontoon", "roof_pit")
# The kinds of part that each repair can mend. Seals and jacking need name no place.
MENDS: dict[str, tuple[str, ...]] = {
    Repaired.NOZZLE: ("nozzle", "sump"),
    Repaired.PONTOON: ROOF_PLATES,
    Repaired.SEAL: ("seal_gap",),
    Repaired.JACKING: ("plumbness",),
    Repaired.SHELL_WELD: ("peaking",),
    Repaired.OTHER_WELD: ("banding",),
}
NAMES_SHOWN = 12
SHELL_PLUMBNESS: PartIdentity = ("plumbness", "", 0)


def _places(repair: TankRepair, kind: str) -> set[str]:
    """The keys of the places that it names, but for those that it calls something else."""
    keys = set()
    for place in re.split(r"[;,&+](?!\d\W*\")|\band\b", repair.place):
        named = part_named(place)
        said = {"manway": "nozzle"}.get(named.kind, named.kind) if named else kind
        if place.strip() and kind in (said, "roof_pit"):
            keys.add(part_key(place))
    return keys


def _mends_whole(repair: TankRepair, identity: PartIdentity) -> bool:
    kind, key, _course = identity
    if kind not in MENDS.get(repair.kind, ()):
        return False
    if repair.kind == Repaired.JACKING:
        return identity == SHELL_PLUMBNESS
    if repair.kind == Repaired.SEAL and not (key and repair.place):
        return True
    return key in _places(repair, kind)


def _is_spot_repaired(
    reading: CheckReading, repairs: Sequence[TankRepair], course: Component | None
) -> bool:
    day = reading.inspection.inspected_on
    if reading.kind == PartKind.SHELL_PITS:
        names = {part_key(name) for name in (reading.name, reading.location) if name}
        own = course.repairs.all() if course else ()
        return any(one.repaired_on >= day and part_key(one.plate) in names for one in own)
    spots = {part_key(f"{reading.name} {reading.location}")}
    if not reading.name or reading.kind == PartKind.ROOF_PIT:
        spots.add(part_key(reading.location))
    kind = reading.identity[0]
    return bool(reading.location) and any(
        one.repaired_on >= day and kind in MENDS.get(one.kind, ()) and spots & _places(one, kind)
        for one in repairs
    )


def _opening(design: PartDesign | None) -> Opening | None:
    if design is None or design.hole_mm is None:
        return None
    return Opening(**{name: getattr(design, name) or 0 for name in Opening.model_fields})


def _part(
    identity: PartIdentity,
    design: PartDesign | None,
    readings: Sequence[CheckReading],
    repairs: Sequence[TankRepair],
    components: Sequence[Component],
) -> engine.CheckedPart:
    """The engineer's record comes first, and then the latest reading that says."""
    records = [*([design] if design else []), *reversed(readings)]
    kind = records[0].kind if records else identity[0]
    number = next((one.course for one in records if one.course), None)
    nominal_mm = next((one.nominal_mm for one in records if one.nominal_mm), None)
    walls = {(one.kind, one.number): one for one in components}
    wall = walls.get((ComponentKind.COURSE, identity[2]))
    if kind in ROOF_PLATES:
        wall = walls.get((ComponentKind.ROOF, 0))
    in_service_on = (design and design.in_service_on) or (wall and wall.in_service_on) or None
    mended = (repair for repair in repairs if _mends_whole(repair, identity))
    last = max(mended, key=lambda repair: repair.repaired_on, default=None)
    if last and last.kind == Repaired.NOZZLE and last.repaired_on >= (in_service_on or date.min):
        in_service_on = last.repaired_on
        nominal_mm = last.thickness_mm or nominal_mm
    return engine.CheckedPart(
        kind=kind,
        name=records[0].name if records else "",
        course=number,
        in_service_on=in_service_on,
        nominal_mm=nominal_mm,
        size_nps=next(filter(None, (size_nps(one.name) for one in records)), None),
        limit_mm=design.limit_mm if design else None,
        limit_source=design.limit_source if design else "",
        opening=_opening(design),
        repaired_on=last.repaired_on if last else None,
        readings=tuple(
            engine.PartReading(
                inspected_on=one.inspection.inspected_on,
                location=one.location,
                value_mm=one.value_mm,
                pit_length_mm=one.pit_length_mm,
                repaired=_is_spot_repaired(one, repairs, wall),
            )
            for one in readings
        ),
    )


def _pieces(readings: list[CheckReading]) -> list[tuple[str, list[CheckReading]]]:
    """A neck and its pad may share a name, but each is held to its own nominal thickness.

    Each piece is called after the location of its first reading.
    """
    stated = {(one.inspection_id, one.nominal_mm) for one in readings if one.nominal_mm}
    is_mixed = len(stated) > len({inspection for inspection, _mm in stated})
    groups: dict[tuple[bool, float | None], list[CheckReading]] = defaultdict(list)
    for one in readings:
        is_apart = one.kind in OPENINGS and not is_neck(one.location)
        groups[is_apart, one.nominal_mm if is_mixed else None].append(one)
    if len(groups) < 2 and not any(is_apart for is_apart, _mm in groups):
        return [("", readings)]
    return [(group[0].location, group) for group in groups.values()]


def checked_parts(tank: Tank, components: Sequence[Component]) -> tuple[engine.CheckedPart, ...]:
    counted = CheckReading.objects.filter(
        inspection__tank=tank, inspection__state=Inspection.State.PUBLISHED, exclusion_reason=""
    )
    readings: dict[PartIdentity, list[CheckReading]] = defaultdict(list)
    for one in counted.select_related("inspection").order_by("inspection__inspected_on", "pk"):
        readings[one.identity].append(one)
    designs = {design.identity: design for design in tank.part_designs.all()}
    repairs = list(tank.tank_repairs.all())
    identities = {*readings, *designs}
    if any(repair.kind == Repaired.JACKING for repair in repairs):
        # It also clears the tilt that a levelling showed.
        identities.add(SHELL_PLUMBNESS)
    parts = []
    for identity in sorted(identities):
        for piece, own in _pieces(readings[identity]):
            design = designs.get(identity) if is_neck(piece) else None
            part = _part(identity, design, own, repairs, components)
            size = part.size_nps if is_neck(piece) else None
            parts.append(part.model_copy(update={"piece": piece, "size_nps": size}))
    return tuple(parts)


def course_means(
    tank: Tank,
    courses: Sequence[Component],
    inspections: Sequence[Inspection],
    readings: dict[int, ByInspection],
) -> tuple[engine.CourseMean, ...]:
    """Only wind buckling reads them. A thinned area is local, however often it was read."""
    if tank.site.policy.wind_km_per_h is None:
        return ()
    means = []
    for course in courses:
        by_day = defaultdict(list)
        for inspection in inspections:
            for one in readings[course.pk].get(inspection.pk, ()):
                if one.thickness_mm and not one.thinned_area:
                    by_day[inspection.inspected_on].append(one.thickness_mm)
        means += [
            engine.CourseMean(
                number=course.number,
                inspected_on=day,
                mean_mm=fmean(values_mm),
                readings=len(values_mm),
            )
            for day, values_mm in list(by_day.items())[-engine.MEANS_KEPT :]
        ]
    return tuple(means)


def unmatched_work(repair: TankRepair) -> str:
    """A warning if parts of its kind were read before it, and it names none of them."""
    if repair.kind not in (Repaired.NOZZLE, Repaired.PONTOON, Repaired.SEAL):
        return ""
    before = CheckReading.objects.filter(
        inspection__tank=repair.tank_id,
        inspection__state=Inspection.State.PUBLISHED,
        inspection__inspected_on__lte=repair.repaired_on,
        exclusion_reason="",
    )
    mendable = MENDS[repair.kind]
    read = [one for one in before.select_related("inspection") if one.identity[0] in mendable]
    if not read or any(
        _mends_whole(repair, one.identity) or _is_spot_repaired(one, [repair], None) for one in read
    ):
        return ""
    names = sorted(
        {one.label if one.name else f"{one.label} {one.location}".strip() for one in read}
    )
    return message(
        "repair.no_such_part",
        "This repair covers no reading. Name its place as the surveys do: {places}.",
        places=joined(names[:NAMES_SHOWN]),
    )
