"""Follows a pack from its dates back to its source files."""

import hashlib
from collections import defaultdict
from collections.abc import Collection, Sequence

from .archive import Archive, Refused, Unreadable
from .engines import Engine
from .imports.check import ImportCheck
from .imports.common import Row
from .inputs import TankReadings, input_differences
from .layout import (
    CHANGE_LOG,
    LEAK_TABLE,
    MANIFEST,
    PACK_FORMAT,
    REPORT,
    SCHEDULE,
    VISITS,
    Manifest,
    Part,
    StoredRun,
    TankIndex,
)
from .listings import LISTINGS, listing_differences
from .log import TankLog, check_log
from .outcome import Outcome
from .records import ASSESSMENT, DOMINO_ASSESSMENT, INSPECTION, MESSAGES_FIELD, Values
from .rounds import logged_rounds, visit_differences
from .runs import Repeater, place_alteration
from .stored_runs import Run
from .tables import date_differences, leak_differences

NO_MESSAGES = hashlib.sha256(b"").hexdigest()
LOGGED_AS = {"assess": ASSESSMENT, "domino": DOMINO_ASSESSMENT}


class _Format(Part):
    format: int


def read_manifest(archive: Archive) -> Manifest:
    if MANIFEST not in archive.sizes:
        raise Refused(f"It is no evidence pack: it has no {MANIFEST} at its top.")
    try:
        found = archive.parse(MANIFEST, _Format).format
        if found > PACK_FORMAT:
            raise Refused(
                f"Its format is {found}, and this tankrbi reads up to {PACK_FORMAT}. Upgrade."
            )
        if found < 1:
            raise Refused(f"Its format is {found}, which no release has written.")
        return archive.parse(MANIFEST, Manifest)
    except Unreadable as error:
        raise Refused(f"{error.path} {error.why}.") from None


class PackCheck:
    """The change log is the authority: the manifest only says where things are."""

    def __init__(
        self, archive: Archive, manifest: Manifest, outcome: Outcome, engines: Sequence[Engine] = ()
    ) -> None:
        self.archive = archive
        self.manifest = manifest
        self.outcome = outcome
        self.repeater = Repeater(outcome, engines)
        self.hashes: dict[str, str] = {}

    def run(self, tags: Collection[str] = (), noted_head: str = "") -> None:
        """With `tags`, only those tanks' files are read and run again. All hashes are checked."""
        self._check_files()
        self.log = check_log(self.archive, self.manifest.head, noted_head, self.outcome)
        uploads = self._check_uploads()
        self.upload_paths = set(uploads.values())
        self._check_rounds()
        self.schedule = self._by_tank(SCHEDULE)
        self.leaks = self._by_tank(LEAK_TABLE)
        self.listings = {path: self._by_tank(path) for path in LISTINGS}
        present = {pk for pk, log in self.log.tanks.items() if not log.is_removed}
        unseen_tanks, unseen_tags = set(present), set(tags)
        chosen: list[TankIndex] = []
        for path in self.manifest.tanks:
            with self.outcome.reading(path):
                index = self.archive.parse(path, TankIndex)
                unseen_tanks.discard(index.id)
                unseen_tags.discard(index.tag)
                in_depth = not tags or index.tag in tags
                if in_depth:
                    chosen.append(index)
                self._check_tank(path, index, in_depth=in_depth)
        surveys = {survey.id: survey for index in chosen for survey in index.surveys}
        with self.outcome.reading(CHANGE_LOG):
            imports = ImportCheck(self.archive, uploads, surveys, self.outcome)
            imports.run(self.log.entries, {index.id for index in chosen})
        with self.outcome.reading(MANIFEST):
            self.repeater.finish()
        for pk in sorted(unseen_tanks, key=str):
            self.outcome.fail(MANIFEST, f"leaves out tank {pk}, which the change log has")
        tables = {SCHEDULE: self.schedule, LEAK_TABLE: self.leaks} | self.listings
        for path, by_tank in tables.items():
            for pk in by_tank.keys() - present:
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

    def _check_uploads(self) -> dict[int, str]:
        """Returns the path of each upload that the pack holds, by its id."""
        held = {}
        for pk, (sha256, sequence) in self.log.uploads.items():
            path = self.manifest.uploads.get(pk, "")
            if path not in self.hashes:
                place = f"{CHANGE_LOG}, entry {sequence}"
                self.outcome.fail(place, f"names a file that the pack lacks ({path or sha256})")
                continue
            held[pk] = path
            if self.hashes[path] != sha256:
                text = f"is not the file that was uploaded: entry {sequence} gives another hash"
                self.outcome.fail(path, text)
        return held

    def _check_rounds(self) -> None:
        rounds = logged_rounds(self.log.entries)
        if rounds or VISITS in self.hashes:
            with self.outcome.reading(VISITS):
                found = visit_differences(self.archive.rows(VISITS), rounds)
                self.outcome.fail_if_any(VISITS, "differs from the change log", found)

    def _by_tank(self, path: str) -> dict[int, list[Row]]:
        rows = defaultdict(list)
        with self.outcome.reading(path):
            for row in self.archive.rows(path):
                rows[int(row["tank_id"])].append(row)
        return rows

    def _check_tank(self, path: str, index: TankIndex, *, in_depth: bool) -> None:
        log = self.log.tanks.get(index.id) or TankLog()
        readings = TankReadings(log)
        for survey in index.surveys if in_depth else ():
            if survey.id not in log.at_head.of[INSPECTION]:
                self.outcome.fail(survey.readings, "belongs to no inspection of the change log")
            with self.outcome.reading(survey.readings):
                readings.load(survey.id, self.archive.rows(survey.readings))
        unseen = {model: dict(log.at_head.of[model]) for model in LOGGED_AS.values()}
        assessments = {}
        self.repeater.start_tank()
        for stored in index.assessments:
            model = LOGGED_AS[stored.method]
            logged = unseen[model].pop(stored.id, None)
            if logged is None:
                self.outcome.fail(stored.input, "is of an assessment that the change log lacks")
                continue
            run = self._as_logged(stored, logged, index.tag, log)
            sequence = log.at_head.added_at[model, stored.id]
            intact = self._check_hashes(stored, logged, sequence)
            if model == ASSESSMENT:
                assessments[stored.id] = run
            if in_depth:
                self._check_run(run, readings, sequence, intact=intact)
        for pk, logged in (*unseen[ASSESSMENT].items(), *unseen[DOMINO_ASSESSMENT].items()):
            if logged["input_sha256"]:
                self.outcome.fail(path, f"leaves out assessment {pk}, which the change log has")
        self._check_tables(index, log, assessments)
        self._check_listings(index, log)

    def _as_logged(self, stored: StoredRun, logged: Values, tag: str, log: TankLog) -> Run:
        versions = {name: logged[name] for name in ("method_version", "versions")}
        cited = {row["assessment_id"] for row in log.dates_in_force.values()}
        behind_a_date = stored.method == "assess" and stored.id in cited
        stored = StoredRun.model_validate(stored.model_dump() | versions)
        return Run(self.archive, stored, logged["format"], tag, behind_a_date)

    def _check_hashes(self, run: StoredRun, logged: Values, sequence: int) -> bool:
        expected = {run.input: logged["input_sha256"], run.result: logged["result_sha256"]}
        # Release 0.1.0 stored no messages.
        messages_sha256 = logged.get(MESSAGES_FIELD[run.method], NO_MESSAGES)
        if run.messages or messages_sha256 != NO_MESSAGES:
            expected[run.messages or f"The file of messages of {run.result}"] = messages_sha256
        altered = [path for path, sha256 in expected.items() if self.hashes.get(path) != sha256]
        for path in altered:
            text = f"is not what was stored: entry {sequence} gives another hash"
            self.outcome.fail(path, text if path in self.hashes else "is missing")
        return not altered

    def _check_run(self, run: Run, readings: TankReadings, sequence: int, *, intact: bool) -> None:
        path = run.stored.input
        with self.outcome.reading(path):
            inputs = run.inputs()
            if run.stored.method == "assess":
                found = input_differences(inputs.model_dump(mode="json"), readings, sequence)
                self.outcome.fail_if_any(path, "does not follow from the readings", found)
            with self.outcome.reading(run.stored.result):
                if intact:
                    self.repeater.repeat(run, inputs)
                else:
                    place_alteration(run, self.outcome)

    def _check_tables(self, index: TankIndex, log: TankLog, runs: dict[int, Run]) -> None:
        dates = self.schedule.get(index.id, [])
        leaks = self.leaks.get(index.id, [])
        day = self.manifest.as_of
        for table, found in (
            (SCHEDULE, date_differences(dates, log, runs, self.upload_paths, self.outcome, day)),
            (LEAK_TABLE, leak_differences(leaks, log, runs, day.year)),
        ):
            with self.outcome.reading(table):
                place = f"{table}, tank {index.tag}"
                self.outcome.fail_if_any(place, "does not follow from the assessments", found)

    def _check_listings(self, index: TankIndex, log: TankLog) -> None:
        for path, by_tank in self.listings.items():
            with self.outcome.reading(path):
                found = listing_differences(path, by_tank.get(index.id, []), log.at_head)
                place = f"{path}, tank {index.tag}"
                self.outcome.fail_if_any(place, "differs from the change log", found)
