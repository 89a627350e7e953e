"""The records that the change log holds, as far as `verify` needs them."""

from collections import Counter, defaultdict
from dataclasses import dataclass
from typing import Any

Values = dict[str, Any]

APPROVAL = "analysis.approval"
ASSESSMENT = "analysis.assessment"
CHECK_READING = "inspections.checkreading"
COMPONENT = "tanks.component"
DOMINO_ASSESSMENT = "domino.dominoassessment"
DUE_DATE = "analysis.duedate"
EXCLUSION = "inspections.exclusion"
FINDING = "inspections.finding"
FLOOR_READING = "inspections.floorreading"
INSPECTION = "inspections.inspection"
OWN_DATE = "inspections.owndate"
PRODUCT = "tanks.product"
PRODUCT_CHANGE = "tanks.productchange"
PLATE_LAYOUT = "inspections.platelayout"
REPAIR = "tanks.repair"
ROUND = "inspections.round"
SETTLEMENT = "inspections.settlementsurvey"
SOURCE_TABLE = "inspections.sourcetable"
TANK = "tanks.tank"
THICKNESS_READING = "inspections.thicknessreading"
UPLOAD = "inspections.upload"
WITHDRAWAL = "inspections.withdrawal"

RUN_FIELDS = ("input_sha256", "result_sha256", "format", "method_version", "versions")
# By method, the field that holds the messages of a run's result. The log has its hash.
MESSAGES_FIELD = {"assess": "messages_json", "domino": "result_messages_json"}
# The fields that are kept in memory, where a site has many such records. None keeps all.
KEPT_FIELDS: dict[str, tuple[str, ...] | None] = {
    APPROVAL: ("state",),
    ASSESSMENT: (*RUN_FIELDS, MESSAGES_FIELD["assess"]),
    CHECK_READING: None,
    COMPONENT: None,
    DOMINO_ASSESSMENT: (*RUN_FIELDS, MESSAGES_FIELD["domino"]),
    DUE_DATE: (
        *("id", "kind", "due_on", "assessment_id", "superseded_at", "cause", "deferral_id"),
        *("measured_due_on", "needs_data", "open_facts", "data_awaited_until"),
        *("own_due_on", "own_upload_id", "standing", "basis", "reason", "scope"),
    ),
    EXCLUSION: ("floor_reading_id", "thickness_reading_id"),
    FINDING: (
        *("found_on", "severity", "due_on", "closed_on"),
        *("location", "description", "proposed_repair"),
    ),
    FLOOR_READING: ("inspection_id", "loss_mm"),
    INSPECTION: (
        *("kind", "inspected_on", "state", "effectiveness"),
        *("file_id", "file_sha256", "imported_readings", "read_options", "table_count"),
    ),
    OWN_DATE: None,
    PRODUCT: None,
    PRODUCT_CHANGE: ("tank_id",),
    PLATE_LAYOUT: None,
    REPAIR: None,
    ROUND: ("walked_on", "visits_sha256"),
    SETTLEMENT: ("inspection_id", "elevations_mm", "angles_deg"),
    SOURCE_TABLE: None,
    TANK: None,
    THICKNESS_READING: ("inspection_id", "component_id", "thickness_mm"),
    UPLOAD: None,
}


@dataclass(frozen=True, slots=True)
class Entry:
    """It has no values if it removed its record."""

    sequence: int
    model: str
    object_id: int
    values: Values | None
    tank_id: int | None = None


class Records:
    """One tank's records at one point of the log. `apply` moves that point on by an entry."""

    def __init__(self) -> None:
        self.of: dict[str, dict[int, Values]] = defaultdict(dict)
        # The entry that added each record, by model and id.
        self.added_at: dict[tuple[str, int], int] = {}
        # How many published inspections there are, by kind and day.
        self._inspected: dict[str, Counter[str]] = defaultdict(Counter)
        # The same, without imports that have no readings: a levelling alone closes nothing.
        self._closing: dict[str, Counter[str]] = defaultdict(Counter)
        self._last_day: dict[str, str] = {}

    def apply(self, entry: Entry) -> None:
        rows = self.of[entry.model]
        before = rows.pop(entry.object_id, None)
        if entry.values is not None:
            rows[entry.object_id] = entry.values
        self.added_at.setdefault((entry.model, entry.object_id), entry.sequence)
        if entry.model == INSPECTION:
            self._count(before, -1)
            self._count(entry.values, 1)

    def _count(self, inspection: Values | None, step: int) -> None:
        if inspection is None or inspection["state"] != "published":
            return
        kind, day = inspection["kind"], inspection["inspected_on"]
        self._inspected[kind][day] += step
        if not self._inspected[kind][day]:
            del self._inspected[kind][day]
        if inspection.get("file_id") and not inspection.get("imported_readings"):
            return
        days = self._closing[kind]
        days[day] += step
        if days[day]:
            self._last_day[kind] = max(day, self._last_day.get(kind, ""))
        else:
            del days[day]
            self._last_day[kind] = max(days, default="")

    def was_inspected(self, kind: str, day: str) -> bool:
        return day in self._inspected[kind]

    def days_inspected(self, kind: str) -> list[str]:
        return list(self._inspected[kind])

    def last_inspected_on(self, kind: str) -> str | None:
        return self._last_day.get(kind) or None

    def in_service(self, day: str | None = None) -> dict[tuple[str, int], Values]:
        """The components in service on a day, or else now, by kind and number."""
        found = {}
        for part in self.of[COMPONENT].values():
            replaced_on = part["replaced_on"]
            if day is None:
                serves = replaced_on is None
            else:
                serves = part["in_service_on"] <= day and (replaced_on is None or day < replaced_on)
            if serves and not part.get("withdrawn"):
                found[part["kind"], part["number"]] = part
        return found
