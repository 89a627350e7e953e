"""The reference samples, and files of each form that the manual promises."""

import json
from datetime import date

import pytest
from django.core.management import CommandError, call_command

from apps.inspections import readers
from apps.inspections.readers import KINDS, Question, ReadError, ReadOptions, read_floor_survey
from tests.reference import sample_path

SAMPLES = """clean.csv italian-excel.csv gauge-utf16.txt mfl-percent.csv inches-form.csv wide.csv
    ambiguous.csv impossible.csv workbook.xlsx""".split()  # noqa: SIM905


def lines(text):
    return text.replace("|", "\n").encode()


def read(text, nominal_mm=8, **options):
    return read_floor_survey(
        lines(text), "f.csv", nominal_mm=nominal_mm, options=ReadOptions(**options)
    )


@pytest.mark.parametrize("name", SAMPLES)
def test_a_sample_gives_what_is_expected(name):
    expected = json.loads(sample_path("expected.json").read_text())[name]
    nominal = ["--nominal-mm", str(expected["nominal_mm"])] if expected["nominal_mm"] else []
    command = ("read", sample_path(name), *nominal)
    if "refused" in expected:
        with pytest.raises(CommandError, match=rf"Row \d.*{expected['refused']}"):
            call_command(*command)
    else:
        printed = json.loads(call_command(*command))
        assert printed["plates"] == pytest.approx(expected["plates"])
        assert bool(printed["warnings"]) == expected.get("warns", False)


def test_the_italian_register():
    tanks = readers.read_register(sample_path("register-italian.csv").read_bytes(), "").rows
    assert [tank.tag for tank in tanks] == ["2", "4", "5", "6", "7", "8", "9", "10"]
    first = tanks[0]
    assert (first.diameter_m, first.height_m, first.capacity_m3) == (16, 11.6, 2332)
    assert (first.built_on, first.product) == (date(1953, 1, 1), "BLU")
    assert [tank.roof_type for tank in tanks[:3]] == ["fixed", "fixed", "floating"]


@pytest.mark.parametrize("kind", KINDS)
def test_a_template_is_read_with_every_column(kind):
    shown = readers.preview(kind, readers.template(kind), "t.csv")
    assert shown.row_count == len(KINDS[kind].example) - 1
    assert "ignore" not in {column.role for column in shown.columns}


# Each says, by hand calculation on 8 mm plate, that P1 lost 2 mm and P2 lost 2.4 mm.
@pytest.mark.parametrize(
    "text",
    [
        "Tôle;Épaisseur résiduelle (mm)|P1;6|P2;5,6|Moyenne;5,8",
        "Blech-Nr.;Restwanddicke [mm];Seite|P1;6,0;unten|P2;5,6;oben|Minimum;5,6;",
        "Nº de chapa;Pérdida de espesor (%)|P1;25|P2;30",
        "N. lamiera;Profondità (mm)|P1;2|P2;2,4",
        "Plate,Loss|P1,25%|P2,30 %",
        "Plate,Remaining %|P1,75|P2,70",
        "Units: mils|Plate,Pit depth|P1,78.74|P2,94.49",
        'Plate,Thickness|P1,0.23622"|P2,5.6 mm',
        "Plate,Thickness,Unit|P1,0.23622,in|P2,220.47,mil",
        "Plate Thickness(mm)|P1 6|P2 5.6",
        "Plate,Thickness|-,mm|P1,6|P2,5.6",
        "Plate,Loss (mm),Comment|,-,|P1,2.0,|P2,2.4,",
        "Plate,Loss (mm)|P1,1|Plate,Loss (mm)|p 1,2|P2,2.4",
        "Plate,Remaining (mm)|P1,6|P2,5.6|Rows,2|Readings,2|Tmin,2.54",
        "Plate,Remaining (mm)|P1,6|P1 Min,6|P2,5.6|P2 Total,5.6|Grand Total,11.6",
        "Plate,Depth (mm),Plate thickness (mm)|P1,2,8|P2,2.4,8",
        "Plate,Top loss (mm),Bottom loss (mm)|P1,1,2|P2,2.4,",
        "Plate;Loss (mm);X (mm);Y (mm)|P1;2,0;1.200;300|P2;2,4;1.250,5;300",
    ],
)
def test_ways_to_say_the_same(text):
    assert read(text).deepest_by_plate() == pytest.approx({"P1": 2, "P2": 2.4}, abs=1e-3)


@pytest.mark.parametrize(
    ("text", "option", "answer", "loss_mm"),
    [
        ("plate,value (mm)|P1,3", "quantity", "remaining", 5),
        ("Plate,Loss %|P1,0.25", "units", "fraction", 2),
        ("Plate,Loss|P1,2.5", "units", "mm", 2.5),
        ("Plate,Remaining (mm)|P1,0.25", "units", "in", 1.65),
        ("Plate,Loss (mm)|P1,0.075", "units", "in", 1.905),
        ("Plate,Loss (mm)|P1,1|,3", "fill_down", "true", 3),
        ("Plate,Nominal (mm),Remaining (mm)|P1,10,6", "nominal_from", "file", 4),
        ("Tank,Plate,Loss (mm)|T1,P1,2|T2,P1,3", "tank", "T2", 3),
        ("Plate,Date,Loss (mm)|P1,2015-04-03,2|P1,2020-04-03,3", "survey_date", "2015-04-03", 2),
        ("Plate;Remaining (µm)|P1;6.100", "decimal_mark", ",", 1.9),
        ("Plate,Loss (mm),Comment|P1,2,5", "columns", "comment", 2),
    ],
)
def test_what_the_file_leaves_open_is_asked(text, option, answer, loss_mm):
    with pytest.raises(Question) as asked:
        read(text)
    assert asked.value.option == option
    assert answer in [choice.value for choice in asked.value.choices]
    options = ReadOptions().answer(option, answer, asked.value.column)
    assert read(text, **options.stated()).deepest_by_plate() == pytest.approx({"P1": loss_mm})


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("Plate,Remaining (mm)|P1,6.1|P2,-5.4", "Row 3.*-5.4 mm is negative"),
        ("Plate,Remaining (in)|P1,6.1", "Row 2.*twice the nominal"),
        ("Plate,Loss (mm)|P1,6,1", "Row 2.*decimal comma"),
        ("Plate,Loss (mm)|P1,#REF!", "Row 2.*formula"),
        ("Plate,Loss (mm)|P1,2|#N/A,5.4", "Row 3.*formula"),
        ("Plate,Loss (mm)|01-Jan,2", "Row 2.*is a date"),
        ("Plate,Pit depth (0.1 mm)|P1,5", "unit is scaled"),
        ("Plate,Pit depth (1/32 in)|P1,5", "unit is scaled"),
        ("Plate,Loss (mm)|P1,2|Plate,Remaining (mm)|P2,6", "Row 3.*second table"),
        ("Plate,Date,Loss (mm)|P1,03/04/2015,2|P1,03/04/2020,3", "day or the month"),
        ("Name of thing,Size,Age|4,5,6", "Row 1.*no column was recognised"),
        ("", "empty"),
        ("%PDF-1.4", "PDF"),
    ],
)
def test_a_refusal_names_its_cause(text, cause):
    with pytest.raises(ReadError, match=cause):
        read(text)


def test_doubtful_names_warn():
    survey = read("Plate,Loss (mm)|4.0,1|17.0,2")
    assert (survey.plate_names, survey.warnings[0].code) == (("4", "17"), "name_is_number")
    assert read("Plate,Loss (mm)|1.0,1|1.1,2").plate_names == ("1.0", "1.1")
    assert read("Plate,Loss (mm)|P1,1|P2,2|Spread,1").warnings[0].code == "odd_name"


def test_a_c_scan_grid():
    head = "Scan Resol. (mm)=5|Index Resol. (mm)=2|Min Thickness (mm)=5.4|"
    survey = read(head + "6.1\t6.2\tND|5.4\t---\t7", plate="P7")
    assert (len(survey), survey.deepest_by_plate()) == (4, {"P7": 2.6})
    assert (survey.x_mm[-1], survey.y_mm[-1]) == (10, 2)


def test_a_register_in_feet_with_its_history():
    text = (
        "Tank,Year Built,Diameter (ft),Last internal inspection,Floor min thickness (in)"
        '|T-1,"1,985",100,09/21/2017,0.200'
    )
    (tank,) = readers.read_register(lines(text), "").rows
    assert (tank.built_on, tank.diameter_m) == (date(1985, 1, 1), 30.48)
    assert tank.last_inspected_on == {"internal": date(2017, 9, 21)}
    assert tank.least_mm == {"floor": 5.08}


def test_a_missing_station_is_refused():
    with pytest.raises(ReadError, match="evenly spaced"):
        readers.read_settlement_survey(lines("Station,Elevation (mm)|1,0|2,3|4,5|5,2"), "")


def test_a_first_row_without_a_reading_is_no_header():
    text = "Component,Location,Remaining (mm)|Course 1,North,n/a|Course 1,East,9.8"
    assert readers.preview("thickness", lines(text), "t.csv").row_count == 1


def test_the_command_reads_other_kinds():
    path = sample_path("reports/build-year.csv")
    printed = json.loads(call_command("read", path, "--kind", "thickness"))
    assert (printed["inspected_on"], len(printed["rows"])) == ("2023-06-14", 4)
    assert printed["rows"][0]["remaining_mm"] == pytest.approx(0.351 * 25.4)
    asks = ("read", sample_path("reports/required-minimum.csv"), "--kind", "thickness")
    with pytest.raises(CommandError, match="Minimum thickness"):
        call_command(*asks)
    answer = '{"columns": {"Minimum thickness (mm)": "limit"}}'
    assert len(json.loads(call_command(*asks, "--options", answer))["rows"]) == 3


@pytest.mark.parametrize("kind", ["settlement", "register", "repairs", "layout"])
def test_the_command_prints_each_template(kind, tmp_path):
    (path := tmp_path / "t.csv").write_bytes(readers.template(kind))
    printed = json.loads(call_command("read", path, "--kind", kind))
    assert len(printed["rows"]) == len(KINDS[kind].example) - 1
