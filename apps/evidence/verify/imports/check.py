"""Finds every import in the change log, and has its file read again."""

from collections import defaultdict
from collections.abc import Collection, Iterator
from itertools import chain, takewhile
from pathlib import PurePosixPath

from ..archive import Archive
from ..layout import CHANGE_LOG, Survey
from ..outcome import Outcome
from ..records import INSPECTION, SETTLEMENT, SOURCE_TABLE, TANK, UPLOAD, Entry, Records, Values
from ..sources import source_differences
from .checks import Reading, check_differences, checks_in_file
from .common import Import, Source, unless_unreadable
from .layout import layout_differences
from .register import register_differences
from .repairs import repairs_differences
from .settlement import settlement_differences
from .tables import table_differences, unsourced_differences

CHECKS = {
    "layout": layout_differences,
    "register": register_differences,
    "repairs": repairs_differences,
}


def _own_checks(source: Source, kind: str, inspection_id: int, records: Records) -> Iterator[str]:
    yield from check_differences(checks_in_file(source, kind), inspection_id, records)


class ImportCheck:
    """`paths` gives each uploaded file that the pack holds, and `surveys` each list of readings."""

    def __init__(
        self, archive: Archive, paths: dict[int, str], surveys: dict[int, Survey], outcome: Outcome
    ) -> None:
        self.archive = archive
        self.paths = paths
        self.surveys = surveys
        self.outcome = outcome
        self.tanks: dict[int, Records] = defaultdict(Records)
        self.added: list[Entry] = []
        # By inspection, the readings for the other checks that its tables hold.
        self.checks: dict[int, list[Reading]] = defaultdict(list)
        self.delivered: list[tuple[str, Entry]] = []

    def run(self, entries: list[Entry], tank_ids: Collection[int]) -> None:
        """Walks the log once. It reads the registers, and the files of those tanks."""
        for entry in entries:
            records = self.tanks[entry.tank_id or 0]
            is_new = (entry.model, entry.object_id) not in records.added_at
            records.apply(entry)
            if not is_new or entry.values is None:
                continue
            self.added.append(entry)
            path = self.paths.get(entry.values.get("file_id", 0))
            if path and (entry.tank_id is None or entry.tank_id in tank_ids):
                with self.outcome.reading(path):
                    self._check(path, entry, entry.values, records)
        for path, entry in self.delivered:
            survey = self.surveys.get(entry.object_id)
            with self.outcome.reading(path):
                rows = self.archive.rows(survey.readings) if survey else ()
                records = self.tanks[entry.tank_id or 0]
                found = chain(
                    unsourced_differences(entry.object_id, records, rows),
                    check_differences(self.checks[entry.object_id], entry.object_id, records),
                )
                self.outcome.fail_if_any(
                    path, f"differs from {CHANGE_LOG}, entry {entry.sequence}", found
                )

    def _check(self, path: str, entry: Entry, values: Values, records: Records) -> None:
        stored_in = f"{CHANGE_LOG}, entry {entry.sequence}"
        survey = self.surveys.get(entry.object_id)
        if entry.model == UPLOAD:
            found = self._upload_differences(path, values, records)
        elif entry.model == SOURCE_TABLE:
            survey = self.surveys.get(values["inspection_id"])
            told = survey.floor_arguments if survey else {}
            source = self._source(path, values["read_options"])
            rows = self.archive.rows(survey.readings) if survey else ()
            found = table_differences(source, values, records, told, rows)
            found = chain(found, self._keep_checks(source, values))
            stored_in = survey.readings if survey and values["parts"] else stored_in
        elif entry.model != INSPECTION:
            return
        elif values.get("table_count"):
            # Its tables follow it in the log.
            self.delivered.append((path, entry))
            return
        elif not values["imported_readings"]:
            levels = {one["inspection_id"]: one for one in records.of[SETTLEMENT].values()}
            tank = next(iter(records.of[TANK].values()), {})
            source = self._source(path, values["read_options"])
            kind = "settlement" if entry.object_id in levels else "checks"
            found = _own_checks(source, kind, entry.object_id, records)
            if kind == "settlement":
                stored_mm = levels[entry.object_id]["elevations_mm"]
                of_levels = settlement_differences(source, stored_mm, tank.get("diameter_m"))
                found = chain(of_levels, found)
        elif survey is None:
            found = iter(["the pack leaves its readings out"])
        else:
            stored_in = survey.readings
            found = source_differences(
                self.archive.read(path),
                survey.file_name,
                values["read_options"],
                survey.floor_arguments,
                (row for row in self.archive.rows(survey.readings) if row["source_row"]),
            )
            if not survey.floor_arguments:
                source = self._source(path, values["read_options"])
                found = chain(found, _own_checks(source, "thickness", entry.object_id, records))
        self.outcome.fail_if_any(path, f"differs from {stored_in}", unless_unreadable(found))
        self.outcome.checked["source files read again"] += 1

    def _keep_checks(self, source: Source, table: Values) -> Iterator[str]:
        """A generator, so that a file that cannot be read is reported as any other."""
        self.checks[table["inspection_id"]] += checks_in_file(source, table["kind"])
        yield from ()

    def _source(self, path: str, options: Values) -> Source:
        return Source(self.archive.read(path), PurePosixPath(path).name, options)

    def _upload_differences(self, path: str, upload: Values, records: Records) -> Iterator[str]:
        options = upload["read_options"]
        if upload["tank_id"]:
            options = {"tank": records.of[TANK][upload["tank_id"]]["tag"]} | options
        first = upload.get("first_entry", float("inf"))
        added = list(takewhile(lambda entry: entry.sequence >= first, reversed(self.added)))
        imported = Import(self._source(path, options), upload, self.tanks, added[::-1])
        return CHECKS[upload["kind"]](imported)
