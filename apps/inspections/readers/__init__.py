"""Readers of users' files. They parse and check; they touch no database."""

from .errors import Choice, Notice, Question, ReadError, Report
from .floor.columns import SIDES
from .floor.survey import Flag, FloorSurvey, read_floor_survey, summarise
from .kinds import KINDS, template
from .limits import MAX_BYTES
from .lists.plate_layout import PlateOutline, read_plate_layout
from .lists.repairs import Repair, read_repairs
from .lists.settlement import Station, read_settlement_survey
from .lists.thickness import ThicknessReading, read_thickness_survey
from .options import ReadOptions
from .previews import Preview, PreviewColumn, preview
from .register.tanks import RegisteredTank, read_register
from .tables.facts import ZONES
from .tables.records import Records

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
