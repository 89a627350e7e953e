import json
from pathlib import Path
from typing import Any

from django.core.management import BaseCommand, CommandError, CommandParser
from pydantic import ValidationError

from apps.inspections.readers import ReadError, ReadOptions, read_floor_survey, summarise
from apps.inspections.readers.limits import MAX_BYTES
from apps.inspections.readers.options import options_fault


class Command(BaseCommand):
    help = "Read a floor survey as the importer would, and print each plate's deepest loss."
    requires_system_checks: list[str] = []

    def add_arguments(self, parser: CommandParser) -> None:
        parser.add_argument("file", type=Path)
        parser.add_argument("--nominal-mm", type=float, help="the plates' nominal thickness")
        parser.add_argument(
            "--options",
            dest="answers",
            default="{}",
            help='what the file leaves open, as JSON: {"quantity": "loss", "unit": "mm"}',
        )

    def handle(self, file: Path, nominal_mm: float | None, answers: str, **_: Any) -> str:
        try:
            options = ReadOptions.model_validate_json(answers)
            ReadOptions(nominal_mm=nominal_mm)
            with file.open("rb") as stream:
                content = stream.read(MAX_BYTES + 1)
            survey = read_floor_survey(content, file.name, nominal_mm=nominal_mm, options=options)
        except ValidationError as error:
            raise CommandError(options_fault(error)) from None
        except (OSError, ReadError) as error:
            raise CommandError(str(error)) from None
        return json.dumps(summarise(survey), allow_nan=False)
