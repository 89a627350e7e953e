"""A column is a reading only on evidence. Expected values are read off each table by eye."""

from datetime import date

import pytest

from apps.inspections.readers import KINDS, Question, ReadError, ReadOptions, preview
from apps.inspections.readers.lists.thickness import thickness_campaign_of
from apps.inspections.readers.tables.table import open_table
from tests.inspections.readers.helpers import read, warned


def values(kind, source, **options):
    """Thicknesses in mm, or a floor's losses."""
    result = read(kind, source, **options)
    found = result.loss_mm if kind == "floor" else [row.remaining_mm for row in result.rows]
    return [round(float(mm), 2) for mm in found]


@pytest.mark.parametrize(
    ("source", "left_out", "expected"),
    [
        ("earlier-survey.csv", "2013", [13.9, 10.4]),
        ("stray-column.csv", '"E"', [11.2, 8.94]),
        ("tactual-header.csv", "Tmin", [10.59, 7.52]),
        ("Virola;Spessore 06/2013 (mm);Spessore attuale (mm)|1;9,8;9,1", "2013", [9.1]),
        ("Schuss;Wanddicke '13 (mm);Istwanddicke (mm)|1;9,8;9,1", "13", [9.1]),
        ("Virole;Épaisseur précédente (mm);Épaisseur (mm)|1;9,8;9,1", "précédente", [9.1]),
        ("Virola;Espesor previo (mm);Espesor medido (mm)|1;9,8;9,1", "previo", [9.1]),
        ("Virola;Spessore calcolato (mm);Sp. (mm)|1;6,2;9,1", "calcolato", [9.1]),
        ("Schuss;erf. Wanddicke (mm);Wanddicke (mm)|1;6,2;9,1", "erf", [9.1]),
        ("Virole;Épaisseur de rebut (mm);t mes (mm)|1;6,2;9,1", "rebut", [9.1]),
        ("Course,H,S,E,G,Measured (mm)|1,40,23600,1,0.9,9.1", '"H"', [9.1]),
        ("Ring,E,Bottom (in),Top (in)|1,0.70,0.5,0.4", '"E"', [12.7, 10.16]),
        ("Course,Thickness (mm),Measured (mm)|1,10,9.1|2,8,8", '"Thickness', [9.1, 8]),
        ("Course,N,S,Result|1,9.0 mm,9.4 mm,9.2 mm", "Result", [9, 9.4]),
        ("Course,A,B,Actual (mm)|1,0.2,0.4,9.1", '"A"', [9.1]),
        ("Course,UT (mm),Remaining (%)|1,9.1,93", "%", [9.1]),
        ("Course,UT (mm),Hardness|1,9.1,131.5", "Hardness", [9.1]),
    ],
)
def test_other_columns_are_left_out_and_listed(source, left_out, expected):
    assert values("thickness", source) == expected
    assert any(left_out in text for _code, text in read("thickness", source).warnings)


@pytest.mark.parametrize(
    ("kind", "source", "column", "role", "expected"),
    [
        ("thickness", "required-minimum.csv", "Minimum thickness", "limit", [13.4, 10.6, 7.7]),
        ("thickness", "Virola;Sp. rilevato mm;Sp. minimo mm|1;9,1;6", "minimo", "limit", [9.1]),
        ("thickness", "Schuss;Istdicke mm;Mindestdicke mm|1;5;6", "Mindest", "limit", [5]),
        ("thickness", "Course,Tactual (mm),Minimum (mm)|1,9.1,6", "Minimum", "limit", [9.1]),
        ("thickness", "Course,N,S,Min (mm)|1,9.1,9,6|2,8,7,5", "Min", "limit", [9.1, 9, 8, 7]),
        ("thickness", "Virole;Épaisseur 2013 mm;Mesure mm|1;9;8", "2013", "earlier", [8]),
        ("thickness", "Course,Lowest (mm),Minimum (mm)|1,9,6", "Minimum", "limit", [9]),
        ("thickness", "Course,Mean thickness mm,Min thickness mm|1,9,6", "Min", "limit", [9]),
        ("thickness", "Course,Thickness 13,Thickness 23|1,9,8", "13", "earlier", [8]),
        ("thickness", "Virola;Sp. 06/98;Sp. 06/23|1;9;8", "98", "earlier", [8]),
        ("floor", "Plate,Loss (mm),Thickness (mm)|1,2,2.54", "Thickness", "limit", [2]),
        ("thickness", "Course,2013 (mm),2023 (mm)|1,9,8", "2013", "earlier", [8]),
        ("thickness", "Course,UT (mm),Actual (mm)|1,9,8", "UT", "earlier", [8]),
        ("thickness", "Course,Thickness (mm),UT (mm)|1,6,8", "Thickness", "limit", [8]),
        ("thickness", "Course,Centre (mm),UT (mm)|1,4,8", "Centre", "radius", [8]),
        ("thickness", "Course,UT (mm),Year|1,9,1967|2,8,1985", "Year", "year", [9, 8]),
        ("floor", "Plate,Remaining mm,Min thickness mm|1,6,2.5|2,7,3", "Min", "limit", [2, 1]),
        ("floor", "Chapa;Pérdida (mm);Espesor mínimo (mm)|1;2;2,5", "mínimo", "limit", [2]),
        ("floor", "Plate,Loss (mm),Max loss (mm)|1,2,5.4|2,1,5.4", "Max", "limit", [2, 1]),
        ("floor", "Plate,Thickness 2013 (mm),Loss (mm)|1,7.5,2", "2013", "earlier", [2]),
        ("floor", "Tôle;Perte 2013 (mm);Perte (mm)|1;3;2", "2013", "earlier", [2]),
    ],
)
def test_a_choice_between_candidates_is_asked(kind, source, column, role, expected):
    with pytest.raises(Question) as asked:
        read(kind, source)
    question = asked.value
    assert column in question.column
    assert role in [choice.value for choice in question.choices]
    answered = ReadOptions().answer(question.option, role, question.column)
    options = {**answered.stated(), "unit": "mm"}
    assert values(kind, source, **options) == expected


@pytest.mark.parametrize(
    ("kind", "text"),
    [
        ("thickness", "Course,Gauged (mm),Minimum (mm)|1,9.1,6"),
        ("floor", "Plate,Measured (mm),Minimum thickness (mm)|1,6.1,2.5"),
    ],
)
def test_a_minimum_does_not_win_over_a_header_that_is_less_clear(kind, text):
    with pytest.raises(Question, match=r"Minimum.*limit"):
        read(kind, text)


@pytest.mark.parametrize(
    ("kind", "text"),
    [
        ("thickness", "Course,Nominal (mm),Minimum thickness (mm)|1,10,9.1|2,8,7"),
        ("thickness", "Course,Min (mm),Max (mm)|1,9.1,9.6"),
        ("thickness", "Course,Min thickness (mm),Average thickness (mm)|1,9.1,9.6"),
        ("thickness", "Course,N (mm),E (mm),S (mm),W (mm),Min (mm)|1,9,9.2,9.3,9.4,9"),
        ("thickness", "Course,Nominal (in),N,E,S,W|1,0.875,0.86,0.85,0.84,0.87"),
        ("thickness", "Course,Nominal (mm),A,B,C|1,10,9,3.1,9.4"),
        ("thickness", "Course,Nominal (mm),E,W|1,10,9,9.4"),
        ("thickness", "Component,tml-1 (in),tml-2 (in),tact (in)|Roof,0.2,0.19,0.18|1,0.3,0.4,0.3"),
        ("thickness", "Course,Thickness (mm),Thickness (in)|1,12.7,0.5"),
        ("thickness", "Course,Thickness 2023 (mm)|1,9"),
        ("thickness", "Location,Course 1 (mm),Course 2 (mm),Roof thickness (mm)|N,20,9,4"),
        ("thickness", "Course,Thickness A (mm),Thickness B (mm)|1,9,8"),
        ("floor", "Plate,Min thickness (mm),Max loss (%),X distance (mm)|1,6,25,300"),
        ("floor", "Plate,Top loss (mm),Bottom loss (mm),Max loss (mm)|1,1,2,2"),
        ("floor", "Plate,Scan direction,Track,Min thickness (mm)|1,N,3,6"),
        ("floor", "Date,2023-06-14|Plate,Date,Loss (mm)|1,2023-06-12,2"),
    ],
)
def test_a_clean_file_is_read_as_before(kind, text):
    assert values(kind, text) == values(kind, text, rules=1)


def test_the_preview_shows_and_offers_the_roles():
    content = b"Course,E,Tmin (in),Tprev (in),Actual (in)\n1,0.85,0.3,0.5,0.4"
    shown = preview("thickness", content, "f")
    roles = [column.role for column in shown.columns]
    assert roles == ["course", "efficiency", "limit", "earlier", "remaining"]
    assert set(roles) <= {choice.value for choice in shown.roles}


@pytest.mark.parametrize(
    ("source", "count", "day"),
    [
        ("build-year.csv", 4, date(2023, 6, 14)),
        ("Data ispezione;14/06/2023|Virola;Anno;Sp. mm|1;1967;9|2;1985;8", 2, date(2023, 6, 14)),
        ("Schuss;Jahr;Dicke mm|1;1967;9", 1, None),
    ],
)
def test_a_year_of_construction_is_no_date(source, count, day):
    survey = read("thickness", source)
    assert (len(survey), survey.inspected_on) == (count, day)


def test_the_number_beside_the_word_is_the_course():
    assert [row.course for row in read("thickness", "course-number.csv").rows] == [1, 1, 2, 3]
    names = """Course 2 plate 4;2nd course plate 4;Plate 4, 2nd shell course;TML 12 shell course 2
        ;Lamiera 4 virola n. 2;2ª virola lamiera 4;Tôle 4 virole II;Blech 4, 2. Schuss;Shell 2 N
        ;Chapa 4 segunda virola;90° course 2;Course #2, 1.5 m;Shell crs2;Shell plate 4 ring 2B"""
    rows = "|".join(f"{name.strip()}\t9" for name in names.split(";"))
    assert {row.course for row in read("thickness", f"Location\tUT (mm)|{rows}").rows} == {2}
    with pytest.raises(ReadError, match="number of its course"):
        read("thickness", "Location,UT (mm)|Shell plate 4,9")


@pytest.mark.parametrize(
    ("source", "count"),
    [
        ("ring-letter.csv", 6),
        ("Componente;Posizione;Spessore mm|Virola 1-A;N;9|Virola 1-B;N;8", 2),
        ("Course,Plate,Position,UT (mm)|1,1,Top,9|1,2,Top,8", 2),
        ("Component,Location,Radius (m),UT (mm)|Roof,N,2,4.1|Roof,N,4,4.2", 2),
        ("Component,Position (ft),UT (mm)|Roof,2,4.1|Roof,4,4.2", 2),
    ],
)
def test_spots_stay_apart(source, count):
    rows = read("thickness", source).rows
    assert len({(row.course, row.location) for row in rows}) == len(rows) == count


@pytest.mark.parametrize(
    ("source", "unit", "count", "least_mm"),
    [
        ("roof-radials.csv", "in", 10, 4.27),
        ("Direzione;2 m;4 m;Centro|Nord;4,6;4,4;4,7|Sud;4,5;4,3;", "mm", 5, 4.3),
        ("Richtung;R=2 m;R=4 m|N;4,6;4,4", "mm", 2, 4.4),
        ("Radius (ft),N,E,S,W|4,0.2,0.19,0.2,0.2", "in", 4, 4.83),
    ],
)
def test_a_roof_by_direction_and_radius(source, unit, count, least_mm):
    found = values("thickness", source, component="roof", unit=unit)
    assert (len(found), min(found)) == (count, least_mm)


def test_a_title_gives_the_component_and_the_unit():
    rows = read("thickness", "Roof thickness readings (in)|Radius (ft),8,16|North,0.2,0.25").rows
    assert [(row.component, row.remaining_mm) for row in rows] == [("roof", 5.08), ("roof", 6.35)]


def test_the_thinnest_nozzle_is_named():
    text = warned(read("thickness", "shell-with-nozzles.csv"))["other_parts"]
    assert "Bocchello N1" in text and "3.10 mm of a nominal 9.50 mm" in text
    survey = read("thickness", "Composant;Épaisseur mm|Virole 1;9|Piquage 2;4|Trou d'homme;7")
    assert "Piquage 2" in warned(survey)["other_parts"]


def test_a_floor_with_no_loss_at_all_warns():
    assert "no_loss" in warned(read("floor", "Plate,Loss (mm)|1,0|2,0|3,NRI"))
    assert not read("floor", "Plate,Loss (mm)|1,0|2,1").warnings


@pytest.mark.parametrize(
    ("source", "count"),
    [
        ("bare-grid.csv", 19),
        ("Scansione|7,9;6,1;7,7|7,8;7,9;7,6", 6),
        ("1,2,3|7.9,6.1,7.7|7.8,7.9,7.6", 6),
        ("1,7.9,6.1|2,7.8,7.9|3,7.7,7.6", 6),
    ],
)
def test_a_bare_grid(source, count):
    survey = read("floor", source, plate="P1", unit="mm", quantity="remaining")
    assert (len(survey), survey.deepest_by_plate()) == (count, {"P1": 1.9})
    with pytest.raises(Question, match="no header"):
        read("floor", source)


def test_a_campaign_gives_a_survey_for_each_tank():
    content = b"Tank,Date,Course,UT (mm)\nT-1,2023-01-15,1,9\n,,2,8\nT-2,2023-09-20,1,7"
    surveys = thickness_campaign_of(open_table(content, KINDS["thickness"].layout, None), "f")
    assert [(s.tank, s.inspected_on.month, len(s)) for s in surveys] == [
        ("T-1", 1, 2),
        ("T-2", 9, 1),
    ]
    assert [row.tank for survey in surveys for row in survey.rows] == ["T-1", "T-1", "T-2"]
