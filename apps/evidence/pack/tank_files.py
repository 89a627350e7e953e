"""One tank's folder in a pack: its source files, readings and assessments."""

import json
from collections.abc import Iterator
from typing import Any

from django.db.models import Exists, Model, OuterRef

from apps.analysis.models import Assessment
from apps.core.names import plate_key
from apps.domino.models import DominoAssessment
from apps.inspections.models import Exclusion, FloorReading, Inspection, ThicknessReading
from apps.inspections.services.floor_plates import reader_arguments, zones_on
from apps.sites.log.history import entries_of
from apps.sites.models import Change, StoredFile
from apps.tanks.models import Repair

from ..verify.layout import READING_COLUMNS, StoredRun, Survey, TankIndex
from .snapshot import TankRecords
from .writer import PackWriter, csv_pieces, safe_name

METHODS: dict[str, Any] = {"assess": Assessment, "domino": DominoAssessment}
FILED_KINDS: tuple[type[Model], ...] = (
    *METHODS.values(),
    Exclusion,
    FloorReading,
    Inspection,
    ThicknessReading,
)


def folder_of(records: TankRecords) -> str:
    # The id keeps apart tags that differ only in case or in marks that a file name cannot hold.
    return f"tanks/{safe_name(records.tank.tag)}_{records.tank.pk}"


def _renewed_plates_at_import(inspection: Inspection, zone_ids: set[int]) -> dict[str, float]:
    imported = entries_of(inspection).order_by("sequence").values("sequence")[:1]
    entries = Change.objects.filter(
        tank_id=inspection.tank_id, model=Repair._meta.label_lower, sequence__lt=imported
    )
    last = dict(entries.order_by("sequence").values_list("object_id", "after"))
    repairs = [json.loads(text) for text in last.values() if text]
    return {
        plate_key(repair["plate"]): repair["thickness_mm"]
        for repair in sorted(repairs, key=lambda repair: repair["repaired_on"])
        if repair["kind"] == Repair.Kind.NEW_PLATE
        and repair["thickness_mm"]
        and repair["component_id"] in zone_ids
        and repair["repaired_on"] < inspection.inspected_on.isoformat()
    }


def _floor_arguments(records: TankRecords, inspection: Inspection) -> dict[str, Any]:
    """What the reader was told at the import, which later records must not alter."""
    imported = FloorReading.objects.filter(inspection=inspection.pk, source_row__isnull=False)
    plates = list(imported.order_by().values_list("plate", "component__kind").distinct())
    if not plates:
        return {}
    first = entries_of(inspection).order_by("sequence").first()
    assert first is not None
    zones = zones_on(records.tank, inspection.inspected_on)
    arguments = reader_arguments(zones, inspection.inspected_on)
    for plate, kind in plates:
        if kind == "centre":
            arguments["zone_of_plate"].pop(plate_key(plate), None)
    for kind, zone in zones.items():
        then = entries_of(zone).filter(sequence__lt=first.sequence).first()
        if then and (nominal_mm := json.loads(then.after)["nominal_mm"]):
            arguments["nominal_by_zone"][kind] = nominal_mm
    renewed = _renewed_plates_at_import(inspection, {zone.pk for zone in zones.values()})
    return {**arguments, "nominal_by_plate": renewed}


def _reading_rows(records: TankRecords, inspection: Inspection) -> Iterator[tuple[Any, ...]]:
    components = records.tank.components.values_list("pk", "kind", "number")
    names = {pk: f"{kind} {number}" if number else kind for pk, kind, number in components}
    exclusions = records.of(Exclusion)

    reasons = {one.floor_reading_id: one.reason for one in exclusions}
    typed = set(records.ids(FloorReading))
    floor = FloorReading.objects.filter(inspection=inspection.pk).order_by("pk")
    columns = floor.values_list("pk", "component", "plate", "side", "loss_mm", "source_row")
    for pk, component, plate, side, loss_mm, row in columns.iterator():
        if row is not None or pk in typed:
            yield pk, names[component], plate, side, loss_mm, None, row, reasons.get(pk)

    reasons = {one.thickness_reading_id: one.reason for one in exclusions}
    typed = set(records.ids(ThicknessReading))
    for one in ThicknessReading.objects.filter(inspection=inspection.pk).order_by("pk").iterator():
        if one.source_row is not None or one.pk in typed:
            place = (one.pk, names[one.component_id], one.location)
            yield *place, None, None, one.thickness_mm, one.source_row, reasons.get(one.pk)


def _write_surveys(
    writer: PackWriter, records: TankRecords, uploads: dict[int, str]
) -> Iterator[Survey]:
    folder = folder_of(records)
    floor, walls = (
        Exists(table.objects.filter(inspection=OuterRef("pk")))
        for table in (FloorReading, ThicknessReading)
    )
    measured = set(records.tank.inspections.filter(floor | walls).values_list("pk", flat=True))
    for inspection in records.inspections:
        file_name = ""
        if inspection.file_id:
            file = StoredFile.objects.get(pk=inspection.file_id)
            file_name = file.name
            if file.pk not in uploads:
                path = f"{folder}/sources/{file.pk}-{safe_name(file.name)}"
                uploads[file.pk] = writer.add(path, file.pieces())
        if inspection.pk in measured:
            path = f"{folder}/readings/{inspection.inspected_on}-inspection-{inspection.pk}.csv"
            arguments = _floor_arguments(records, inspection)
            writer.add(path, csv_pieces(READING_COLUMNS, _reading_rows(records, inspection)))
            yield Survey(
                id=inspection.pk, readings=path, file_name=file_name, floor_arguments=arguments
            )


def _write_runs(writer: PackWriter, records: TankRecords) -> Iterator[StoredRun]:
    for method, kind in METHODS.items():
        for pk in records.ids(kind):
            row = kind.objects.get(pk=pk)
            if not row.input_json:
                continue
            stem = f"{folder_of(records)}/assessments/{method}-{pk}"
            yield StoredRun.model_validate(
                {
                    "id": pk,
                    "method": method,
                    "made_at": row.created_at,
                    "method_version": row.method_version,
                    "versions": row.versions,
                    "input": writer.add(f"{stem}.input.json", row.input_json),
                    "result": writer.add(f"{stem}.result.json", row.result_json),
                }
            )


def write_tank(writer: PackWriter, records: TankRecords, uploads: dict[int, str]) -> str:
    """Returns the path of the tank's index, and adds its source files to `uploads`."""
    index = TankIndex(
        id=records.tank.pk,
        tag=records.tank.tag,
        surveys=list(_write_surveys(writer, records, uploads)),
        assessments=list(_write_runs(writer, records)),
    )
    return writer.add(f"{folder_of(records)}/index.json", index.model_dump_json(indent=1))
