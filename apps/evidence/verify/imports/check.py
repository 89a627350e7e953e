"""Finds every import in the change log, and has its file read again."""

from collections import defaultdict
from collections.abc import Collection, Iterator
from itertools import takewhile
from pathlib import PurePosixPath

from ..archive import Archive
from ..layout import CHANGE_LOG, Survey
from ..outcome import Outcome
from ..records import INSPECTION, SETTLEMENT, SOURCE_TABLE, TANK, UPLOAD, Entry, Records, Values
from ..sources import source_differences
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
                found = unsourced_differences(entry.object_id, self.tanks[entry.tank_id or 0], rows)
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
            stored_in = survey.readings if survey and values["parts"] else stored_in
        elif entry.model != INSPECTION:
            return
        elif values.get("table_count"):
            # Its tables follow it in the log.
            self.delivered.append((path, entry))
            return
        elif not values["imported_readings"]:
            levels = {one["inspection_id"]: one for one in records.of[SETTLEMENT].values()}
            stored_mm = levels.get(entry.object_id, {}).get("elevations_mm", [])
            tank = next(iter(records.of[TANK].values()), {})
            source = self._source(path, values["read_options"])
            found = settlement_differences(source, stored_mm, tank.get("diameter_m"))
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
        self.outcome.fail_if_any(path, f"differs from {stored_in}", unless_unreadable(found))
        self.outcome.checked["source files read again"] += 1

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
