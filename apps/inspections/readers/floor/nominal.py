"""The nominal thickness under each floor reading, and the survey's reporting thresholds."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np
from django.utils.translation import gettext as _

from apps.analysis.engine.messages import joined, message

from ..errors import Question, ReadError, quoted
from ..limits import MAX_FLOOR_MM
from ..tables.body import Body
from ..tables.facts import ZONES, Facts, Stated, zone_named
from ..tables.readings import measure
from ..units import MM_PER, SHARE_PER, UNITS, WALL_UNITS
from ..words.numbers import Form

# 5/16 in is sold as 8 mm, and 1/4 in is written 6.4 mm.
SAME_NOMINAL_MM = 0.101
LEAST_NOMINAL_MM = 2.0
ANY_ZONE = "any"


@dataclass
class Nominals:
    by_row: np.ndarray  # NaN where unknown
    stated: dict[str, float]  # in the lines around the table, by zone or for ANY_ZONE


def unit_by_size(thickness: float) -> str | None:
    """The only unit in which a number can be a plate's nominal thickness."""
    fits = (u for u in WALL_UNITS if LEAST_NOMINAL_MM <= thickness * MM_PER[u] <= MAX_FLOOR_MM)
    return next(fits, None)


def _stated_nominals(facts: Facts) -> dict[str, float]:
    found: dict[str, float] = {}
    for fact in facts.nominals:
        value, form, code = fact.number
        mm = value * MM_PER.get(UNITS[code] or unit_by_size(value) or "", np.nan)
        if form != Form.NUMBER or not LEAST_NOMINAL_MM <= mm <= MAX_FLOOR_MM:
            if not fact.label.has("thickness", "t") and (fact.label.unknown or mm > MAX_FLOOR_MM):
                continue  # a nominal something else
            cause = _("%s cannot be read as the nominal thickness of a floor.")
            raise ReadError(cause % quoted(fact.value), fact.row)
        zone = zone_named(fact.label) or ANY_ZONE
        if abs(found.setdefault(zone, round(mm, 6)) - mm) > SAME_NOMINAL_MM:
            cause = message(
                "read.two_nominals",
                "the file states two nominal thicknesses, {first_mm:.4g mm} and "
                "{second_mm:.4g mm}. Give the nominal thickness in a column.",
                first_mm=found[zone],
                second_mm=mm,
            )
            raise ReadError(cause, fact.row)
    return found


def column_nominals(body: Body) -> np.ndarray | None:
    column = body.table.column("nominal")
    if column is None:
        return None
    values = body.numbers[column.index].value
    fallback = unit_by_size(float(np.fmax.reduce(values))) or "mm"
    measured = measure(body, column, fallback, WALL_UNITS)
    mm = np.where(measured.value == 0, np.nan, measured.mm)  # forms write 0 for "unknown"
    cause = _("%s cannot be the nominal thickness of a floor.")
    wrong = (mm < LEAST_NOMINAL_MM) | (mm > MAX_FLOOR_MM)
    body.fault(wrong, column, lambda place: cause % measured.shown(place))
    body.table.report.stop_on_faults()
    return mm


def by_zone(values: dict[str, float], *zone_codes: np.ndarray) -> np.ndarray:
    """Each row's value for the first of its zones that has one."""
    table = np.array([values.get(zone, np.nan) for zone in ZONES])
    return first_known(*(table[codes] for codes in zone_codes))


def first_known(first: np.ndarray, *others: np.ndarray | float | None) -> np.ndarray:
    for other in others:
        if other is not None and (unknown := np.isnan(first)).any():
            first = np.where(unknown, other, first)
    return first


def zone_nominals(
    body: Body, facts: Facts, zone: np.ndarray, recorded: Mapping[str, float | None] | None
) -> dict[str, float]:
    """Each zone's thickness, also for a ring or a critical zone that the tank's record lacks.

    A ring is often thicker than the centre, so its thickness is stated or asked. The critical
    zone is no plate of its own: it is the edge of the ring, or of the centre where there is none.
    """
    known = {name: mm for name, mm in (recorded or {}).items() if mm}
    if answered_mm := body.table.options.annular_nominal_mm:
        known.setdefault("annular", answered_mm)
    if recorded is None:
        return known

    def in_file(name: str) -> float | None:
        in_column = column_nominals(body)
        own = in_column[zone == ZONES.index(name)] if in_column is not None else np.empty(0)
        most = round(float(np.fmax.reduce(own, initial=0)), 6)
        return most or _stated_nominals(facts).get(name)

    in_ring, at_edge = (zone == ZONES.index(name) for name in ("annular", "critical_zone"))
    edge_unknown = at_edge.any() and "critical_zone" not in known
    if "annular" not in known and (in_ring.any() or (edge_unknown and "annular" in recorded)):
        if (ring_mm := in_file("annular")) is None:
            cause = _(
                "this reading is of the annular ring, whose nominal thickness is not known. "
                "Give it, or record the ring under the tank's Components."
            )
            raise Question(cause, "annular_nominal_mm", row=body.rows[(in_ring | at_edge).argmax()])
        known["annular"] = ring_mm
    if edge_unknown:
        edge_mm = in_file("critical_zone") or known.get("annular") or known.get("centre")
        known |= {"critical_zone": edge_mm} if edge_mm else {}
    return known


def settle_nominals(
    body: Body,
    facts: Facts,
    plates: np.ndarray,
    zones: tuple[np.ndarray, np.ndarray],
    given: np.ndarray,
    given_for_all: float | None,
) -> Nominals:
    """Reconcile the file with the tank's record. `zones` are the readings' and their plates'."""
    options, stated = body.table.options, _stated_nominals(facts)
    in_column = column_nominals(body)
    in_file = by_zone(stated, *zones)
    if in_column is not None:
        # A plate's nominal is often written on its first row only.
        of_plate = np.full(plates.max() + 1, np.nan)
        np.fmax.at(of_plate, plates, in_column)
        in_file = first_known(in_column, of_plate[plates], in_file)
    in_record = first_known(given, given_for_all)
    # One figure for the whole floor speaks of its centre, not against a thicker ring's record.
    general = stated.get(ANY_ZONE, stated.get("centre", np.nan))
    is_centre = (zones[0] == 0) & (zones[1] == 0)
    in_file = first_known(in_file, np.where(is_centre | np.isnan(given), general, np.nan))
    differs = np.abs(in_file - in_record) > SAME_NOMINAL_MM
    use_file = options.nominal_from == "file"
    if differs.any():
        place = int(differs.argmax())
        cause = message(
            "read.nominal_differs",
            "the file gives a nominal thickness of {file_mm:.4g mm}, not {tank_mm:.4g mm}.",
            file_mm=in_file[place],
            tank_mm=in_record[place],
        )
        agrees = np.abs(in_file - in_record) <= SAME_NOMINAL_MM
        is_finer = agrees.any() and np.isnan(given[differs]).all()
        if not options.nominal_from and not is_finer:
            raise Question(
                joined([cause, _("Say which is right.")], " "),
                "nominal_from",
                [("file", _("The file's")), ("tank", _("The tank's record"))],
                body.rows[place] if in_column is not None else facts.nominals[0].row,
            )
        use_file = options.nominal_from != "tank"
        used = _("The file's was used.") if use_file else _("The tank's record was used.")
        body.warn(differs, "nominal_differs", joined([cause, used], " "))
    chosen = np.where(differs & use_file, in_file, in_record)
    return Nominals(first_known(chosen, in_file, options.nominal_mm), stated)


def stated_thresholds(
    body: Body, facts: Facts, nominal_of_zone: dict[str, float], unit: str | None
) -> dict[str, float]:
    """The least loss reported, in mm by zone. A threshold for one zone beats a general one."""
    found: dict[str, float] = {}
    for fact in sorted(facts.thresholds, key=lambda fact: bool(zone_named(fact.label))):
        named = zone_named(fact.label)
        losses = {
            zone: _threshold_loss(fact, nominal_of_zone.get(zone, np.nan), unit)
            for zone in ([named] if named else ZONES)
        }
        usable = {zone: round(loss, 6) for zone, loss in losses.items() if 0 <= loss < MAX_FLOOR_MM}
        if not usable:
            text = _("the threshold %s was not understood and was left out.")
            body.table.report.warn("threshold_unclear", text % quoted(fact.value), fact.row)
        # Inner and sketch plates are one zone here: the coarser threshold is the safe one.
        rivals = [f for f in facts.thresholds if zone_named(f.label) == named]
        for zone, loss in usable.items():
            found[zone] = loss if fact is rivals[0] else max(loss, found.get(zone, 0))
    return found


def _threshold_loss(fact: Stated, nominal_mm: float, table_unit: str | None) -> float:
    value, form, code = fact.number
    unit = UNITS[code] or table_unit or ""
    mm = value * (SHARE_PER[unit] * nominal_mm if unit in SHARE_PER else MM_PER.get(unit, np.nan))
    if form >= Form.AMBIGUOUS or mm > nominal_mm:
        return np.nan
    if fact.label.has("loss"):
        return mm
    if fact.label.has("remaining", "thickness"):
        return nominal_mm - mm
    # Nobody reports only losses past 60 %, or only walls thinner than half.
    if mm > 0.6 * nominal_mm:
        return nominal_mm - mm
    return mm if mm <= 0.5 * nominal_mm else np.nan
