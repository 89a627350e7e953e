"""The files of a pack, as both its writer and `verify` know them."""

from datetime import date, datetime
from typing import Any, Literal

from pydantic import BaseModel, ConfigDict

# Raise this when a pack's layout changes. Every earlier one must stay readable.
# Format 2 added each run's messages and source files, and the columns that name source files,
# tables and pages.
PACK_FORMAT = 2

MANIFEST = "manifest.json"
CHANGE_LOG = "change-log.jsonl"
SCHEDULE = "schedule.csv"
LEAK_TABLE = "leak-probabilities.csv"
VISITS = "round-visits.csv"
REPORT = "report.pdf"

READING_COLUMNS = (
    "id",
    "component",
    "place",
    "side",
    "loss_mm",
    "thickness_mm",
    "source_row",
    "excluded_because",
    "source_table",
    "source_page",
)
# A change's hash covers these, in this order.
SEALED_FIELDS = (
    "previous_sha256",
    "site_id",
    "sequence",
    "recorded_at",
    "actor_id",
    "actor_name",
    "action",
    "model",
    "object_id",
    "object_name",
    "tank_id",
    "before",
    "after",
)


class Part(BaseModel):
    model_config = ConfigDict(frozen=True)


class Head(Part):
    sequence: int
    sha256: str


class Manifest(Part):
    format: int
    site: str
    site_uuid: str
    as_of: date
    made_at: datetime
    versions: dict[str, str]
    head: Head
    # The path of each tank's `TankIndex`, and of each uploaded file by its id in the change log.
    tanks: list[str]
    uploads: dict[int, str]
    # The SHA-256 of every other file, by its path.
    files: dict[str, str]


class StoredRun(Part):
    id: int
    method: Literal["assess", "domino"]
    made_at: datetime
    method_version: int
    versions: dict[str, str]
    input: str
    result: str
    messages: str = ""
    source_files: list[str] = []


class Survey(Part):
    """An inspection's readings, and what the reader was told of the floor when it read them."""

    id: int
    readings: str
    file_name: str = ""
    floor_arguments: dict[str, Any] = {}


class TankIndex(Part):
    id: int
    tag: str
    assessments: list[StoredRun]
    surveys: list[Survey]
