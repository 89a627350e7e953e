"""Readers of users' files. They parse and check; they touch no database."""

from .errors import Choice, Notice, Question, ReadError, Report
from .files.pdf.document import NO_TEXT, PdfError, is_pdf, page_png
from .floor.columns import SIDES
from .floor.survey import Flag, FloorSurvey, read_floor_survey, summarise
from .kinds import KINDS, template
from .limits import MAX_BYTES
from .lists.checks import read_checks
from .lists.findings import ReportedFinding, read_findings
from .lists.plate_layout import PlateOutline, read_plate_layout
from .lists.repairs import Repair, read_repairs
from .lists.settlement import Station, read_settlement_survey
from .lists.stations import ends_a_whole_turn_on
from .lists.thickness import ThicknessReading, read_thickness_survey
from .options import Correction, ReadOptions, Region
from .parts import Delivery, Part, find_parts, marked_part, open_delivery
from .previews import Preview, PreviewColumn, preview
from .register.tanks import RegisteredTank, read_register
from .tables.facts import ZONES
from .tables.records import CheckRow, Records

__all__ = [
    "KINDS",
    "MAX_BYTES",
    "NO_TEXT",
    "SIDES",
    "ZONES",
    "CheckRow",
    "Choice",
    "Correction",
    "Delivery",
    "Flag",
    "FloorSurvey",
    "Notice",
    "Part",
    "PdfError",
    "PlateOutline",
    "Preview",
    "PreviewColumn",
    "Question",
    "ReadError",
    "ReadOptions",
    "Records",
    "Region",
    "RegisteredTank",
    "Repair",
    "Report",
    "ReportedFinding",
    "Station",
    "ThicknessReading",
    "ends_a_whole_turn_on",
    "find_parts",
    "is_pdf",
    "marked_part",
    "open_delivery",
    "page_png",
    "preview",
    "read_checks",
    "read_findings",
    "read_floor_survey",
    "read_plate_layout",
    "read_register",
    "read_repairs",
    "read_settlement_survey",
    "read_thickness_survey",
    "summarise",
    "template",
]
