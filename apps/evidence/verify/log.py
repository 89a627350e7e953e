"""Checks the change log's chain, and keeps what it says of the pack's other files."""

import hashlib
import json
from collections import defaultdict
from dataclasses import dataclass, field
from typing import Any

from .archive import Archive
from .layout import CHANGE_LOG, SEALED_FIELDS, Head
from .outcome import Outcome

Values = dict[str, Any]
ASSESSMENT = "analysis.assessment"
DOMINO_ASSESSMENT = "domino.dominoassessment"
DUE_DATE = "analysis.duedate"
EXCLUSION = "inspections.exclusion"
FLOOR_READING = "inspections.floorreading"
INSPECTION = "inspections.inspection"
TANK = "tanks.tank"
THICKNESS_READING = "inspections.thicknessreading"

RUN_FIELDS = ("input_sha256", "result_sha256", "method_version", "versions")
KEPT_FIELDS = {
    ASSESSMENT: RUN_FIELDS,
    DOMINO_ASSESSMENT: RUN_FIELDS,
    EXCLUSION: ("floor_reading_id", "thickness_reading_id"),
    FLOOR_READING: ("inspection_id", "loss_mm"),
    INSPECTION: ("kind", "inspected_on", "state", "file_id", "imported_readings", "read_options"),
    TANK: ("status",),
    THICKNESS_READING: ("inspection_id", "thickness_mm"),
}


@dataclass(frozen=True, slots=True)
class Entry:
    sequence: int
    model: str
    object_id: int
    values: Values | None


@dataclass
class TankLog:
    entries: list[Entry] = field(default_factory=list)
    dates_in_force: dict[str, Values] = field(default_factory=dict)

    def of(self, model: str) -> list[Entry]:
        return [entry for entry in self.entries if entry.model == model]

    def records(self, model: str, before: float = float("inf")) -> dict[int, Values]:
        """The records of one kind as they stood before an entry, by their ids."""
        last = {e.object_id: e.values for e in self.of(model) if e.sequence < before}
        return {pk: values for pk, values in last.items() if values is not None}


@dataclass
class Log:
    tanks: dict[int, TankLog] = field(default_factory=lambda: defaultdict(TankLog))
    # The hash of each uploaded file, and the entry that first gave it.
    uploads: dict[int, tuple[str, int]] = field(default_factory=dict)

    def add(self, change: Values) -> None:
        after = json.loads(change["after"] or "null")
        if after and after.get("file_id") and after.get("file_sha256"):
            self.uploads.setdefault(after["file_id"], (after["file_sha256"], change["sequence"]))
        model = change["model"]
        if model == DUE_DATE:
            in_force = self.tanks[change["tank_id"]].dates_in_force
            in_force[after["kind"]] = {name: after[name] for name in ("due_on", "assessment_id")}
            if after["superseded_at"]:
                del in_force[after["kind"]]
        elif model in KEPT_FIELDS:
            values = after and {name: after[name] for name in KEPT_FIELDS[model]}
            entry = Entry(change["sequence"], model, change["object_id"], values)
            self.tanks[change["tank_id"]].entries.append(entry)


def seal(change: Values) -> str:
    content = [change[name] for name in SEALED_FIELDS]
    return hashlib.sha256(json.dumps(content).encode()).hexdigest()


def check_log(archive: Archive, head: Head, noted_head: str, outcome: Outcome) -> Log:
    log, last = Log(), Head(sequence=0, sha256="")
    with outcome.reading(CHANGE_LOG):
        for line in archive.lines(CHANGE_LOG):
            change = json.loads(line)
            place = f"{CHANGE_LOG}, entry {change['sequence']} ({change['object_name']})"
            if seal(change) != change["sha256"]:
                outcome.fail(place, "was altered: it does not match its own hash")
            if (change["sequence"] - 1, change["previous_sha256"]) != (last.sequence, last.sha256):
                outcome.fail(place, f"does not follow from entry {last.sequence}")
            last = Head(sequence=change["sequence"], sha256=change["sha256"])
            noted_head = "" if noted_head == last.sha256 else noted_head
            log.add(change)
            outcome.checked["entries of the change log"] += 1
        if last != head:
            outcome.fail(CHANGE_LOG, f"ends at entry {last.sequence}, not at the manifest's head")
    if noted_head:
        outcome.fail(CHANGE_LOG, f"has no entry with the hash {noted_head}")
    return log
