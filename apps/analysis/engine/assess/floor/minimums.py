"""Each floor zone's minimum thickness, from what the records hold."""

from ...api653 import floor_limits as limits
from ...api653.floor_limits import ZONE_NAMES, Limit
from ...api653.units import is_under
from ...messages import joined, message
from ..inputs import FloorZone, TankInputs
from ..ledger import Ledger
from ..phrases import mm_in_words, owners_value
from ..shell.design import ShellDesign

# The second row and column of the annular table stand in for what is not recorded.
ASSUMED_COURSE_MM = 25.0
ASSUMED_STRESS_MPA = 186.0


def zone_minimum(inputs: TankInputs, zone: FloorZone, shell: ShellDesign, ledger: Ledger) -> Limit:
    """The minimum without credit for a lining."""
    name = ZONE_NAMES[zone.kind]
    if zone.minimum_mm is None:
        return _standard_minimum(inputs, zone, shell, ledger)
    ledger.source(
        message("assess.minimum_of", "{name}: required thickness (MRT)", name=name),
        mm_in_words(zone.minimum_mm),
        "recorded",
        message("assess.the_owners", "The owner's"),
    )
    aside = Ledger()
    standard_mm = _standard_minimum(inputs, zone, shell, aside).mm
    if is_under(zone.minimum_mm, standard_mm) and not aside.sources:
        ledger.warn(
            "owners_minimum",
            message(
                "floor.owners_minimum",
                "{name}: the owner's required thickness of {minimum_mm:.2f mm} is used, though it "
                "is under API 653's {standard_mm:.2f mm}.",
                name=name,
                minimum_mm=zone.minimum_mm,
                standard_mm=standard_mm,
            ),
        )
    return limits.zone_limit(zone.kind, zone.minimum_mm, owners_value(), source="")


def _standard_minimum(
    inputs: TankInputs, zone: FloorZone, shell: ShellDesign, ledger: Ledger
) -> Limit:
    if zone.kind == "centre":
        if inputs.tank.release_barrier is None:
            note_unknown_barrier(ledger)
        barrier = bool(inputs.tank.release_barrier)
        return limits.centre_minimum(release_barrier=barrier, reinforced_lining=False)
    if zone.kind == "critical_zone":
        return critical_minimum(inputs, zone, shell, ledger)
    ring = _annular_minimum(inputs, shell, ledger)
    if has_zone(inputs, "critical_zone"):
        return ring
    critical = critical_minimum(inputs, zone, shell, Ledger())
    if critical.mm <= ring.mm:
        return ring
    note = message(
        "floor.ring_takes_critical",
        "The critical zone is not recorded apart, so its stricter limit holds for the whole ring",
    )
    ledger.source(
        message("floor.critical_minimum", "Critical zone: required thickness (MRT)"),
        mm_in_words(critical.mm),
        "assumed",
        note,
    )
    formula = message(
        "floor.ring_takes_critical_formula",
        "the critical zone's, which lies in the ring: {formula}",
        formula=critical.step.formula,
    )
    return limits.zone_limit(
        "annular", critical.mm, formula, critical.step.values, critical.step.source
    )


def has_zone(inputs: TankInputs, kind: str) -> bool:
    return any(zone.kind == kind for zone in inputs.zones)


def note_unknown_barrier(ledger: Ledger) -> None:
    ledger.source(
        message("floor.barrier_credit", "Credit for a release barrier"),
        message("floor.no_credit", "none"),
        "assumed",
        message("floor.no_barrier_recorded", "No barrier is recorded"),
    )


def critical_minimum(
    inputs: TankInputs, zone: FloorZone, shell: ShellDesign, ledger: Ledger
) -> Limit:
    """The critical zone's minimum by the site's rule, noting what had to be assumed."""
    first = shell.first_course
    course_mm = first.minimum_mm if first else None
    rule = inputs.policy.critical_zone_rule
    note = (
        ""
        if course_mm
        else message(
            "floor.course_minimum_unknown",
            "Shell course 1's required thickness is not known, which can only raise this",
        )
    )
    if rule == "2003" and course_mm is None and zone.nominal_mm is None:
        rule = "current"
        note = message(
            "floor.current_rule_used",
            "The 2003 rule needs the nominal thickness; this is the current one",
        )
    limit = limits.critical_zone_minimum(rule, zone.nominal_mm, course_mm)
    ledger.add(limits.stricter_rule_warnings(limit, course_mm))
    if note:
        ledger.source(
            message("floor.critical_minimum", "Critical zone: required thickness (MRT)"),
            mm_in_words(limit.mm),
            "assumed",
            note,
        )
    return limit


def _annular_minimum(inputs: TankInputs, shell: ShellDesign, ledger: Ledger) -> Limit:
    """The ring's minimum from API 653's table, by the thickness and stress of course 1."""
    first = shell.first_course
    diameter_m = inputs.tank.diameter_m
    fill_m = shell.fill_height_m
    course_mm = first.course.nominal_mm if first else None
    shell.note_liquid(ledger)
    if course_mm and diameter_m and fill_m:
        stress_mpa = limits.first_course_stress_mpa(diameter_m, fill_m, course_mm, shell.gravity)
        limit = limits.annular_minimum(course_mm, stress_mpa, shell.gravity, fill_height_m=fill_m)
        doubt = limit.out_of_range
        factor = "4.901 G" if limits.is_heavy(shell.gravity) else "4.41"
        formula = joined([limit.step.formula, f"{factor} D (H - 0.3) / t"])
        values = message(
            "floor.annular_values",
            "D {diameter_m:.2f m}, H {fill_m:.2f m}, t {values}",
            diameter_m=diameter_m,
            fill_m=fill_m,
            values=limit.step.values,
        )
        update = {"formula": formula, "values": values}
        limit = limit._replace(step=limit.step.model_copy(update=update))
    else:
        limit = limits.annular_minimum(
            course_mm or ASSUMED_COURSE_MM, ASSUMED_STRESS_MPA, shell.gravity
        )
        doubt = message(
            "floor.annular_table_lacks",
            "The annular table needs the diameter, the fill height and course 1's thickness",
        )
    if doubt:
        ledger.source(
            message("floor.annular_minimum", "Annular ring: required thickness (MRT)"),
            mm_in_words(limit.mm),
            "assumed",
            doubt,
        )
        ledger.warn(
            "out_of_range" if limit.out_of_range else "minimum_assumed",
            message(
                "floor.minimum_assumed",
                "{doubt}. A required thickness of {limit_mm:.2f mm} is assumed, and the true one "
                "may be higher.",
                doubt=doubt,
                limit_mm=limit.mm,
            ),
        )
    return limit
