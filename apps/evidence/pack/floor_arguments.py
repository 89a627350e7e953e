"""What the reader was told of a floor when each survey was imported, from the change log."""

from collections import defaultdict
from collections.abc import Iterable
from typing import Any

from apps.core.names import plate_key
from apps.inspections.models import FloorReading, Withdrawal
from apps.tanks.models import FLOOR_ZONES, Repair

from ..services.sources import Logged
from ..verify.records import (
    COMPONENT,
    FLOOR_READING,
    INSPECTION,
    PLATE_LAYOUT,
    REPAIR,
    WITHDRAWAL,
    Entry,
    Records,
)

Plates = dict[int, set[str]]


def _arguments(records: Records, plates: Plates, day: str) -> dict[str, Any]:
    parts = records.in_service(day)
    zones = {str(kind): parts[kind, 0] for kind in FLOOR_ZONES if (kind, 0) in parts}
    keys = {kind: plates[zone["id"]] for kind, zone in zones.items()}
    in_ring = keys.get("annular", set()) - keys.get("centre", set())
    zone_ids = {zone["id"] for zone in zones.values()}
    repairs = sorted(records.of[REPAIR].values(), key=lambda one: (one["repaired_on"], one["id"]))
    return {
        "nominal_by_zone": {kind: zone["nominal_mm"] for kind, zone in zones.items()},
        "zone_of_plate": dict.fromkeys(sorted(in_ring), "annular"),
        "nominal_by_plate": {
            plate_key(repair["plate"]): repair["thickness_mm"]
            for repair in repairs
            if repair["kind"] == Repair.Kind.NEW_PLATE
            and repair["thickness_mm"]
            and repair["component_id"] in zone_ids
            and repair["repaired_on"] < day
        },
    }


def floor_arguments(history: Iterable[Logged]) -> dict[int, dict[str, Any]]:
    """By the id of each imported floor survey of one tank.

    Plates have no entries of their own. They come from surveys, typed readings and layouts, and
    a withdrawal lists those that it took away or brought back.
    """
    found = {}
    records = Records()
    plates: Plates = defaultdict(set)
    for entry in history:
        is_new = (entry.model, entry.object_id) not in records.added_at
        records.apply(Entry(*entry))
        values = entry.values
        if values is None:
            continue
        if entry.model == FLOOR_READING:
            plates[values["component_id"]].add(plate_key(values["plate"]))
        elif entry.model == COMPONENT and values.get("withdrawn"):
            plates[entry.object_id].clear()
        elif entry.model == WITHDRAWAL:
            for zone_id, names in values["plates"].items():
                keys = set(map(plate_key, names))
                if values["action"] == Withdrawal.Action.WITHDRAWN:
                    plates[int(zone_id)] -= keys
                else:
                    plates[int(zone_id)] |= keys
        elif entry.model == PLATE_LAYOUT:
            parts = records.in_service()
            for outline in values["plates"]:
                if zone := parts.get((outline["zone"], 0)):
                    plates[zone["id"]].add(plate_key(outline["plate"]))
        elif entry.model == INSPECTION and is_new and values["imported_readings"]:
            read = FloorReading.objects.filter(inspection=entry.object_id, source_row__isnull=False)
            named = list(read.order_by().values_list("component", "plate").distinct())
            if named:
                found[entry.object_id] = _arguments(records, plates, values["inspected_on"])
            for component_id, plate in named:
                plates[component_id].add(plate_key(plate))
    return found
