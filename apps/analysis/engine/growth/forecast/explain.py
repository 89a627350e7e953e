"""The warnings and the working of one zone's forecast."""

from collections.abc import Callable, Iterator

import numpy as np

from ...base import Notice, Step
from . import prior
from .history import (
    ASSUMED_SIZING_SD_MM,
    History,
    falling_share,
    is_targeted,
    last_two_rows,
    latest_losses,
    threshold_of,
    tool_renamed,
)
from .inputs import Zone
from .simulate import Futures

FEW_READINGS = 10
YOUNG_YEARS = 5
SOURCE = "tankrbi floor forecast"

# Names a survey from the floor's age at it.
When = Callable[[float], str]


def at_age(age_years: float) -> str:
    return f"at {age_years:.1f} years"


def _some(history: History, columns: np.ndarray) -> str:
    names = ", ".join(history.names[column] for column in columns[:5])
    return names + (f" and {len(columns) - 5} more" if len(columns) > 5 else "")


def _on_evidence(history: History) -> Iterator[tuple[str, str]]:
    reported = int((history.found > 0).any(axis=0).sum())
    if not reported:
        yield (
            "nothing_reported",
            f"No loss was reported above the threshold of {history.threshold[-1]:.2f} mm. The "
            "forecast rests on what could lie under it, and on the prior.",
        )
    elif reported < FEW_READINGS:
        yield (
            "few_readings",
            f"Loss was reported on only {reported} of the plates, so the prior weighs heavily.",
        )
    if len(history.ages) == 1:
        yield "single_survey", "One survey cannot show how loss grows: that comes from the prior."
    if history.last_age < YOUNG_YEARS:
        yield (
            "young_floor",
            f"The floor was under {YOUNG_YEARS} years old at its last survey, so small errors of "
            "sizing or marks from construction make large rates.",
        )
    plates = history.scanned.shape[1]
    if unscanned := int((~history.scanned.any(axis=0) & (history.laid_at == 0)).sum()):
        yield (
            "unscanned_plates",
            f"{unscanned} of {plates} plates were never scanned. They are taken to be like the "
            "others, which fails if the scan kept to the better part of the floor.",
        )


def _on_condition(history: History, minimum_mm: float) -> Iterator[tuple[str, str]]:
    thickness = history.plate_nominal - latest_losses(history)
    if (holed := np.flatnonzero(thickness <= 0)).size:
        yield "perforated", f"Loss goes right through the plate on {_some(history, holed)}."
    if (under := np.flatnonzero(thickness <= minimum_mm + 1e-9)).size:
        yield (
            "below_minimum",
            f"The floor is already at or under its minimum of {minimum_mm:.2f} mm on "
            f"{_some(history, under)}: {np.nanmin(thickness):.2f} mm is left.",
        )
    (rows, before), columns = last_two_rows(history.present), np.arange(len(thickness))
    now = np.where(np.isnan(history.found), history.threshold[:, None], history.found)
    fall = history.left[before, columns] - now[rows, columns]
    allowed = 0.3 + 3 * np.hypot(history.sizing_sd[before], history.sizing_sd[rows])
    if (fallen := np.flatnonzero((before >= 0) & (fall > allowed))).size:
        yield (
            "readings_fall",
            f"Loss fell by more than sizing error explains on {_some(history, fallen)}. Unless a "
            "repair is recorded, the earlier reading is given an even chance of being right.",
        )


def _on_surveys(zone: Zone, history: History, when: When) -> Iterator[tuple[str, str]]:
    for row in range(1, len(history.ages)):
        survey = f"the survey {when(history.ages[row])}"
        if is_targeted(history, row):
            yield (
                "targeted_survey",
                f"The plates of {survey} seem chosen by their earlier depth. It informs growth, "
                "but not the depth of other plates.",
            )
        if share := falling_share(history, row):
            sign = f"In {survey}, {share:.0%} of the readings that changed fell, as after"
        elif tool_renamed(history, row):
            sign = f"From {history.tools[row - 1]} to {history.tools[row]}, {survey} had"
        else:
            continue
        yield "tool_change", f"{sign} a change of tool. Growth across it is given less weight."
    for inspection in sorted(zone.inspections, key=lambda inspection: inspection.age_years):
        survey = f"The survey {when(inspection.age_years)}"
        if not inspection.depths_mm:
            yield "empty_survey", f"{survey} lists no plates and is not used."
            continue
        if inspection.sizing_sd_mm is None:
            yield (
                "sizing_assumed",
                f"{survey} states no sizing error; {ASSUMED_SIZING_SD_MM:.2f} mm is assumed.",
            )
        unreported = None in inspection.depths_mm.values() or inspection.patched_mm
        if inspection.threshold_mm is None and unreported:
            assumed = threshold_of(inspection, zone.nominal_mm)
            yield "threshold_assumed", f"{survey} states no threshold; {assumed:.2f} mm is assumed."


def warnings_for(zone: Zone, history: History, when: When = at_age) -> tuple[Notice, ...]:
    found = [
        *_on_condition(history, zone.minimum_mm),
        *_on_evidence(history),
        *_on_surveys(zone, history, when),
    ]
    return tuple(Notice(code=code, message=message) for code, message in found)


def _spread(draws: np.ndarray, unit: str = "") -> str:
    low, middle, high = np.quantile(draws, [0.05, 0.5, 0.95])
    return f"{middle:.2f}{unit} (90 %: {low:.2f}{unit} to {high:.2f}{unit})"


def steps_for(zone: Zone, futures: Futures, when: When = at_age) -> tuple[Step, ...]:
    history, fit = futures.history, futures.fit
    values = fit.medians
    origin = "held fixed" if zone.fixed else "fitted to the deep plates"
    deepest, _ = futures.at(history.last_age + np.array([0, 10.0]))
    surveys = "; ".join(
        f"survey {when(age)}: {scanned.sum()} plates scanned, "
        + ("nothing reported" if np.isnan(found).all() else f"deepest {np.nanmax(found):.2f} mm")
        for age, scanned, found in zip(history.ages, history.scanned, history.found, strict=True)
    )
    lines = [
        ("Readings, as found", "", surveys, f"{zone.plates} plates in all"),
        (
            f"A plate's deepest reading at the last survey, {origin}",
            "F(x) = exp(-(1 + shape (x - location) / scale)^(-1 / shape))",
            f"location {values.location_mm:.2f} mm, shape {values.shape:.2f}",
            f"scale {_spread(fit.tail.scale, ' mm')}",
        ),
        (
            "Growth with age" + (", held fixed" if zone.fixed else ""),
            "loss in proportion to age^b, between changes of rate",
            f"prior b {np.exp(futures.beliefs.log_exponent.centre):.2f}, "
            f"surveys {len(history.ages)}, similar floors {len(zone.similar_floors)}",
            f"b {_spread(fit.clock.exponent)}",
        ),
        ("Bias of the last tool", "reading / true loss", "", _spread(fit.bias)),
        (
            "True deepest loss at the last survey, after repairs",
            "greatest over all plates of the reading less its error, or of a draw from F",
            f"sizing error {history.sizing_sd[-1]:.2f} mm, "
            f"threshold {history.threshold[-1]:.2f} mm",
            _spread(deepest[:, 0], " mm"),
        ),
        (
            "True deepest loss 10 years later",
            "greatest over all plates of loss + own pace x the floor's growth x jumps",
            f"{zone.draws} draws; the rate changes {prior.FUTURE_CHANGES_PER_YEAR:g} times a year "
            f"and a new attack starts {prior.ONSETS_PER_YEAR:g} times a year",
            _spread(deepest[:, 1], " mm"),
        ),
    ]
    return tuple(
        Step(label=label, formula=formula, values=given, result=result, source=SOURCE)
        for label, formula, given, result in lines
    )
