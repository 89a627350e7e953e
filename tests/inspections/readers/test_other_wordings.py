"""Files that are laid out otherwise than the samples. Expected values are read off each by hand."""

import pytest
import typst

from apps.inspections.readers import ZONES, Question, ReadError, find_parts
from tests.inspections.deliveries.sending import workbook
from tests.inspections.readers.helpers import read, warned

LEVELS_MM = (0, 4, 9, 12, 13, 10, 6, 1)
SHELL = "Course,Thickness (mm)|1,11.5|2,9.5"


def walls(text, **options):
    return [row.remaining_mm for row in read("thickness", text, **options).rows]


@pytest.mark.parametrize(
    "text",
    [
        "Point,Course 1 (mm),Course 2 (mm)|N,12.1,9.7|Required,8.1,6.5|Previous,12.3,9.9",
        "Reading,Ring 1 (mm),Ring 2 (mm)|North,12.1,9.7|Required per 4.3.3,8,6|t min API 653,8,6",
        "Course,Type,Thickness (mm)|1,Nominal,13|1,Measured,12.1|1,Required,8|2,Measured,9.7",
        "Course,Survey,Thickness (mm)|1,Previous,12.4|1,Current,12.1|2,Current,9.7",
        "Schuss;Messpunkt;Wanddicke [mm]|1;MP1;12,1|1;erforderlich;8,0|2;MP1;9,7",
        "Course,Location,Thickness (mm)|1,N,12.1|1,Corrosion allowance,1.5|2,N,9.7",
    ],
)
def test_a_row_of_limits_or_of_an_earlier_survey_is_no_reading(text):
    assert walls(text) == [12.1, 9.7]
    assert "not_measured" in warned(read("thickness", text))


@pytest.mark.parametrize(
    "text",
    [
        "Course,Location,Thickness (mm),Result|1,N,12.1,Acceptable|2,N,9.7,Reject",
        "Course,Location,Thickness (mm)|1,Previous repair,12.1|2,Old,9.7",
        "Component,Thickness (mm)|Course 1 stairway,12.1|Course 2 below wind girder,9.7",
        "Course,Thickness (mm)|1 (bottom),12.1|2 (top),9.7",
    ],
)
def test_a_reading_is_kept_whatever_is_said_of_it(text):
    assert walls(text) == [12.1, 9.7]


def test_a_floors_limit_is_no_plate():
    survey = read("floor", "Plate,Remaining (mm)|1,6.1|ALT1,7|Repair limit,3.2")
    assert survey.deepest_by_plate() == pytest.approx({"1": 1.9, "ALT1": 1.0})


def test_a_plate_that_was_not_scanned_is_not_clean():
    text = "Plate,Loss (%),Remarks|1,25,|2,0,not accessible|3,0,|4,50,not scanned under the coil"
    assert read("floor", text).deepest_by_plate() == {"1": 2, "3": 0, "4": 4}


def test_a_row_of_data_is_not_the_header():
    content = b"Point,Course 1 (mm),Course 2 (mm)\nN,12.1,9.8\nS,12.0,9.7"
    assert find_parts(content, "f.csv")[0].kind == "thickness"


def test_a_rafter_is_not_the_roof():
    assert walls("Component,Thickness (mm)|Roof,4.5|Roof rafter,2.2|Wind girder,3") == [4.5]


def test_courses_that_count_from_the_top():
    upside_down = read("thickness", "Course,Thickness (mm)|1,6.1|2,8.0|3,10.1")
    assert "thicker_upwards" in warned(upside_down)
    with pytest.raises(ReadError, match="number of its course"):
        walls("Course,Thickness (mm)|Course 1,12.1|2nd course from top,8.0")


@pytest.mark.parametrize(
    ("kind", "text", "column"),
    [
        ("floor", "Plate,Survey,Loss (mm)|1,2014,1.0|1,2024,2.0", "Survey"),
        ("floor", "Plate,UT (mm),Pit depth (mm)|1,7.8,2.5", "UT (mm)"),
        ("thickness", "Course,Top (mm),Bottom (mm),Weld (mm)|1,12,11.9,11.2", "Weld (mm)"),
    ],
)
def test_what_may_hide_a_thinner_wall_is_asked(kind, text, column):
    with pytest.raises(Question) as asked:
        read(kind, text)
    assert asked.value.column == column


def levels(names, closing=""):
    rows = [f"{name},{mm}," for name, mm in zip(names.split(), LEVELS_MM, strict=True)]
    return "|".join(["Station,Elevation (mm),Remarks", *rows, closing])


@pytest.mark.parametrize("last", ["1R,3,", "9=1,3,", "9,3,closing shot on station 1"])
def test_the_closing_shot_is_no_station(last):
    survey = read("settlement", levels("1 2 3 4 5 6 7 8", last))
    assert (len(survey), survey.closing_error_mm) == (8, 3)


def test_a_stations_name_may_give_its_place():
    text = levels("N S E W NE SW SE NW", "Centre,90,")
    assert [row.elevation_mm for row in read("settlement", text).rows] == [
        0,
        13,
        9,
        6,
        4,
        10,
        12,
        1,
    ]
    assert find_parts(text.replace("|", "\n").encode(), "f.csv")[0].kind == "settlement"
    survey = read("settlement", levels("0° 30° 90° 135° 180° 200° 270° 315°", "360°,3,"))
    assert (survey.rows[1].angle_deg, survey.closing_error_mm) == (30, 3)


def test_angles_in_gon():
    rows = "|".join(f"{50 * at};{mm}" for at, mm in enumerate(LEVELS_MM))
    survey = read("settlement", f"Winkel [gon];Höhe [mm]|{rows}")
    assert [row.angle_deg for row in survey.rows] == list(range(0, 360, 45))


def parts_of(**sheets):
    return find_parts(workbook(**sheets).read(), "delivery.xlsx")


def test_a_sheet_of_limits_or_of_an_earlier_year_is_left_out():
    names = ("Shell 2025", "Shell 2015", "Tmin", "Design data", "Épaisseurs requises")
    parts = parts_of(**dict.fromkeys(names, SHELL))
    assert [part.sheet for part in parts if part.kind] == ["Shell 2025"]
    tags = ("Tank 2001", "Tank 2010", "TK 2020", "2024")
    assert all(part.kind for part in parts_of(**dict.fromkeys(tags, SHELL)))


def test_a_sheet_names_its_zone():
    survey = read("floor", workbook(Annular="Plate,Loss (mm)|1,1.5").read())
    assert ZONES[survey.zone[0]] == "annular"


def test_a_table_is_not_given_to_the_first_tank_of_a_campaign():
    roof = "Roof|Point,Thickness (mm)|1,4.6"
    parts = parts_of(One=f"Tank: T-1|{SHELL}", Two=f"Tank: T-2|{SHELL}||{roof}", Three=SHELL)
    assert [part.tank for part in parts] == ["T-1", "T-2", "T-2", None]
    assert parts_of(**{"T-1": f"Tank: T-1|{SHELL}", "T-2": SHELL})[1].tank is None


def test_a_report_on_several_tanks():
    tables = (
        "=== Shell\n#table(columns: 2, [Course], [Thickness (mm)], [1], [11.5], [2], [9.5])\n"
        "=== Roof\n#table(columns: 2, [Point], [Thickness (mm)], [1], [4.6], [2], [4.4])\n"
    )
    source = "".join(
        f"== Tank {tag}\nInspection date: {day}\n{tables}"
        for tag, day in (("T-1", "2025-04-14"), ("T-2", "2025-05-20"))
    )
    parts = find_parts(typst.compile(source.encode()), "campaign.pdf")
    found = [(part.tank, part.inspected_on.month) for part in parts]
    assert found == [("T-1", 4), ("T-1", 4), ("T-2", 5), ("T-2", 5)]


@pytest.mark.parametrize(
    ("kind", "text", "warns"),
    [
        ("floor", "Plate,Loss (%),Remarks|P1,20,|P2,30,through hole at the lap", True),
        ("floor", "Lamiera;Perdita (mm);Note|1;2,0;foro passante|2;1,0;", True),
        ("floor", "Plate,Loss (%),Remarks|P1,20,no holes|P2,30,near the manhole", False),
        ("floor", "Plate,Loss (%),Remarks|P1,20,|P2,100,holed", False),
        ("thickness", "Course,Thickness (mm),Remarks|1,11.5,|2,9.5,pinhole weeping", True),
    ],
)
def test_a_remark_that_tells_of_a_hole_beside_a_sound_reading_warns(kind, text, warns):
    assert ("hole_in_remark" in warned(read(kind, text))) == warns
