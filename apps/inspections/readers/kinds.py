"""The kinds of file, each with its reader and its template."""

import csv
import io
from collections.abc import Callable
from pathlib import Path
from typing import Any, NamedTuple

from apps.core.languages.reader import ENGLISH

from .floor.columns import FLOOR
from .floor.survey import floor_survey_of
from .lists.checks import CHECKS, checks_of
from .lists.plate_layout import PLATE_LAYOUT, plate_layout_of
from .lists.repairs import REPAIRS, repairs_of
from .lists.settlement import SETTLEMENT, settlement_survey_of
from .lists.thickness import THICKNESS, thickness_survey_of
from .register.tanks import REGISTER, register_of
from .tables.columns import Layout


class Kind(NamedTuple):
    layout: Layout
    read: Callable[..., Any]
    example: tuple[str, ...]  # rows, with cells split by commas


KINDS = {
    "floor": Kind(
        FLOOR,
        floor_survey_of,
        (
            "Plate,Zone,Side,Loss (mm),X (mm),Y (mm),Comment",
            "P1,centre,soil,1.9,410,220,Example: replace these rows",
            "P1,centre,product,1.2,900,610,",
            "P2,centre,,NRI,,,Scanned with nothing to report",
            "A1,annular,soil,2.6,120,80,",
        ),
    ),
    "thickness": Kind(
        THICKNESS,
        thickness_survey_of,
        (
            "Component,Location,Remaining thickness (mm),Thinned area,Height (m),Comment",
            "Course 1,North,11.6,,,Example: replace these rows",
            "Course 1,East,9.8,LTA 1,0.4,",
            "Course 2,North,9.7,,,",
            "Roof,Centre,4.6,,,",
        ),
    ),
    "settlement": Kind(
        SETTLEMENT,
        settlement_survey_of,
        (
            "Station,Angle (deg),Elevation (mm),Comment",
            "1,0,0,Example: replace these rows",
            *(f"{n + 1},{45 * n},{mm}," for n, mm in enumerate((4, 9, 12, 13, 10, 6, 1), 1)),
        ),
    ),
    "checks": Kind(
        CHECKS,
        checks_of,
        (
            "Part,Location,Course,Nominal (mm),Reading (mm),Sum of pit sizes (mm),Comment",
            "Nozzle N1,Bottom,1,12.7,11.9,,Example: replace these rows",
            "Manway M1,Top,1,10,9.6,,",
            "Sump,Bottom,,10,8.7,,",
            "Pontoon 3,Underside,,5,4.4,,",
            "Deck pit,Plate 12,,5,3.6,,The thickness under the pit",
            "Seal gap,North,,,6,,",
            "Shell pits,West,1,,8.5,30,",
            "Plumbness,Station 1,,,35,,",
            "Roundness,Station 1,1,,-8,,",
            "Peaking,Seam V3,2,,5,,",
            "Banding,Seam H2,2,,9,,",
        ),
    ),
    "repairs": Kind(
        REPAIRS,
        repairs_of,
        (
            "Plate,Course,Kind,Date,Covered depth (mm),Thickness (mm),Comment",
            "P1,,patch,2020-06-15,3.0,6.0,Example: replace these rows",
            "P2,,new plate,2020-06-15,,8.0,",
            ",1,weld,2020-06-18,,,",
        ),
    ),
    "layout": Kind(
        PLATE_LAYOUT,
        plate_layout_of,
        (
            "Plate,Zone,X (mm),Y (mm),Width (mm),Length (mm),Comment",
            "P1,centre,0,0,2000,6000,Example: replace these rows",
            "P2,centre,2000,0,2000,6000,",
            "A1,annular,4000,0,700,6000,",
        ),
    ),
    "register": Kind(
        REGISTER,
        register_of,
        (
            "Tag,Equipment number,Product,Year built,Status,Diameter (m),Height (m),"
            "Fill height (m),Capacity (m3),Roof type,Specific gravity,Soil,Release barrier,"
            "Floor installed,Floor thickness (mm),Annular thickness (mm),Course 1 thickness (mm),"
            "Course 2 thickness (mm),Roof thickness (mm),Last routine inspection,"
            "Last external visual inspection,Last external thickness inspection,"
            "Last internal inspection,Floor minimum measured thickness (mm),"
            "Annular minimum measured thickness (mm),"
            "Course 1 minimum measured thickness (mm),"
            "Roof minimum measured thickness (mm),Name,Shell steel,Foundation,"
            "Operating temperature (°C),Floor lining,Cathodic protection,Groundwater depth (m),"
            "Course height (m),Next internal inspection,Comment",
            "T-1,10001,Diesel,1985,in service,16,11.6,11,2332,fixed,0.85,fine sand,no,2005,8,10,"
            "10,8,5,2024-05-20,2022-04-14,2022-04-14,2017-09-21,6.1,8.4,9.2,4.6,"
            "North diesel tank,S275JR,concrete ring with oiled sand,20,none,none,4,2.4,,"
            "Example: replace this row",
        ),
    ),
}


def template(kind: str, language: str = ENGLISH) -> bytes:
    """A CSV file (UTF-8, marked as such for Excel) with the kind's headers and example rows."""
    if language != ENGLISH:
        # Written out and not taken from the catalogues, as every word must be one that is read.
        path = Path(__file__).with_name("examples") / language / f"{kind}.csv"
        return path.read_text(encoding="utf-8").encode("utf-8-sig")
    text = io.StringIO()
    csv.writer(text).writerows(line.split(",") for line in KINDS[kind].example)
    return text.getvalue().encode("utf-8-sig")
