"""A plate layout against the layout on record just after its import."""

from collections.abc import Iterator

from ..records import PLATE_LAYOUT
from .common import Import, in_mm, readers, same_reading

MEASURES = ("x_mm", "y_mm", "width_mm", "length_mm")


def layout_differences(imported: Import) -> Iterator[str]:
    floor = imported.records.in_service()["centre", 0]
    stored = {
        outline["plate"]: outline
        for layout in imported.records.of[PLATE_LAYOUT].values()
        if layout["floor_id"] == floor["id"]
        for outline in layout["plates"]
    }
    for row in imported.source.read(readers().read_plate_layout).rows:
        place = f"row {row.row}, plate {row.plate}"
        outline = stored.pop(row.plate, None)
        if outline is None:
            yield f"{place}: in the file, but not stored"
            continue
        if row.zone in ("centre", "annular") and row.zone != outline["zone"]:
            yield f"{place}: the file gives the zone as {row.zone}; stored: {outline['zone']}"
        for name in MEASURES:
            given_mm, kept_mm = getattr(row, name), outline[name]
            if not same_reading(given_mm, kept_mm):
                yield f"{place}, {name}: the file gives {in_mm(given_mm)}; stored: {in_mm(kept_mm)}"
    for plate in stored:
        yield f"plate {plate}: stored, but not in the file"
