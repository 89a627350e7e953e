"""A floor survey against its stored readings."""

import math
from collections.abc import Iterable, Iterator
from typing import Any

import numpy as np

from apps.core.names import plate_key
from apps.core.text import unguarded

from .common import Row, Source, in_mm, number, readers, same_page, same_reading


def floor_differences(source: Source, told: dict[str, Any], stored: Iterable[Row]) -> Iterator[str]:
    """`told` is what the reader knew of the floor. Each zone's readings are stored in order."""
    survey = source.read(readers().read_floor_survey, **told)
    sides = readers().SIDES
    unmatched = {
        zone: iter(np.flatnonzero(survey.zone == code)) for code, zone in enumerate(readers().ZONES)
    }
    for kept in stored:
        at = next(unmatched[kept["component"]], None)
        if at is None:
            yield f"row {kept['source_row']}, plate {kept['place']}: stored, but not in the file"
            continue
        plate = survey.plate_names[survey.plate_index[at]]
        side = sides[survey.side[at]]
        loss_mm = None if math.isnan(survey.loss_mm[at]) else float(survey.loss_mm[at])
        stored_mm = number(kept["loss_mm"])
        place = f"row {survey.row[at]}, plate {plate}"
        if kept["place"] != plate and plate_key(unguarded(kept["place"])) != plate_key(plate):
            yield f"{place}: the stored reading is on plate {kept['place']}"
        elif not same_reading(loss_mm, stored_mm):
            yield f"{place}: the file gives a loss of {in_mm(loss_mm)}; stored: {in_mm(stored_mm)}"
        elif kept["side"] != side:
            yield f"{place}: the file gives the side as {side}; stored: {kept['side']}"
        elif int(kept["source_row"]) != survey.row[at]:
            yield f"{place}: it is stored as row {kept['source_row']}"
        elif not same_page(kept, survey.page_of(survey.row[at])):
            yield f"{place}: it is stored as of page {kept['source_page']}"
    for places in unmatched.values():
        for at in places:
            plate = survey.plate_names[survey.plate_index[at]]
            yield f"row {survey.row[at]}, plate {plate}: in the file, but not stored"
