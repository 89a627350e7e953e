"""Follows a pack from its dates back to its source files."""

import json
from collections import defaultdict
from collections.abc import Collection, Iterator

from .archive import Archive, Refused, Unreadable
from .inputs import TankReadings, input_differences
from .layout import (
    CHANGE_LOG,
    LEAK_TABLE,
    MANIFEST,
    PACK_FORMAT,
    REPORT,
    SCHEDULE,
    Manifest,
    Part,
    StoredRun,
    Survey,
    TankIndex,
)
from .leaks import LeakYear, leak_years
from .log import ASSESSMENT, DOMINO_ASSESSMENT, INSPECTION, TANK, Entry, TankLog, check_log
from .outcome import Outcome
from .runs import changed_versions, run_again
from .sources import Row, number, source_differences

LOGGED_AS = {"assess": ASSESSMENT, "domino": DOMINO_ASSESSMENT}


class _Format(Part):
    format: int


def read_manifest(archive: Archive) -> Manifest:
    if MANIFEST not in archive.sizes:
        raise Refused(f"It is no evidence pack: it has no {MANIFEST} at its top.")
    try:
        if (found := archive.parse(MANIFEST, _Format).format) != PACK_FORMAT:
            raise Refused(f"Its format is {found}, and this tankrbi reads {PACK_FORMAT}. Upgrade.")
        return archive.parse(MANIFEST, Manifest)
    except Unreadable as error:
        raise Refused(f"{error.path} {error.why}.") from None


class PackCheck:
    """The change log is the authority: the manifest only says where things are."""

    def __init__(self, archive: Archive, manifest: Manifest, outcome: Outcome) -> None:
        self.archive, self.manifest, self.outcome = archive, manifest, outcome
        self.hashes: dict[str, str] = {}
        self.altered_uploads: set[int] = set()

    def run(self, tags: Collection[str] = (), noted_head: str = "") -> None:
        """With `tags`, only those tanks' files are read and run again. All hashes are checked."""
        self._check_files()
        self.log = check_log(self.archive, self.manifest.head, noted_head, self.outcome)
        self._check_uploads()
        self.schedule = self._by_tank(SCHEDULE, ("kind", "due_on", "undeferred_on", "assessment"))
        self.leaks = self._by_tank(LEAK_TABLE, ("assessment", *LeakYear._fields))
        unseen_tanks, unseen_tags = set(self.log.tanks), set(tags)
        for path in self.manifest.tanks:
            with self.outcome.reading(path):
                index = self.archive.parse(path, TankIndex)
                unseen_tanks.discard(index.id)
                unseen_tags.discard(index.tag)
                self._check_tank(path, index, in_depth=not tags or index.tag in tags)
        for pk in sorted(unseen_tanks, key=str):
            self.outcome.fail(MANIFEST, f"leaves out tank {pk}, which the change log has")
        for path, by_tank in ((SCHEDULE, self.schedule), (LEAK_TABLE, self.leaks)):
            for pk in by_tank.keys() - self.log.tanks.keys():
                self.outcome.fail(path, f"has rows for tank {pk}, which the change log lacks")
        if unseen_tags and not self.outcome.faults:
            raise Refused(f"It has no tank {', '.join(sorted(unseen_tags))}.")

    def _check_files(self) -> None:
        listed = self.manifest.files
        for path in sorted({*listed, *self.archive.sizes, REPORT, CHANGE_LOG} - {MANIFEST}):
            with self.outcome.reading(path):
                self.hashes[path] = self.archive.sha256(path)
                self.outcome.checked["files"] += 1
                if path not in listed:
                    self.outcome.fail(path, "is not in the manifest")
                elif self.hashes[path] != listed[path]:
                    self.outcome.fail(path, "was altered: its hash is not the manifest's")

    def _check_uploads(self) -> None:
        for pk, (sha256, sequence) in self.log.uploads.items():
            path = self.manifest.uploads.get(pk, "")
            if path not in self.hashes:
                place = f"{CHANGE_LOG}, entry {sequence}"
                self.outcome.fail(place, f"names a file that the pack lacks ({path or sha256})")
            elif self.hashes[path] != sha256:
                self.altered_uploads.add(pk)
                text = f"is not the file that was uploaded: entry {sequence} gives another hash"
                self.outcome.fail(path, text)

    def _by_tank(self, path: str, columns: tuple[str, ...]) -> dict[int, list[list[str]]]:
        rows = defaultdict(list)
        with self.outcome.reading(path):
            for row in self.archive.rows(path):
                rows[int(row["tank_id"])].append([row[name] for name in columns])
        return rows

    def _check_tank(self, path: str, index: TankIndex, *, in_depth: bool) -> None:
        log = self.log.tanks.get(index.id) or TankLog()
        readings = TankReadings(log)
        for survey in index.surveys if in_depth else ():
            with self.outcome.reading(survey.readings):
                readings.load(survey.id, self.archive.rows(survey.readings))
                self._check_source(survey, log)
        entries = {(e.model, e.object_id): e for model in LOGGED_AS.values() for e in log.of(model)}
        for run in index.assessments:
            entry = entries.pop((LOGGED_AS[run.method], run.id), None)
            intact = self._check_hashes(run, entry)
            if not in_depth:
                continue
            if run.method == "assess" and entry:
                with self.outcome.reading(run.input):
                    inputs = json.loads(self.archive.read(run.input))
                    found = input_differences(inputs, readings, entry.sequence)
                    self.outcome.fail_if_any(run.input, "does not follow from the readings", found)
            with self.outcome.reading(run.result):
                logged = entry.values if entry and entry.values else {}
                run_again(self.archive, run.model_copy(update=logged), self.outcome, intact=intact)
        for (_model, pk), entry in entries.items():
            if entry.values and entry.values["input_sha256"]:
                self.outcome.fail(path, f"leaves out assessment {pk}, which the change log has")
        runs = {run.id: run for run in index.assessments if run.method == "assess"}
        for table, found in (
            (SCHEDULE, self._date_differences(index.id, log, runs)),
            (LEAK_TABLE, self._leak_differences(index.id, log, runs)),
        ):
            with self.outcome.reading(table):
                place = f"{table}, tank {index.tag}"
                self.outcome.fail_if_any(place, "does not follow from the assessments", found)

    def _check_source(self, survey: Survey, log: TankLog) -> None:
        inspection = log.records(INSPECTION).get(survey.id)
        if inspection is None:
            self.outcome.fail(survey.readings, "belongs to no inspection of the change log")
            return
        path = self.manifest.uploads.get(inspection["file_id"], "")
        if path not in self.hashes or next(self._imported(survey), None) is None:
            return
        altered = inspection["file_id"] in self.altered_uploads
        found = source_differences(
            self.archive.read(path),
            survey.file_name,
            inspection["read_options"],
            survey.floor_arguments,
            self._imported(survey),
        )
        versions = "" if altered else "; ".join(changed_versions(self._reader_version))
        self.outcome.fail_if_any(path, f"differs from {survey.readings}", found, versions)
        self.outcome.checked["source files read again"] += 1

    @property
    def _reader_version(self) -> dict[str, str]:
        return {name: then for name, then in self.manifest.versions.items() if name == "tankrbi"}

    def _imported(self, survey: Survey) -> Iterator[Row]:
        return (row for row in self.archive.rows(survey.readings) if row["source_row"])

    def _check_hashes(self, run: StoredRun, entry: Entry | None) -> bool:
        if entry is None or entry.values is None:
            self.outcome.fail(run.input, "is of an assessment that the change log lacks")
            return False
        intact = True
        for path, name in ((run.input, "input_sha256"), (run.result, "result_sha256")):
            if self.hashes.get(path) != entry.values[name]:
                intact = False
                text = f"is not what was stored: entry {entry.sequence} gives another hash"
                self.outcome.fail(path, text if path in self.hashes else "is missing")
        return intact

    def _result(self, run: StoredRun) -> dict:
        return json.loads(self.archive.read(run.result))

    def _date_differences(self, pk: int, log: TankLog, runs: dict[int, StoredRun]) -> Iterator[str]:
        in_force = dict(log.dates_in_force)
        for kind, due_on, undeferred_on, assessment in self.schedule.get(pk, ()):
            logged = in_force.pop(kind, None)
            if logged != {"due_on": due_on, "assessment_id": int(assessment)}:
                yield f"{kind}: it has {due_on}, and the change log {logged and logged['due_on']}"
            elif int(assessment) in runs:
                dues = self._result(runs[int(assessment)])["dues"]
                computed = next((due["due_on"] for due in dues if due["kind"] == kind), None)
                if computed != (undeferred_on or due_on):
                    yield f"{kind}: it has {due_on}, and assessment {assessment} gives {computed}"
            self.outcome.checked["dates"] += 1
        for kind in in_force:
            yield f"{kind}: the change log has a date, which it leaves out"

    def _leak_differences(self, pk: int, log: TankLog, runs: dict[int, StoredRun]) -> Iterator[str]:
        retired = log.records(TANK).get(pk, {}).get("status") == "retired"
        expected = []
        if runs and not retired:
            expected = leak_years(self._result(runs[max(runs)]), self.manifest.as_of.year)
        rows = [row for row in self.leaks.get(pk, ()) if row[0]]
        if len(rows) != len(expected):
            yield f"it has {len(rows)} years, and should have {len(expected)}"
        for row, year in zip(rows, expected, strict=False):
            for name, text, value in zip(LeakYear._fields, row[1:], year, strict=True):
                if number(text) != value:
                    yield f"{year.year}, {name}: it has {text}, and the assessment gives {value}"
