"""Settlement as surveyors take it. Expected elevations are reduced by hand from each table."""

import pytest

from apps.inspections.readers import Question, ReadError
from tests.inspections.readers.helpers import read, warned


def levels(source, **options):
    return [station.elevation_mm for station in read("settlement", source, **options).rows]


def test_two_setups_that_close():
    survey = read("settlement", "levelling-setups.csv")
    assert [s.elevation_mm for s in survey.rows] == [0, -8, -19, -27, -25, -16, -4, 3]
    assert survey.closing_error_mm == 0


# Each is one levelling: 0, -8, -19 and -4 mm, from two set-ups, closing 2 mm low.
@pytest.mark.parametrize(
    "text",
    [
        "Punto;Stazionamento 1 (mm);Stazionamento 2 (mm)|1;1500;|2;1508;|3;1519;1719|4;;1704"
        "|1;;1702",
        "Point,Setup A (mm),Setup B (mm)|1,1500,|2,1508,|3,1519,|3,,1719|4,,1704|Close,,1702",
        "Aufstellung;Punkt;Lattenablesung (m)|1;1;1,500|;2;1,508|;3;1,519|2;3;1,719|;4;1,704"
        "|;1;1,702",
        "Station,BS (m),IS (m),FS (m)|1,1.500,,|2,,1.508,|3,1.719,,1.519|4,,1.704,|1,,,1.702",
        "Point;Lecture arrière (mm);Lecture avant (mm)|1;1500;|2;;1508|TP1;1300;1100|3;;1719"
        "|4;;1704|1 bis;;1702",
        "Punto;Distancia (m);Lectura de mira (mm)|1;0;1500|2;7;1508|3;14;1519|4;21;1504|5;0;1502",
        "Angle (deg),Staff reading (mm)|0,1500|90,1508|180,1519|270,1504|360,1502",
        "Station,Rod (mm),Reduced level (mm)|1,1500,0|2,1508,-8|3,1519,-19|4,1504,-4|1',1502,-2",
    ],
)
def test_ways_to_note_one_levelling(text):
    survey = read("settlement", text)
    assert [station.elevation_mm for station in survey.rows] == [0, -8, -19, -4]
    assert survey.closing_error_mm == -2
    assert "closing error is -2.0 mm" in warned(survey)["closing_station"]


def test_a_benchmark_is_no_station():
    survey = read("settlement", "Point,Rod (mm)|BM,900|1,1500|2,1508|3,1519|4,1504|BM,901")
    assert [station.station for station in survey.rows] == ["1", "2", "3", "4"]
    assert survey.closing_error_mm == -1


def test_setups_must_share_a_point():
    with pytest.raises(ReadError, match=r"Row 4.*shares no point"):
        levels("Point,Set-up 1 (mm),Set-up 2 (mm)|1,1500,|2,1508,|3,,1719|4,,1704")


def test_the_greatest_rod_reading_is_the_lowest_point():
    found = levels("rod-reading.csv")
    assert found.index(min(found)) == 7


@pytest.mark.parametrize(
    "head", ["Station,Level reading (mm)", "Punto,Lettura (mm)", "Staff readings|Point,Level (mm)"]
)
def test_which_way_is_up_is_asked(head):
    text = f"{head}|1,1500|2,1508|3,1519|4,1504"
    with pytest.raises(Question, match="rod reading") as asked:
        levels(text)
    assert levels(text, columns={asked.value.column: "rod"}) == [0, -8, -19, -4]
    assert levels(text, columns={asked.value.column: "elevation"})[1] == 1508


@pytest.mark.parametrize(
    "source", ["closing-station.csv", "station-distance.csv", "levelling-setups.csv"]
)
def test_even_distances(source):
    survey = read("settlement", source)
    assert [station.angle_deg for station in survey.rows] == [None] * 8
    assert "uneven_stations" not in warned(survey)


@pytest.mark.parametrize(
    ("source", "angles"),
    [
        ("uneven-stations.csv", [0, 36, 72, 108, 144, 180, 288, 324]),
        ("Punto;Progressiva (m);Quota (mm)|1;0;0|2;5;1|3;20;4|4;30;2|1;40;0", [0, 45, 180, 270]),
        ("Point,Spacing (ft),Level (mm)|1,0,0|2,5,1|3,15,4|4,10,2|1,10,0", [0, 45, 180, 270]),
        ("Winkel;Höhe (mm)|180;4|0;0|45;1|270;2", [0, 45, 180, 270]),
    ],
)
def test_uneven_stations_keep_their_places(source, angles):
    survey = read("settlement", source)
    assert [station.angle_deg for station in survey.rows] == pytest.approx(angles)
    assert "uneven_stations" in warned(survey)


@pytest.mark.parametrize("distances", [(0, 7, 14, 21, 28, 35), (7, 7, 7, 7, 7, 7)])
@pytest.mark.parametrize("header", ["Distance", "Distance (m)"])
def test_even_stations_get_no_question(header, distances):
    rows = "|".join(f"{n + 1},{metres},{n}" for n, metres in enumerate(distances))
    survey = read("settlement", f"Station,{header},Elevation (mm)|{rows}")
    assert (len(survey), survey.warnings) == (6, ())
