"""Tables of nozzles, pontoons, shape and pits, in layouts like those of real reports."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from apps.inspections.readers import (
    ReadError,
    find_parts,
    read_checks,
    read_settlement_survey,
    read_thickness_survey,
    template,
)
from apps.inspections.readers.words.parts import part_key


def content(text):
    return text.replace("|", "\n").encode()


def found(rows):
    return [(row.kind, row.name, round(row.value_mm, 2)) for row in rows]


TABLES = {
    "Nozzle,Size,Top (in),Bottom (in),Nominal (in)|N1,4,0.25,0.20,0.337": [
        ("nozzle", 'N1 4"', 6.35),
        ("nozzle", 'N1 4"', 5.08),
    ],
    "Shell nozzle readings|ID,Description,Thickness (mm),Required (mm)|N1,Inlet,7.1,4|"
    "M1,Manway,9.2,5": [("nozzle", "N1", 7.1), ("manway", "M1", 9.2)],
    "Bocchello;DN;Spessore nominale (mm);Spessore misurato (mm)|N1;300;9,5;3,1": [
        ("nozzle", "N1 DN300", 3.1)
    ],
    "Pontoon no.,Location,Thickness (mm)|1,Underside,4.1|2,Underside,hole": [
        ("pontoon", "1", 4.1),
        ("pontoon", "2", 0),
    ],
    "Component,Thickness (mm)|Sump,6.5|Trou d'homme TH1,9": [
        ("sump", "", 6.5),
        ("manway", "TH1", 9),
    ],
    "Station,Out of plumb (in),Tolerance (in)|1,7.3,4.7|2,-2,4.7": [
        ("plumbness", "", 185.42),
        ("plumbness", "", -50.8),
    ],
    "Plumbness survey|Station,Deviation (mm)|1,185|2,-3": [
        ("plumbness", "", 185),
        ("plumbness", "", -3),
    ],
    "Verticality|Station,Top (mm),Bottom (mm)|1,285,100": [("plumbness", "", 185)],
    "Location,Peaking (mm),Banding (mm)|V1,14,9": [("peaking", "", 14), ("banding", "", 9)],
    "Course,Point,Out of roundness (mm)|1,1,-12|4,1,40": [
        ("roundness", "", -12),
        ("upper_roundness", "", 40),
    ],
    "Course,Location,Nominal (mm),Pit depth (mm),Sum of pit lengths (mm)|1,N,11,5.5,55": [
        ("shell_pits", "", 5.5)
    ],
    "Nozzles|Location,Thickness (mm)|N1,3.1|N2,9": [("nozzle", "N1", 3.1), ("nozzle", "N2", 9)],
    "Position,Seal gap (mm)|N,12|S,45": [("seal_gap", "", 12), ("seal_gap", "", 45)],
}


@pytest.mark.parametrize(("text", "rows"), TABLES.items(), ids=range(len(TABLES)))
def test_a_table_is_recognised_and_read(text, rows):
    assert [part.kind for part in find_parts(content(text), "table.csv")] == ["checks"]
    assert found(read_checks(content(text), "table.csv").rows) == rows


@pytest.mark.parametrize(
    ("text", "kind"),
    [
        ("Floor pits|Plate,Pit depth (mm)|P1,2.1|Sump,1.0", "floor"),
        ("Component,Location,Thickness (mm)|Deck,N,4.4|Deck,S,4.1", "thickness"),
        ("Shell and nozzles|Component,Thickness (mm)|Course 1,9.4|Nozzle N1,7.1", "thickness"),
    ],
)
def test_other_tables_keep_their_kind(text, kind):
    assert [part.kind for part in find_parts(content(text), "table.csv")] == [kind]


def test_the_template_gives_a_reading_of_each_part():
    rows = read_checks(template("checks"), "checks.csv").rows
    assert len({row.kind for row in rows}) == len(rows) == 11
    assert [(row.course, row.pit_length_mm) for row in rows if row.kind == "shell_pits"] == [
        (1, 30)
    ]


def test_parts_among_shell_readings_are_kept_beside_them():
    text = (
        "Component,Location,Thickness (mm)|Course 1,near nozzle N1,9.4|Nozzle,N1,7.1|Sump,,5|M2,,8"
    )
    read = read_thickness_survey(content(text), "shell.csv")
    assert [row.remaining_mm for row in read.rows] == [9.4]
    assert found(read.checks) == [("nozzle", "N1", 7.1), ("sump", "", 5), ("manway", "M2", 8)]


def test_plumbness_beside_levels_is_kept_too():
    text = "Station,Elevation (mm),Plumbness (mm)|1,0,5|2,4,185|3,9,|4,3,-2"
    read = read_settlement_survey(content(text), "levels.csv")
    assert [row.elevation_mm for row in read.rows] == [0, 4, 9, 3]
    assert [row.value_mm for row in read.checks] == [5, 185, -2]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("Part,Reading (mm)|Nozzle N1,7|Staircase,5", "Row 3.*names no part"),
        ("Part,Reading (mm)|Nozzle N1,-7", "negative"),
        ("Part,Reading (mm)|Shell pits,7", "need their course"),
        ("Point,Roundness (mm)|1,15012", "how far the shape is off"),
        ("Point,Plumbness|1,7", "unit is not stated"),
        ("Point,Plumbness (mm/m)|1,15", "unit"),
        ("Course,Pit depth (mm)|1,3", "nominal thickness"),
    ],
)
def test_what_cannot_be_read_safely_is_refused(text, cause):
    with pytest.raises(ReadError, match=cause):
        read_checks(content(text), "table.csv")


def test_a_part_keeps_its_identity_however_it_is_written():
    assert {part_key(name) for name in ('Bocchello N1 12"', "n-1", "Nozzle N1 (DN300)")} == {"n1"}
    assert part_key("N1") != part_key("N11") != part_key('N1 1"')


@settings(max_examples=20, derandomize=True, deadline=None)
@given(st.lists(st.integers(-999, 999), min_size=1, max_size=20), st.sampled_from(",;\t"))
def test_every_deviation_is_read_with_its_sign(values_mm, separator):
    lines = [("Station", "Out of plumb (mm)"), *enumerate(values_mm, 1)]
    text = "|".join(separator.join(map(str, line)) for line in lines)
    assert [row.value_mm for row in read_checks(content(text), "plumb.csv").rows] == values_mm
