"""The uploaded files on which an assessment or a date rests, as the change log tells it.

A survey's inspection names its file. A register, a list of repairs or a plate layout does not
mark what it wrote, but it writes under the site's lock, so its entries stand together in the log,
just before the entry of its upload.
"""

import json
from bisect import bisect_left
from collections.abc import Iterable
from dataclasses import dataclass
from datetime import date
from functools import cached_property
from typing import Any, NamedTuple

from django.db.models import Q, QuerySet

from apps.analysis.models import Assessment
from apps.inspections.models import Withdrawal
from apps.inspections.models.uploads import FileKind
from apps.sites.models import Change, StoredFile

from ..verify.records import (
    ASSESSMENT,
    COMPONENT,
    INSPECTION,
    PLATE_LAYOUT,
    REPAIR,
    SOURCE_TABLE,
    TANK,
    THICKNESS_READING,
    UPLOAD,
    WITHDRAWAL,
)

SOURCE_MODELS = (
    SOURCE_TABLE,
    *(ASSESSMENT, COMPONENT, INSPECTION, PLATE_LAYOUT, REPAIR, TANK, THICKNESS_READING),
    WITHDRAWAL,
)
WRITTEN_BY = {
    "register": (
        *(TANK, COMPONENT, INSPECTION, THICKNESS_READING),
        *("tanks.product", "tanks.productchange"),
    ),
    "repairs": (REPAIR,),
    "layout": (COMPONENT, PLATE_LAYOUT),
}


class Logged(NamedTuple):
    """An entry of the change log. It has no values if it removed its record."""

    sequence: int
    model: str
    object_id: int
    values: dict[str, Any] | None


@dataclass(frozen=True)
class SourceFile:
    file_id: int
    sha256: str
    # A survey has its inspection. Any other file has its kind.
    inspection_id: int | None = None
    kind: str = ""

    @property
    def kind_label(self) -> str:
        return str(FileKind(self.kind).label)


class Imports:
    """A site's imports of registers, repairs and layouts. `entries` is its change log."""

    def __init__(self, entries: QuerySet[Change]) -> None:
        self._entries = entries
        self._spans: dict[int, tuple[int, SourceFile]] = {}

    @cached_property
    def _sequences(self) -> list[int]:
        uploads = self._entries.filter(model=UPLOAD, action=Change.Action.ADD)
        return sorted(uploads.values_list("sequence", flat=True))

    def file_that_wrote(self, sequence: int) -> SourceFile | None:
        place = bisect_left(self._sequences, sequence)
        if place == len(self._sequences):
            return None
        last = self._sequences[place]
        if last not in self._spans:
            self._spans[last] = self._span(self._entries.get(sequence=last))
        first, file = self._spans[last]
        return file if first <= sequence else None

    def file_of(self, upload_id: int) -> SourceFile:
        entries = self._entries.filter(model=UPLOAD, object_id=upload_id)
        return self._span(entries.earliest("sequence"))[1]

    def _span(self, entry: Change) -> tuple[int, SourceFile]:
        upload = json.loads(entry.after)
        file = SourceFile(upload["file_id"], upload["file_sha256"], kind=upload["kind"])
        return upload.get("first_entry") or self._first_entry_in_0_1_0(entry, upload), file

    def _first_entry_in_0_1_0(self, entry: Change, upload: dict[str, Any]) -> int:
        """That release logged no start, so take all that the import can have written."""
        name = StoredFile.objects.get(pk=upload["file_id"]).name
        # The notes of a register's inspection hold the file's name.
        typed_inspection = Q(model=INSPECTION) & ~Q(after__contains=json.dumps(name)[1:-1])
        # A tank that opens or closes takes its outage along.
        own_kind = Q(model__in=WRITTEN_BY[upload["kind"]]) | Q(model__startswith="planning.")
        own = own_kind & Q(actor=entry.actor_id, recorded_at__gte=upload["uploaded_at"])
        earlier = self._entries.filter(sequence__lt=entry.sequence).filter(~own | typed_inspection)
        last_other = earlier.order_by("-sequence").values_list("sequence", flat=True).first()
        return (last_other or 0) + 1


class TankSources:
    """Walks one tank's entries once, in order, and then knows the files behind each assessment."""

    def __init__(self, imports: Imports, entries: Iterable[Logged]) -> None:
        self._imports = imports
        self._by_assessment: dict[int, list[SourceFile]] = {}
        # By record: the files that wrote it.
        self._files: dict[tuple[str, int], list[SourceFile]] = {}
        # By inspection: the entry that added it, and its last values.
        self._inspections: dict[int, tuple[int, dict[str, Any]]] = {}
        # By inspection: the files of its source tables.
        self._table_files: dict[int, list[SourceFile]] = {}
        for entry in entries:
            if entry.model == ASSESSMENT:
                self._by_assessment.setdefault(entry.object_id, self._files_so_far())
            elif entry.model in SOURCE_MODELS:
                self._take(entry)

    def _files_so_far(self) -> list[SourceFile]:
        files = {file for files in self._files.values() for file in files}
        return sorted(files, key=lambda file: file.file_id)

    def _take(self, entry: Logged) -> None:
        record, values = (entry.model, entry.object_id), entry.values
        if values is None:
            self._files.pop(record, None)
            return
        if entry.model == WITHDRAWAL:
            if values["upload_id"]:
                self._turn(values["upload_id"], values["action"])
            return
        if entry.model == THICKNESS_READING:
            # It stands and falls with its inspection.
            record = (INSPECTION, values["inspection_id"])
        if entry.model == SOURCE_TABLE:
            pk = values["inspection_id"]
            read = SourceFile(values["file_id"], values["file_sha256"], inspection_id=pk)
            self._table_files.setdefault(pk, []).append(read)
            self._files[INSPECTION, pk] = self.all_of_inspection(pk)
            return
        if entry.model == INSPECTION:
            added, _values = self._inspections.get(entry.object_id, (entry.sequence, values))
            self._inspections[entry.object_id] = (added, values)
            if values["state"] != "published" or values["kind"] == "routine":
                self._files.pop(record, None)
                return
            if entry.object_id in self._table_files:
                self._files[record] = self.all_of_inspection(entry.object_id)
            file = self.of_inspection(entry.object_id)
        else:
            file = self._imports.file_that_wrote(entry.sequence)
        if file and file not in self._files.setdefault(record, []):
            self._files[record].append(file)

    def _turn(self, upload_id: int, action: str) -> None:
        """Nothing rests on a withdrawn list of repairs or layout, until it is reinstated."""
        file = self._imports.file_of(upload_id)
        for files in self._files.values():
            if file in files:
                files.remove(file)
        if action == Withdrawal.Action.REINSTATED:
            self._files[UPLOAD, upload_id] = [file]

    def of_inspection(self, pk: int) -> SourceFile | None:
        """Its survey's file, or the register that made it."""
        added, values = self._inspections[pk]
        if values["file_id"]:
            return SourceFile(values["file_id"], values["file_sha256"], inspection_id=pk)
        return self._imports.file_that_wrote(added)

    def all_of_inspection(self, pk: int) -> list[SourceFile]:
        """A delivery's inspection may have been read from several files."""
        files = [self.of_inspection(pk), *self._table_files.get(pk, ())]
        return [file for file in dict.fromkeys(files) if file]

    def of_assessment(self, pk: int, last_round_on: date | None = None) -> list[SourceFile]:
        """A routine date also rests on the round from which it is counted."""
        files = list(self._by_assessment.get(pk, ()))
        wanted = ("routine", "published", str(last_round_on))
        for inspection_id, (_added, values) in self._inspections.items() if last_round_on else ():
            if (values["kind"], values["state"], values["inspected_on"]) == wanted:
                file = self.of_inspection(inspection_id)
                if file and file not in files:
                    files.append(file)
        return files


def files_behind(
    assessment: Assessment, last_round_on: date | None = None
) -> list[tuple[SourceFile, StoredFile]]:
    """For a page or the API: the files behind an assessment, and behind a round's date."""
    log = Change.objects.filter(site=assessment.tank.site_id)
    own = log.filter(tank_id=assessment.tank_id, model__in=SOURCE_MODELS).order_by("sequence")
    rows = own.values_list("sequence", "model", "object_id", "after")
    entries = (
        Logged(sequence, model, pk, json.loads(after or "null"))
        for sequence, model, pk, after in rows.iterator()
    )
    files = TankSources(Imports(log), entries).of_assessment(assessment.pk, last_round_on)
    stored = StoredFile.objects.in_bulk([file.file_id for file in files])
    return [(file, stored[file.file_id]) for file in files]
