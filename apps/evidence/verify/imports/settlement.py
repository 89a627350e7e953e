"""A settlement survey against the elevations that its import logged."""

from collections.abc import Iterator

from .common import Source, readers


def settlement_differences(
    source: Source, stored_mm: list[float], diameter_m: float | None
) -> Iterator[str]:
    stations = source.read(readers().read_settlement_survey).rows
    if readers().ends_a_whole_turn_on(stations, diameter_m):
        stations = stations[:-1]
    if len(stations) != len(stored_mm):
        yield f"the file has {len(stations)} stations; stored: {len(stored_mm)}"
        return
    for station, kept_mm in zip(stations, stored_mm, strict=True):
        # A level may be kilometres above its datum, so no share of it is a fair tolerance.
        if abs(station.elevation_mm - kept_mm) > 1e-5:
            given_mm = station.elevation_mm
            yield f"row {station.row}: the file gives {given_mm} mm; stored: {kept_mm} mm"
