import json
from dataclasses import asdict
from datetime import date
from pathlib import Path
from typing import Any

from django.core.management import BaseCommand, CommandError, CommandParser
from pydantic import ValidationError

from apps.inspections.readers import (
    KINDS,
    ReadError,
    ReadOptions,
    Records,
    read_floor_survey,
    summarise,
)
from apps.inspections.readers.limits import MAX_BYTES
from apps.inspections.readers.options import options_fault
from apps.inspections.readers.tables.table import open_table


def _printed(records: Records[Any]) -> dict[str, Any]:
    printed: dict[str, Any] = {
        "rows": [asdict(row) for row in records.rows],
        "inspected_on": records.inspected_on,
        "warnings": [warning._asdict() for warning in records.warnings],
    }
    if records.closing_error_mm is not None:
        printed["closing_error_mm"] = records.closing_error_mm
    if records.checks:
        printed["checks"] = [asdict(row) for row in records.checks]
    return printed


class Command(BaseCommand):
    help = "Read a file as the importer would, and print what it holds. Nothing is stored."
    requires_system_checks: list[str] = []

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", type=Path)
        parser.add_argument("--kind", choices=list(KINDS), default="floor")
        parser.add_argument("--nominal-mm", type=float, help="a floor's nominal thickness")
        parser.add_argument(
            "--options",
            dest="answers",
            default="{}",
            help='what the file leaves open, as JSON: {"quantity": "loss", "unit": "mm"}',
        )

    def handle(
        self, file: Path, nominal_mm: float | None, answers: str, kind: str = "floor", **_: Any
    ) -> str:
        try:
            options = ReadOptions.model_validate_json(answers)
            ReadOptions(nominal_mm=nominal_mm)
            with file.open("rb") as stream:
                content = stream.read(MAX_BYTES + 1)
            if kind == "floor":
                printed = summarise(
                    read_floor_survey(content, file.name, nominal_mm=nominal_mm, options=options)
                )
            else:
                table = open_table(content, KINDS[kind].layout, options)
                printed = _printed(KINDS[kind].read(table, file.name))
        except ValidationError as error:
            raise CommandError(options_fault(error)) from None
        except (OSError, ReadError) as error:
            raise CommandError(str(error)) from None
        return json.dumps(printed, allow_nan=False, default=date.isoformat)
