"""Reads a source file again, and compares it with the readings that were stored from it."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator
from itertools import zip_longest
from typing import Any

from django.conf import settings

from apps.core.names import plate_key

from .compare import same_number

Row = dict[str, str]


def _readers() -> Any:
    # The readers word their errors through Django, which then wants settings but nothing more.
    if not settings.configured:
        settings.configure(USE_I18N=False)
    from apps.inspections import readers

    return readers


def number(text: str) -> float | None:
    return float(text) if text else None


def same_reading(one: float | None, other: float | None) -> bool:
    return one == other or (one is not None and other is not None and same_number(one, other))


def in_mm(value: float | None) -> str:
    return "nothing" if value is None else f"{value:.6g} mm"


def _floor_differences(survey: Any, stored: Iterable[Row]) -> Iterator[str]:
    sides = _readers().SIDES
    keys = {name: plate_key(name) for name in survey.plate_names}
    read = zip(survey.row, survey.plate_index, survey.side, survey.loss_mm, strict=True)
    for in_file, kept in zip_longest(read, stored):
        if in_file is None:
            yield f"row {kept['source_row']}, plate {kept['place']}: stored, but not in the file"
            continue
        row, plate, side = int(in_file[0]), survey.plate_names[in_file[1]], sides[in_file[2]]
        loss_mm = None if math.isnan(in_file[3]) else float(in_file[3])
        place = f"row {row}, plate {plate}"
        if kept is None:
            yield f"{place}: in the file, but not stored"
        elif kept["place"] != plate and plate_key(unguarded(kept["place"])) != keys[plate]:
            yield f"{place}: the stored reading is on plate {kept['place']}"
        elif not same_reading(loss_mm, stored_mm := number(kept["loss_mm"])):
            yield f"{place}: the file gives a loss of {in_mm(loss_mm)}; stored: {in_mm(stored_mm)}"
        elif kept["side"] != side:
            yield f"{place}: the file gives the side as {side}; stored: {kept['side']}"


def unguarded(text: str) -> str:
    """Without the apostrophe that keeps a spreadsheet from running a name as a formula."""
    return text[1:] if text[:1] == "'" and text[1:].lstrip()[:1] in tuple("=+-@") else text


def _thickness_differences(readings: Iterable[Any], stored: Iterable[Row]) -> Iterator[str]:
    in_file, kept = defaultdict(list), defaultdict(list)
    for reading in readings:
        in_file[reading.row].append(reading.remaining_mm)
    for row in stored:
        kept[int(row["source_row"])].append(float(row["thickness_mm"]))
    for line in sorted({*in_file, *kept}):
        for read_mm, stored_mm in zip_longest(sorted(in_file[line]), sorted(kept[line])):
            if not same_reading(read_mm, stored_mm):
                yield f"row {line}: the file gives {in_mm(read_mm)}; stored: {in_mm(stored_mm)}"


def source_differences(
    content: bytes,
    name: str,
    options: dict[str, Any],
    floor_arguments: dict[str, Any],
    stored: Iterable[Row],
) -> Iterator[str]:
    """`stored` are the imported readings in order. Only a floor survey has `floor_arguments`."""
    readers = _readers()
    read_options = readers.ReadOptions.stored(options)
    try:
        if floor_arguments:
            survey = readers.read_floor_survey(
                content, name, options=read_options, **floor_arguments
            )
            yield from _floor_differences(survey, stored)
        else:
            readings = readers.read_thickness_survey(content, name, options=read_options)
            yield from _thickness_differences(readings.rows, stored)
    except readers.ReadError as error:
        yield f"it cannot be read: {error}"
