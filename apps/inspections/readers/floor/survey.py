"""A floor survey: from a file to each reading's plate, zone, side and loss."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import date
from enum import IntFlag

import numpy as np
from django.utils.translation import gettext as _

from apps.analysis.engine.messages import message
from apps.core.languages.formats import number
from apps.core.names import plate_key

from ..errors import Notice, ReadError, listed
from ..limits import MAX_FLOOR_MM, MAX_NAME_LENGTH, MAX_PLATES, MAX_READINGS
from ..options import ReadOptions
from ..tables.body import Body, filled_down, read_body
from ..tables.facts import ZONES, Facts, read_facts
from ..tables.grid import read_grid
from ..tables.readings import names_of
from ..tables.scope import narrow_to_one_survey
from ..tables.table import Table, open_table
from ..units import MM_PER, UNITS
from ..words.cells import text_of
from ..words.numbers import Form
from .columns import (
    FLOOR,
    NOT_FLOOR,
    drop_unmeasured,
    read_critical,
    read_sides,
    read_zones,
    sides_of_headers,
)
from .losses import Losses, nominal_question, read_losses
from .nominal import (
    Nominals,
    by_zone,
    first_known,
    settle_nominals,
    stated_thresholds,
    zone_nominals,
)


class Flag(IntFlag):
    ABOVE_NOMINAL = 1
    HOLE = 2
    DUPLICATE = 4
    # These two take the tank's records to find.
    APPARENT_GROWTH = 8
    UNKNOWN_PLATE = 16


@dataclass(frozen=True, eq=False)
class FloorSurvey:
    """The arrays hold one entry for each reading, in the order of the file."""

    plate_names: tuple[str, ...]
    plate_index: np.ndarray  # a place in plate_names
    zone: np.ndarray  # a place in ZONES
    side: np.ndarray  # a place in SIDES
    loss_mm: np.ndarray  # NaN: scanned, nothing reported. Negative: thicker than nominal
    x_mm: np.ndarray  # NaN where not given
    y_mm: np.ndarray
    row: np.ndarray
    flags: np.ndarray  # bits of Flag
    warnings: tuple[Notice, ...] = ()
    # The least and greatest nominal thickness from which losses were worked out, by zone.
    nominals_used: Mapping[str, tuple[float, float]] = field(default_factory=dict)
    # What the file itself states:
    threshold_by_zone: Mapping[str, float] = field(default_factory=dict)  # as loss, in mm
    inspected_on: date | None = None
    tank: str | None = None
    pages: tuple[int, ...] = ()  # of each row of a PDF's table

    def page_of(self, row: int) -> int | None:
        """The page of the PDF on which a reading's row stands."""
        return self.pages[row - 1] if self.pages else None

    def __len__(self) -> int:
        return len(self.row)

    def deepest_by_plate(self) -> dict[str, float | None]:
        """Each plate's deepest loss in mm, at least 0; None if scanned with nothing reported."""
        deepest = np.full(len(self.plate_names), np.nan)
        np.fmax.at(deepest, self.plate_index, self.loss_mm)
        return {
            name: None if np.isnan(loss) else max(0.0, loss)
            for name, loss in zip(self.plate_names, deepest.tolist(), strict=True)
        }


def summarise(survey: FloorSurvey) -> dict[str, object]:
    """What `tankrbi read` prints."""
    return {
        "readings": len(survey),
        "plates": survey.deepest_by_plate(),
        "warnings": [warning._asdict() for warning in survey.warnings],
    }


def read_floor_survey(
    content: bytes,
    filename: str,
    *,
    nominal_mm: float | None = None,
    nominal_by_zone: Mapping[str, float | None] | None = None,
    zone_of_plate: Mapping[str, str] | None = None,
    nominal_by_plate: Mapping[str, float] | None = None,
    options: ReadOptions | None = None,
) -> FloorSurvey:
    """Read a floor survey, or raise ReadError. Mappings of plates are keyed by `plate_key`.

    A reading's nominal thickness is its plate's, or its zone's, or else `nominal_mm`.
    `nominal_by_zone` names the zones that the tank has, with None for an unknown thickness.
    """
    return floor_survey_of(
        open_table(content, FLOOR, options),
        filename,
        nominal_mm=nominal_mm,
        nominal_by_zone=nominal_by_zone,
        zone_of_plate=zone_of_plate,
        nominal_by_plate=nominal_by_plate,
    )


def floor_survey_of(
    table: Table,
    filename: str,
    *,
    nominal_mm: float | None = None,
    nominal_by_zone: Mapping[str, float | None] | None = None,
    zone_of_plate: Mapping[str, str] | None = None,
    nominal_by_plate: Mapping[str, float] | None = None,
) -> FloorSurvey:
    given = [nominal_mm, *(nominal_by_zone or {}).values(), *(nominal_by_plate or {}).values()]
    if not all(mm is None or 0 < mm <= MAX_FLOOR_MM for mm in given):
        cause = message(
            "read.nominal_range",
            "A nominal thickness must be over 0 and at most {most_mm:.0f mm}.",
            most_mm=MAX_FLOOR_MM,
        )
        raise ReadError(cause)
    body = read_grid(table, filename) or read_body(table)
    facts = read_facts(body.notes, table.sheet.separator)
    tank, inspected_on = narrow_to_one_survey(body, facts)
    drop_unmeasured(body)
    stated_zone = _floor_rows(body)
    names, plate = _plates(body)
    keys = [plate_key(name) for name in names]
    in_layout = [ZONES.index((zone_of_plate or {}).get(key, "centre")) for key in keys]
    zone, plate_zone = _zones(body, stated_zone, np.array(in_layout, np.int8)[plate])
    of_plate = np.array([(nominal_by_plate or {}).get(key, np.nan) for key in keys], float)
    of_zone = zone_nominals(body, facts, zone, nominal_by_zone)
    recorded = first_known(of_plate[plate], by_zone(of_zone, zone, plate_zone))
    nominals = settle_nominals(body, facts, plate, (zone, plate_zone), recorded, nominal_mm)
    del recorded
    losses = read_losses(body, facts, nominals.by_row)
    side, marked_hole = read_sides(body)
    _add_marked_holes(body, losses, marked_hole, nominals.by_row)
    x_mm, y_mm = (_coordinate(body, facts, axis) for axis in "xy")
    table.report.stop_on_faults()

    at, which = _present(body, losses)
    loss_mm = np.stack([found.loss_mm for found in losses], axis=1)[at, which]
    hole = np.stack([found.hole for found in losses], axis=1)[at, which]
    header_side = sides_of_headers([found.column for found in losses])
    used = np.bincount(plate[at], minlength=len(names)) > 0
    arrays = {
        "plate_index": (np.cumsum(used, dtype=np.int32) - 1)[plate[at]],
        "zone": zone[at],
        "side": np.where(header_side[which], header_side[which], side[at]),
        "loss_mm": loss_mm,
        "x_mm": x_mm[at],
        "y_mm": y_mm[at],
        "row": body.rows[at],
    }
    hole |= loss_mm >= nominals.by_row[at] - 1e-6
    flags = _flags(table, arrays, hole)
    body.warn_of_holes_in_remarks(arrays["row"][hole])
    if not table.options.first_rules and (loss_mm == 0).any() and not np.nan_to_num(loss_mm).any():
        text = _("Every loss is 0. Check that the file's formulas were computed.")
        table.report.warn("no_loss", text)
    thresholds = _thresholds(body, facts, losses, zone, nominals)
    return FloorSurvey(
        tuple(name for name, is_used in zip(names, used, strict=True) if is_used),
        **arrays,
        flags=flags,
        warnings=table.report.warnings,
        nominals_used=_nominals_used(nominals, zone, np.isnan(of_plate)[plate], of_zone),
        threshold_by_zone=thresholds,
        inspected_on=inspected_on,
        tank=tank,
        pages=table.sheet.pages,
    )


def _floor_rows(body: Body) -> np.ndarray:
    """Drop rows of the shell and the roof, and give the zones of the rest."""
    zone = read_zones(body)
    elsewhere = zone == NOT_FLOOR
    if elsewhere.all():
        raise ReadError(_("The readings are of the shell or the roof, not of the floor."))
    body.warn(elsewhere, "not_floor", _("readings of the shell or the roof were left out."))
    body.keep(~elsewhere)
    return zone[~elsewhere]


def _zones(body: Body, stated: np.ndarray, recorded: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The zone of each reading, and the zone of the plate that it lies on.

    `stated` is what the file says of each row, and `recorded` where the tank's layout has its
    plate. The two results differ in the critical zone, a strip along the shell that is no plate of
    its own: a reading there still takes its nominal thickness from the plate under it.
    """
    annular = ZONES.index("annular")
    # A file may name a ring that the layout does not have yet.
    plate_zone = np.where(stated == annular, stated, recorded)
    # Where the file is silent, a reading is in its plate's zone.
    zone = np.where(stated >= 0, stated, plate_zone)
    # A tick in a column such as "CZ" overrides both.
    zone[read_critical(body)] = ZONES.index("critical_zone")
    return zone, plate_zone


def _plates(body: Body) -> tuple[list[str], np.ndarray]:
    """Each plate's first spelling, and each row's plate."""
    (column,) = body.table.having("plate")
    labels = names_of(body, column, np.ones(len(body.rows), bool))
    names, codes = [str(name) for name in labels.cells], labels.codes
    if by_row := body.table.column("plate_row"):
        rows = filled_down(body, body.labels[by_row.index])
        pairs, paired = np.unique(codes.astype(int) * len(rows.cells) + rows.codes, False, True)
        if len(pairs) > len(names) and len(rows.cells) < len(codes) and not by_row.role_chosen:
            cause = _("a plate's name recurs in several rows. Are plates numbered within each row?")
            raise body.table.role_question(cause, by_row, "plate_row")
        if by_row.role_chosen:
            split = (divmod(pair, len(rows.cells)) for pair in pairs.tolist())
            names = [f"{text_of(rows.cells[row])}.{names[name]}" for name, row in split]
            codes = paired
            if max(map(len, names)) > MAX_NAME_LENGTH:
                cause = _("row and plate make a name longer than %d characters.") % MAX_NAME_LENGTH
                raise ReadError(cause, column=by_row.name)
    _warn_of_odd_names(body, names, codes)
    places: dict[str, int] = {}
    spellings: dict[int, str] = {}
    merged = [places.setdefault(plate_key(name), len(places)) for name in names]
    for place, name in zip(merged, names, strict=True):
        spellings.setdefault(place, name)
    if len(places) > MAX_PLATES:
        cause = _("there are more plates than the limit of %d.") % MAX_PLATES
        raise ReadError(cause, column=column.name)
    return list(spellings.values()), np.array(merged, np.int32)[codes]


def _warn_of_odd_names(body: Body, names: list[str], codes: np.ndarray) -> None:
    """A word among numbered plates may be a summary row that no list of words foresaw."""
    wordy = np.array([not any(map(str.isdigit, name)) for name in names])
    if 0 < wordy.sum() <= len(names) / 2:
        text = _("%s was read as a plate, though the others are numbered.")
        body.warn(wordy[codes], "odd_name", text % listed(np.array(names)[wordy]))


def _add_marked_holes(
    body: Body, losses: list[Losses], marked: np.ndarray, nominal_mm: np.ndarray
) -> None:
    """A row typed as a hole has lost its whole wall, whatever number stands beside it."""
    if not marked.any():
        return
    if (marked & np.isnan(nominal_mm)).any():
        raise nominal_question(body, marked & np.isnan(nominal_mm), body.table.column("side"))
    for found in losses[1:]:
        found.present &= ~marked
    first = losses[0]
    first.loss_mm[marked] = nominal_mm[marked].round(6)
    first.present |= marked
    first.hole |= marked


def _coordinate(body: Body, facts: Facts, axis: str) -> np.ndarray:
    """Coordinates only place a mark on a map, so one that is unclear is dropped with a warning."""
    table, column = body.table, body.table.column(axis)
    if column is None:
        return np.broadcast_to(np.nan, len(body.rows))
    numbers = body.numbers.pop(column.index)
    units = (column.unit, *(other.unit for other in table.having("x", "y")), facts.unit)
    general = next((MM_PER[unit] for unit in units if unit in MM_PER), np.nan)
    factors = np.array([general, *(MM_PER.get(unit, np.nan) for unit in UNITS[1:])])
    mm = (numbers.value * factors[numbers.unit]).round(6)
    mm[(numbers.form != Form.NUMBER) | (np.abs(mm) > 1e6)] = np.nan
    unclear = np.isnan(mm) & (numbers.form != Form.BLANK) & (numbers.form != Form.LOST)
    text = _("a coordinate in %s has no clear value or unit and was left out.") % column.name
    body.warn(unclear, "coordinate_unclear", text)
    return mm


def _present(body: Body, losses: list[Losses]) -> tuple[np.ndarray, np.ndarray]:
    """Each reading's place among the rows, and among the columns."""
    present = np.stack([found.present for found in losses], axis=1)
    if not present.any():
        raise ReadError(_("there is no reading under this header."), body.table.header_row)
    if present.sum() > MAX_READINGS:
        raise ReadError(
            _("The file has more readings than the limit of %s.") % number(MAX_READINGS, ",")
        )
    blank = np.logical_and.reduce([body.numbers[f.column.index].form == Form.BLANK for f in losses])
    text = _("a row has no reading and was left out. Write NRI if it was scanned and is clean.")
    body.warn(blank & ~present.any(axis=1), "blank_reading", text)
    at, which = present.nonzero()
    return at.astype(np.int32), which.astype(np.int16)


def _flags(table: Table, arrays: dict[str, np.ndarray], hole: np.ndarray) -> np.ndarray:
    flags = np.zeros(len(hole), np.uint8)
    for flag, where, text in (
        (Flag.ABOVE_NOMINAL, arrays["loss_mm"] < 0, _("a reading is thicker than nominal.")),
        (Flag.HOLE, hole, _("the floor is holed.")),
        (Flag.DUPLICATE, _duplicates(arrays), _("a reading repeats an earlier one at its spot.")),
    ):
        if where.any():
            flags[where] |= flag.value
            row = arrays["row"][where.argmax()]
            table.report.warn(str(flag.name).lower(), text, row, int(where.sum()))
    return flags


def _duplicates(arrays: dict[str, np.ndarray]) -> np.ndarray:
    """Equal readings are ordinary; only those with equal coordinates as well are duplicates."""
    placed = ~np.isnan(arrays["x_mm"]) & ~np.isnan(arrays["y_mm"])
    repeats = np.zeros(len(placed), bool)
    if placed.any():
        digest = np.zeros(len(placed), np.uint64)
        for name in ("plate_index", "side", "loss_mm", "x_mm", "y_mm"):
            digest ^= arrays[name].astype(float).view(np.uint64)
            digest ^= digest >> np.uint64(32)
            digest *= np.uint64(0x9E3779B97F4A7C15)
        ordered = np.sort(digest)
        suspects = np.flatnonzero(np.isin(digest, ordered[1:][ordered[1:] == ordered[:-1]]))
        repeats[suspects] = True
        repeats[suspects[np.unique(digest[suspects], return_index=True)[1]]] = False
    return repeats & placed


def _thresholds(
    body: Body, facts: Facts, losses: list[Losses], zone: np.ndarray, nominals: Nominals
) -> dict[str, float]:
    general = float(np.fmin.reduce(nominals.by_row))
    of_zone = {
        name: float(np.fmin.reduce(nominals.by_row[zone == code], initial=np.nan))
        for code, name in enumerate(ZONES)
    }
    of_zone = {
        z: nominals.stated.get(z, general) if np.isnan(mm) else mm for z, mm in of_zone.items()
    }
    found = stated_thresholds(body, facts, of_zone, facts.unit or losses[0].column.unit)
    for bounds in (column.threshold_mm for column in losses if column.threshold_mm is not None):
        for code, name in enumerate(ZONES):
            bound = float(np.fmax.reduce(bounds[zone == code], initial=np.nan))
            if bound >= 0:
                found.setdefault(name, round(bound, 6))
    return found


def _nominals_used(
    nominals: Nominals, zone: np.ndarray, original: np.ndarray, of_zone: dict[str, float]
) -> dict[str, tuple[float, float]]:
    """Only original plates tell a zone's thickness; a renewed one has its own."""
    used = {name: (mm, mm) for name, mm in of_zone.items()}
    for code, name in enumerate(ZONES):
        mm = nominals.by_row[(zone == code) & original & ~np.isnan(nominals.by_row)]
        if len(mm):
            used[name] = round(float(mm.min()), 6), round(float(mm.max()), 6)
    return used
