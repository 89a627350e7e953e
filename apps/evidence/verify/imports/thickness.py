"""A file of shell and roof readings against its stored readings."""

from collections.abc import Iterable, Iterator
from itertools import zip_longest

from apps.core.text import unguarded

from .common import Row, Source, in_mm, number, readers, same_page, same_reading


def thickness_differences(source: Source, stored: Iterable[Row]) -> Iterator[str]:
    survey = source.read(readers().read_thickness_survey)
    for read, kept in zip_longest(survey.rows, stored):
        if read is None:
            yield f"row {kept['source_row']}, {kept['component']}: stored, but not in the file"
            continue
        component = f"course {read.course}" if read.course else "roof"
        place = f"row {read.row}, {component} {read.location}".strip()
        if kept is None:
            yield f"{place}: in the file, but not stored"
            continue
        stored_mm = number(kept["thickness_mm"])
        same_location = read.location in (kept["place"], unguarded(kept["place"]))
        if (int(kept["source_row"]), kept["component"]) != (read.row, component):
            yield f"{place}: the stored reading is of row {kept['source_row']}, {kept['component']}"
        elif not same_location:
            yield f"{place}: the stored reading is at {kept['place']}"
        elif not same_reading(read.remaining_mm, stored_mm):
            yield f"{place}: the file gives {in_mm(read.remaining_mm)}; stored: {in_mm(stored_mm)}"
        elif not same_page(kept, survey.page_of(read.row)):
            yield f"{place}: it is stored as of page {kept['source_page']}"
