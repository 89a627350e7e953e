"""Reasons to doubt a forecast, each as a warning's code and its words."""

from collections.abc import Callable, Iterator

import numpy as np

from ...messages import joined, message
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

FEW_READINGS = 10
MOST_NAMED = 5
YOUNG_YEARS = 5

# Names a survey from the floor's age at it.
When = Callable[[float], str]


def _plate_names(history: History, columns: np.ndarray) -> str:
    """The first few of these plates by name, and a count of the rest."""
    names = joined(history.names[column] for column in columns[:MOST_NAMED])
    more = len(columns) - MOST_NAMED
    return (
        message("growth.names_and_more", "{names} and {more} more", names=names, more=more)
        if more > 0
        else names
    )


def about_evidence(history: History) -> Iterator[tuple[str, str]]:
    reported = int((history.found > 0).any(axis=0).sum())
    if not reported:
        yield (
            "nothing_reported",
            message(
                "growth.nothing_reported",
                "No loss was reported above the threshold of {threshold_mm:.2f mm}. The forecast "
                "rests on what could lie under it, and on the prior.",
                threshold_mm=history.threshold[-1],
            ),
        )
    elif reported < FEW_READINGS:
        yield (
            "few_readings",
            message(
                "growth.few_readings",
                "Loss was reported on only {reported} of the plates, so the prior weighs heavily.",
                reported=reported,
            ),
        )
    if len(history.ages) == 1:
        yield (
            "single_survey",
            message(
                "growth.single_survey",
                "One survey cannot show how loss grows: that comes from the prior.",
            ),
        )
    if history.last_age < YOUNG_YEARS:
        yield (
            "young_floor",
            message(
                "growth.young_floor",
                "The floor was under {young_years} years old at its last survey, so small errors "
                "of sizing or marks from construction make large rates.",
                young_years=YOUNG_YEARS,
            ),
        )
    plates = history.scanned.shape[1]
    if unscanned := int((~history.scanned.any(axis=0) & (history.laid_at == 0)).sum()):
        yield (
            "unscanned_plates",
            message(
                "growth.unscanned_plates",
                "{unscanned} of {plates} plates were never scanned. They are taken to be like "
                "the others, which fails if the scan kept to the better part of the floor.",
                unscanned=unscanned,
                plates=plates,
            ),
        )


def about_condition(history: History, minimum_mm: float) -> Iterator[tuple[str, str]]:
    thickness = history.plate_nominal - latest_losses(history)
    if (holed := np.flatnonzero(thickness <= 0)).size:
        yield (
            "perforated",
            message(
                "growth.perforated",
                "Loss goes right through the plate on {plates}.",
                plates=_plate_names(history, holed),
            ),
        )
    if (under := np.flatnonzero(thickness <= minimum_mm + 1e-9)).size:
        yield (
            "below_minimum",
            message(
                "growth.below_minimum",
                "The floor is already at or under its required thickness of {minimum_mm:.2f mm} "
                "on {plates}: {left_mm:.2f mm} is left.",
                minimum_mm=minimum_mm,
                plates=_plate_names(history, under),
                left_mm=np.nanmin(thickness),
            ),
        )
    rows, before = last_two_rows(history.present)
    columns = np.arange(len(thickness))
    now = np.where(np.isnan(history.found), history.threshold[:, None], history.found)
    fall = history.left[before, columns] - now[rows, columns]
    allowed = 0.3 + 3 * np.hypot(history.sizing_sd[before], history.sizing_sd[rows])
    if (fallen := np.flatnonzero((before >= 0) & (fall > allowed))).size:
        yield (
            "readings_fall",
            message(
                "growth.readings_fall",
                "Loss fell by more than sizing error explains on {plates}. Unless a repair is "
                "recorded, the earlier reading is given an even chance of being right.",
                plates=_plate_names(history, fallen),
            ),
        )


def about_surveys(zone: Zone, history: History, when: When) -> Iterator[tuple[str, str]]:
    for row in range(1, len(history.ages)):
        survey = message("growth.the_survey", "the survey {when}", when=when(history.ages[row]))
        if is_targeted(history, row):
            yield (
                "targeted_survey",
                message(
                    "growth.targeted_survey",
                    "The plates of {survey} seem chosen by their earlier depth. It informs "
                    "growth, but not the depth of other plates.",
                    survey=survey,
                ),
            )
        if share := falling_share(history, row):
            yield (
                "tool_change",
                message(
                    "growth.readings_suggest_tool_change",
                    "In {survey}, {share:.0%} of the readings that changed fell, as after a "
                    "change of tool. Growth across it is given less weight.",
                    survey=survey,
                    share=share,
                ),
            )
        elif tool_renamed(history, row):
            yield (
                "tool_change",
                message(
                    "growth.tool_changed",
                    "From {old_tool} to {new_tool}, {survey} had a change of tool. Growth across "
                    "it is given less weight.",
                    old_tool=history.tools[row - 1],
                    new_tool=history.tools[row],
                    survey=survey,
                ),
            )
    for inspection in sorted(zone.inspections, key=lambda inspection: inspection.age_years):
        survey = message("growth.the_survey", "the survey {when}", when=when(inspection.age_years))
        if not inspection.depths_mm:
            yield (
                "empty_survey",
                message(
                    "growth.empty_survey",
                    "{survey:capital} lists no plates and is not used.",
                    survey=survey,
                ),
            )
            continue
        if inspection.sizing_sd_mm is None:
            yield (
                "sizing_assumed",
                message(
                    "growth.sizing_assumed",
                    "{survey:capital} states no sizing error; {assumed_sizing_sd_mm:.2f mm} is "
                    "assumed.",
                    survey=survey,
                    assumed_sizing_sd_mm=ASSUMED_SIZING_SD_MM,
                ),
            )
        unreported = None in inspection.depths_mm.values() or inspection.patched_mm
        if inspection.threshold_mm is None and unreported:
            assumed = threshold_of(inspection, zone.nominal_mm)
            yield (
                "threshold_assumed",
                message(
                    "growth.threshold_assumed",
                    "{survey:capital} states no threshold; {threshold_mm:.2f mm} is assumed.",
                    survey=survey,
                    threshold_mm=assumed,
                ),
            )
