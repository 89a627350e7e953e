"""Readers of users' files. They parse and check; they touch no database."""

from .cells import plate_key
from .errors import Choice, Notice, Question, ReadError
from .facts import ZONES
from .floor import Flag, FloorSurvey, read_floor_survey, summarise
from .floor_layout import SIDES
from .options import ReadOptions

__all__ = [
    "SIDES",
    "ZONES",
    "Choice",
    "Flag",
    "FloorSurvey",
    "Notice",
    "Question",
    "ReadError",
    "ReadOptions",
    "plate_key",
    "read_floor_survey",
    "summarise",
]
