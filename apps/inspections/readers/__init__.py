"""Readers of users' files. They parse and check; they touch no database."""

from .errors import Choice, Notice, Question, ReadError, Report
from .facts import ZONES
from .floor import Flag, FloorSurvey, read_floor_survey, summarise
from .floor_layout import SIDES
from .kinds import KINDS, template
from .limits import MAX_BYTES
from .options import ReadOptions
from .plates import PlateOutline, read_plate_layout
from .previews import Preview, PreviewColumn, preview
from .records import Records
from .register import RegisteredTank, read_register
from .repairs import Repair, read_repairs
from .settlement import Station, read_settlement_survey
from .thickness import ThicknessReading, read_thickness_survey

__all__ = [
    "KINDS",
    "MAX_BYTES",
    "SIDES",
    "ZONES",
    "Choice",
    "Flag",
    "FloorSurvey",
    "Notice",
    "PlateOutline",
    "Preview",
    "PreviewColumn",
    "Question",
    "ReadError",
    "ReadOptions",
    "Records",
    "RegisteredTank",
    "Repair",
    "Report",
    "Station",
    "ThicknessReading",
    "preview",
    "read_floor_survey",
    "read_plate_layout",
    "read_register",
    "read_repairs",
    "read_settlement_survey",
    "read_thickness_survey",
    "summarise",
    "template",
]
