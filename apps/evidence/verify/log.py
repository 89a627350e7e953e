"""Checks the change log's chain, and keeps what it says of the pack's other files."""

import hashlib
import json
from collections import defaultdict
from dataclasses import dataclass, field
from datetime import UTC, date, datetime

from .archive import Archive
from .layout import CHANGE_LOG, SEALED_FIELDS, Head
from .outcome import Outcome
from .records import DUE_DATE, KEPT_FIELDS, OWN_DATE, TANK, Entry, Records, Values


@dataclass
class TankLog:
    entries: list[Entry] = field(default_factory=list)
    # By kind. Each also says which round was the last when it was set.
    dates_in_force: dict[str, Values] = field(default_factory=dict)
    at_head: Records = field(default_factory=Records)
    entered_on: date | None = None

    @property
    def is_removed(self) -> bool:
        """Whether it was removed as entered by mistake. A pack then has no chapter on it."""
        own = self.of(TANK)
        return bool(own) and own[-1].values is None

    def of(self, model: str) -> list[Entry]:
        return [entry for entry in self.entries if entry.model == model]

    def records(self, model: str, before: float = float("inf")) -> dict[int, Values]:
        """The records of one kind before an entry. It reads all entries, so call it seldom."""
        last = {e.object_id: e.values for e in self.of(model) if e.sequence < before}
        return {pk: values for pk, values in last.items() if values is not None}

    def set_date(self, row: Values) -> None:
        if row["superseded_at"]:
            self.dates_in_force.pop(row["kind"], None)
        else:
            last_round_on = self.at_head.last_inspected_on("routine")
            own = self._own_date_behind(row)
            self.dates_in_force[row["kind"]] = row | {"last_round_on": last_round_on} | own

    def _own_date_behind(self, row: Values) -> Values:
        """The own date and the last inspection of its kind that were on record when it was set."""
        kind = row["kind"]
        before = self.dates_in_force.get(kind)
        undeferred = row.get("cause") == "deferral_ended" and row.get("own_due_on")
        if before and undeferred and before.get("own_due_on") == row["own_due_on"]:
            # A deferral ends at once, even while newer records wait to be assessed.
            return {name: before[name] for name in ("own_record", "last_inspected_on")}
        own = next((one for one in self.at_head.of[OWN_DATE].values() if one["kind"] == kind), None)
        return {"own_record": own, "last_inspected_on": self.at_head.last_inspected_on(kind)}


@dataclass
class Log:
    tanks: dict[int, TankLog] = field(default_factory=lambda: defaultdict(TankLog))
    # The hash of each uploaded file, and the entry that first gave it.
    uploads: dict[int, tuple[str, int]] = field(default_factory=dict)
    entries: list[Entry] = field(default_factory=list)

    def add(self, change: Values) -> None:
        after = json.loads(change["after"] or "null")
        if after and after.get("file_id") and after.get("file_sha256"):
            self.uploads.setdefault(after["file_id"], (after["file_sha256"], change["sequence"]))
        model, tank_id = change["model"], change["tank_id"]
        if model not in KEPT_FIELDS:
            return
        if after and (names := KEPT_FIELDS[model]):
            after = {name: after[name] for name in names if name in after}
        if model == DUE_DATE:
            self._add_date(change, after)
            return
        entry = Entry(change["sequence"], model, change["object_id"], after, tank_id)
        self.entries.append(entry)
        if tank_id is not None:
            if model == TANK and self.tanks[tank_id].entered_on is None:
                entered_at = datetime.fromisoformat(change["recorded_at"])
                self.tanks[tank_id].entered_on = entered_at.astimezone(UTC).date()
            self.tanks[tank_id].entries.append(entry)
            self.tanks[tank_id].at_head.apply(entry)

    def _add_date(self, change: Values, row: Values | None) -> None:
        tank = self.tanks[change["tank_id"]]
        in_force = {one["id"]: one for one in tank.dates_in_force.values()}
        if row is None:
            return
        if row["id"] in in_force and not row["superseded_at"]:
            # An upgrade edited it, which sets no new date.
            in_force[row["id"]].update(row)
        elif row["id"] in in_force or not row["superseded_at"]:
            tank.set_date(row)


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
