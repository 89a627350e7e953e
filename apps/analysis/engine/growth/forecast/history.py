"""A zone's inspections as tables of survey by plate."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from .inputs import Inspection, Zone

Floats = NDArray[np.floating]
Flags = NDArray[np.bool_]
Indices = NDArray[np.intp]

ASSUMED_SIZING_SD_MM = 0.3
ASSUMED_THRESHOLD_SHARE = 0.4
# A rate taken over a few weeks is sizing error divided by nearly nothing.
YOUNGEST_AGE_YEARS = 1.0
BASELINE_SHARE = 0.15


@dataclass(frozen=True)
class History:
    """Rows are surveys, oldest first. Columns are named plates in order, then unnamed ones."""

    names: list[str]
    ages: Floats
    last_age: float
    sizing_sd: Floats
    threshold: Floats
    repaired_from: Floats  # infinite where no such rule was applied
    tools: list[str]
    scanned: Flags
    found: Floats  # NaN where nothing was reported or the plate was not scanned
    patched: Flags
    left: Floats  # as `found`, after that outage's patches
    nominal: float
    plate_nominal: Floats
    laid_at: Floats  # the floor's age when the present plate was laid; 0 for an original
    original: Flags  # the reading is of the steel that the floor was built with
    present: Flags  # the reading is of the steel that is there now


def threshold_of(inspection: Inspection, nominal_mm: float) -> float:
    """An unstated threshold can be no deeper than the least loss that was reported."""
    if inspection.threshold_mm is not None:
        return min(inspection.threshold_mm, nominal_mm)
    reported = [depth for depth in inspection.depths_mm.values() if depth is not None]
    return min([*reported, ASSUMED_THRESHOLD_SHARE * nominal_mm])


def tabulate(zone: Zone) -> History:
    """Inspections of the same age are one survey, in which a plate's deeper reading counts."""
    names = zone.plate_names
    column = {name: index for index, name in enumerate(names)}
    inspections = [inspection for inspection in zone.inspections if inspection.depths_mm]
    true_ages = [inspection.age_years for inspection in inspections]
    ages, rows = np.unique(np.maximum(true_ages, YOUNGEST_AGE_YEARS), return_inverse=True)
    shape = (len(ages), zone.plates)
    scanned = np.zeros(shape, bool)
    patched = np.zeros(shape, bool)
    found = np.full(shape, np.nan)
    left = np.full(shape, np.nan)
    sizing_sd, threshold, true_age = np.zeros((3, len(ages)))
    repaired_from = np.zeros(len(ages))
    tools: list[set[str]] = [set() for _ in ages]
    for row, inspection in zip(rows, inspections, strict=True):
        columns = [column[name] for name in inspection.depths_mm]
        scanned[row, columns] = True
        depths = np.array(list(inspection.depths_mm.values()), float)
        found[row, columns] = np.fmax(found[row, columns], depths)
        columns = [column[name] for name in inspection.patched_mm]
        patched[row, columns] = True
        depths = np.array(list(inspection.patched_mm.values()), float)
        left[row, columns] = np.fmax(left[row, columns], depths)
        stated_sd = inspection.sizing_sd_mm
        sd = ASSUMED_SIZING_SD_MM if stated_sd is None else min(stated_sd, zone.nominal_mm)
        sizing_sd[row] = max(sizing_sd[row], sd)
        threshold[row] = max(threshold[row], threshold_of(inspection, zone.nominal_mm))
        rule = inspection.repaired_from_mm
        repaired_from[row] = max(repaired_from[row], np.inf if rule is None else rule)
        true_age[row] = max(true_age[row], inspection.age_years)
        tools[row].add(inspection.tool.strip())

    plate_nominal = np.full(zone.plates, zone.nominal_mm)
    first_laid = np.full(zone.plates, np.inf)
    last_laid = np.full(zone.plates, -np.inf)
    for new in sorted(zone.new_plates, key=lambda new: new.age_years):
        index = column[new.plate]
        first_laid[index] = min(first_laid[index], new.age_years)
        last_laid[index] = new.age_years
        plate_nominal[index] = new.nominal_mm or zone.nominal_mm
    original = scanned & (true_age[:, None] <= first_laid)
    found = np.minimum(found, np.where(original, zone.nominal_mm, plate_nominal))
    # That a plate showed no more than sizing error when nearly new says little about it now.
    baseline = (ages < BASELINE_SHARE * ages[-1])[:, None] & ~(found > 3 * sizing_sd[:, None])
    # A scan at commissioning shows how the plates were made, not how they corrode.
    original[:-1] &= (true_age[:-1] >= YOUNGEST_AGE_YEARS)[:, None]
    return History(
        names=names,
        ages=ages,
        last_age=max(true_ages),
        sizing_sd=sizing_sd,
        threshold=threshold,
        repaired_from=repaired_from,
        tools=[", ".join(sorted(used - {""})) for used in tools],
        scanned=scanned,
        found=found,
        patched=patched | (found >= repaired_from[:, None]),
        left=np.minimum(np.where(patched, np.minimum(left, found), found), repaired_from[:, None]),
        nominal=zone.nominal_mm,
        plate_nominal=plate_nominal,
        laid_at=np.where(np.isfinite(last_laid), np.maximum(last_laid, 1e-6), 0),
        original=original,
        present=scanned & (true_age[:, None] > last_laid) & ~baseline,
    )


def last_row(flags: Flags) -> Indices:
    """For each plate, the last survey in which the flag is set, or -1."""
    return np.where(flags, np.arange(len(flags))[:, None], -1).max(axis=0, initial=-1)


def last_two_rows(flags: Flags) -> tuple[Indices, Indices]:
    """Each plate's last flagged survey, and the flagged one before it; -1 where there is none."""
    rows = last_row(flags)
    return rows, last_row(flags & (np.arange(len(flags))[:, None] < rows))


def latest_losses(history: History) -> Floats:
    """Each present plate's last reading, after patches; NaN where there is none."""
    rows = last_row(history.present)
    return np.where(rows >= 0, history.left[rows, np.arange(len(rows))], np.nan)


def falling_share(history: History, row: int) -> float | None:
    """The share of plates that read shallower than in the survey before, if beyond chance.

    Steel does not grow back, so a clear majority of falls is a change in how it was measured.
    """
    both = history.original[row] & history.original[row - 1] & ~history.patched[row - 1]
    floor = max(history.threshold[row - 1 : row + 1])
    before, after = np.fmax(history.found[row - 1 : row + 1, both], floor)
    falls = int((after < before).sum())
    rises = int((after > before).sum())
    # A sign test at two standard deviations.
    if falls - rises > 2 * np.sqrt(falls + rises) and falls > 1.5 * rises:
        return falls / (falls + rises)
    return None


def is_targeted(history: History, row: int) -> bool:
    """Whether a survey chose its plates by their earlier depth, by Mann and Whitney's test."""
    before = last_row(history.original[:row])
    known = np.flatnonzero(before >= 0)
    depths = np.nan_to_num(history.found[before[known], known])
    again = history.scanned[row, known]
    if again.all() or not again.any():
        return False
    _, index, ties = np.unique(depths, return_inverse=True, return_counts=True)
    ranks = (np.cumsum(ties) - ties / 2)[index]
    variance = ranks.var() * (1 - again.mean()) / again.sum()
    return bool(abs(ranks[again].mean() - ranks.mean()) > 2.5 * np.sqrt(variance) + 1e-9)


def tool_renamed(history: History, row: int) -> bool:
    """Whether this survey and the one before both name their tool, and name different ones."""
    before, after = history.tools[row - 1 : row + 1]
    return bool(before and after) and before.casefold() != after.casefold()
