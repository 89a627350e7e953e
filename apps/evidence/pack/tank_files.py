"""One tank's folder in a pack: its source files, readings and assessments."""

from collections.abc import Iterator
from typing import Any

from django.db.models import Model

from apps.analysis.models import Assessment
from apps.domino.models import DominoAssessment
from apps.inspections.models import (
    Exclusion,
    FloorReading,
    Inspection,
    ThicknessReading,
    Withdrawal,
)
from apps.inspections.models.sources import SourceTable, table_holding
from apps.inspections.models.uploads import PlateLayout
from apps.planning.models import Opening, SignedDocument, SignOff
from apps.sites.models import StoredFile
from apps.tanks.models import Component, Repair, Tank

from ..services.sources import TankSources
from ..verify.layout import READING_COLUMNS, StoredRun, Survey, TankIndex
from ..verify.records import MESSAGES_FIELD
from .floor_arguments import floor_arguments
from .snapshot import TankRecords
from .writer import PackWriter, csv_pieces, safe_name

METHODS: dict[str, Any] = {"assess": Assessment, "domino": DominoAssessment}
FILED_KINDS: tuple[type[Model], ...] = (
    *METHODS.values(),
    Component,
    Exclusion,
    FloorReading,
    Inspection,
    PlateLayout,
    Opening,
    Repair,
    SignedDocument,
    SignOff,
    SourceTable,
    Tank,
    ThicknessReading,
    Withdrawal,
)


def folder_of(records: TankRecords) -> str:
    # The id keeps apart tags that differ only in case or in marks that a file name cannot hold.
    return f"tanks/{safe_name(records.tank.tag)}_{records.tank.pk}"


def _reading_rows(records: TankRecords, inspection: Inspection) -> Iterator[tuple[Any, ...]]:
    names = {
        part.pk: f"{part.kind} {part.number}" if part.number else part.kind
        for part in records.of(Component)
    }
    exclusions = records.of(Exclusion)
    tables = [table for table in records.of(SourceTable) if table.inspection_id == inspection.pk]

    def origin(kind: str, pk: int, row: int | None) -> tuple[int | None, int | None]:
        table = table_holding(tables, kind, pk)
        return (table.pk, table.page_of(row)) if table else (None, None)

    reasons = {one.floor_reading_id: one.reason for one in exclusions}
    typed = set(records.ids(FloorReading))
    floor = FloorReading.objects.filter(inspection=inspection.pk).order_by("pk")
    columns = floor.values_list("pk", "component", "plate", "side", "loss_mm", "source_row")
    for pk, component, plate, side, loss_mm, row in columns.iterator():
        if row is not None or pk in typed:
            read = (pk, names[component], plate, side, loss_mm, None, row)
            yield *read, reasons.get(pk), *origin("floor", pk, row)

    reasons = {one.thickness_reading_id: one.reason for one in exclusions}
    typed = set(records.ids(ThicknessReading))
    for one in ThicknessReading.objects.filter(inspection=inspection.pk).order_by("pk").iterator():
        if one.source_row is not None or one.pk in typed:
            place = (one.pk, names[one.component_id], one.location)
            read = (*place, None, None, one.thickness_mm, one.source_row)
            yield *read, reasons.get(one.pk), *origin("thickness", one.pk, one.source_row)


def _write_surveys(
    writer: PackWriter, records: TankRecords, uploads: dict[int, str]
) -> Iterator[Survey]:
    folder = folder_of(records)
    with_typed = {reading.inspection_id for reading in records.of(FloorReading)}
    with_typed |= {reading.inspection_id for reading in records.of(ThicknessReading)}
    told = floor_arguments(records.history)

    def write_source(file_id: int) -> str:
        file = StoredFile.objects.get(pk=file_id)
        if file.pk not in uploads:
            path = f"{folder}/sources/{file.pk}-{safe_name(file.name)}"
            uploads[file.pk] = writer.add(path, file.pieces())
        return file.name

    for table in records.of(SourceTable):
        write_source(table.file_id)
    for inspection in records.inspections:
        file_name = write_source(inspection.file_id) if inspection.file_id else ""
        if inspection.imported_readings or inspection.pk in with_typed:
            path = f"{folder}/readings/{inspection.inspected_on}-inspection-{inspection.pk}.csv"
            arguments = told.get(inspection.pk, {})
            writer.add(path, csv_pieces(READING_COLUMNS, _reading_rows(records, inspection)))
            yield Survey(
                id=inspection.pk, readings=path, file_name=file_name, floor_arguments=arguments
            )


def _write_runs(
    writer: PackWriter, records: TankRecords, sources: TankSources | None, uploads: dict[int, str]
) -> Iterator[StoredRun]:
    for method, kind in METHODS.items():
        for pk in records.ids(kind):
            row = kind.objects.get(pk=pk)
            if not row.input_json:
                continue
            stem = f"{folder_of(records)}/assessments/{method}-{pk}"
            messages_json = getattr(row, MESSAGES_FIELD[method])
            files = sources.of_assessment(pk) if sources and kind is Assessment else []
            yield StoredRun.model_validate(
                {
                    "id": pk,
                    "method": method,
                    "made_at": row.created_at,
                    "method_version": row.method_version,
                    "versions": row.versions,
                    "input": writer.add(f"{stem}.input.json", row.input_json),
                    "result": writer.add(f"{stem}.result.json", row.result_json),
                    "messages": messages_json
                    and writer.add(f"{stem}.messages.json", messages_json),
                    "source_files": [uploads[file.file_id] for file in files],
                }
            )


def write_tank(
    writer: PackWriter,
    records: TankRecords,
    uploads: dict[int, str],
    sources: TankSources | None = None,
) -> str:
    """Returns the path of the tank's index, and adds its source files to `uploads`."""
    for document in records.of(SignedDocument):
        # One that is gone from the database is left out, which `verify` then reports.
        if file := StoredFile.objects.filter(pk=document.file_id).first():
            path = f"{folder_of(records)}/signed/{file.pk}-{safe_name(file.name)}"
            uploads[file.pk] = writer.add(path, file.pieces())
    index = TankIndex(
        id=records.tank.pk,
        tag=records.tank.tag,
        surveys=list(_write_surveys(writer, records, uploads)),
        assessments=list(_write_runs(writer, records, sources, uploads)),
    )
    return writer.add(f"{folder_of(records)}/index.json", index.model_dump_json(indent=1))
