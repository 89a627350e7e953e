"""Printed reports give the figures that they were made from: see reports.py."""

from datetime import date
from functools import cache

import pytest

from apps.inspections.readers import (
    Question,
    ReadOptions,
    find_parts,
    preview,
    read_findings,
    read_floor_survey,
    read_thickness_survey,
)
from tests.inspections.readers.pdf import reports as made
from tests.reference import sample_path


@cache
def content_of(name):
    return sample_path("reports/report.pdf" if name == "report" else f"pdf/{name}.pdf").read_bytes()


def read(name, kind, which=0):
    content = content_of(name)
    part = [part for part in find_parts(content, name) if part.kind == kind][which]
    if kind == "findings":
        return read_findings(content, name, options=part.options)
    shown = preview(kind, content, name, part.options)
    assert shown.ready, (shown.errors, shown.questions)
    return shown.result


def kinds(name):
    return [part.kind for part in find_parts(content_of(name), name)]


def assert_walls(survey, table, points, component="shell", mm_per_unit=1):
    """Each figure is in its own row and under its own point; an empty cell gives no reading."""
    wanted = [
        (down, point, pytest.approx(value * mm_per_unit))
        for down, row in enumerate(table)
        for point, value in zip(points, row, strict=True)
        if value is not None
    ]
    first = survey.rows[0].row
    found = [(r.row - first, r.location.split()[-1], r.remaining_mm) for r in survey.rows]
    assert found == wanted
    assert {reading.component for reading in survey.rows} == {component}


def texts_of(findings):
    return [[f.reference, f.location, f.description, f.proposed_repair] for f in findings.rows]


def test_the_sample_report():
    """The expected values are read off its pages."""
    assert kinds("report") == ["thickness", None, "thickness", "floor"]
    assert "calculation" in find_parts(content_of("report"), "r")[1].left_out
    shell, roof = read("report", "thickness"), read("report", "thickness", 1)
    assert (len(shell), shell.inspected_on, shell.tank) == (12, date(2023, 6, 14), "21")
    assert min(r.remaining_mm for r in shell.rows) == pytest.approx(0.229 * 25.4)
    assert [r.course for r in shell.rows[::3]] == [1, 1, 2, 3]
    assert (len(roof), {r.component for r in roof.rows}) == (10, {"roof"})
    assert min(r.remaining_mm for r in roof.rows) == pytest.approx(0.168 * 25.4)
    floor = read_floor_survey(content_of("report"), "report.pdf")
    assert (len(floor), len(floor.plate_names)) == (60, 20)
    assert floor.loss_mm.max() == pytest.approx((0.250 - 0.151) * 25.4)
    assert [floor.page_of(row) for row in floor.row] == [4] * 38 + [5] * 22
    assert {shell.page_of(r.row) for r in shell.rows} == {2}


def test_several_tables_of_a_kind_are_a_question_that_names_them():
    with pytest.raises(Question, match=r'"Shell thickness readings" on page 2.*"Roof') as asked:
        read_thickness_survey(content_of("report"), "r")
    assert [choice.value for choice in asked.value.choices] == ["2", "3"]
    options = ReadOptions().answer(asked.value.option, "2")
    assert len(read_thickness_survey(content_of("report"), "r", options=options)) == 12


def test_a_ruled_word_report():
    name = "italian-word"
    assert kinds(name) == [None, None, "thickness", "floor", "settlement", "findings"]
    shell = read(name, "thickness")
    assert_walls(shell, made.IT_SHELL, ["Nord", "Est", "Sud", "Ovest"])
    assert (shell.inspected_on, shell.tank) == (date(2024, 9, 17), "S-204")
    floor = read(name, "floor")
    assert 7 - floor.loss_mm == pytest.approx(made.IT_FLOOR)
    assert {floor.page_of(row) for row in floor.row} == {2, 3}
    assert [station.elevation_mm for station in read(name, "settlement").rows] == made.IT_LEVELS
    findings = read(name, "findings")
    assert texts_of(findings) == [row[:4] for row in made.IT_FINDINGS]
    assert [finding.severity for finding in findings.rows] == ["medium", "high", "low"]


def test_pages_ruled_as_one_form():
    name = "american-form"
    assert kinds(name) == ["thickness", None, "thickness", None, "floor"]
    shell = read(name, "thickness")
    assert_walls(shell, made.US_SHELL, ["Bottom", "Middle", "Top"], mm_per_unit=25.4)
    assert list({r.row: r.course for r in shell.rows}.values()) == [1, 1, 2, 2, 3, 3, 4, 4]
    assert (shell.inspected_on, shell.tank) == (date(2025, 3, 18), "TK-310")
    assert_walls(read(name, "thickness", 1), made.US_ROOF, "1234", "roof", 25.4)
    floor = read(name, "floor")
    assert 0.25 - floor.loss_mm / 25.4 == pytest.approx(made.US_FLOOR)
    assert floor.plate_names == tuple(str(number) for number in range(1, 26))


def test_a_report_without_rules():
    name = "german-unruled"
    assert kinds(name) == ["thickness", "floor", "findings"]
    assert_walls(read(name, "thickness"), made.DE_SHELL, ["Nord", "Ost", "Süd", "West"])
    wanted = {f"B{number}": mm for number, mm in enumerate(made.DE_FLOOR, 1)}
    assert read(name, "floor").deepest_by_plate() == wanted
    assert texts_of(read(name, "findings")) == made.DE_FINDINGS


def test_numbers_that_stand_nearer_to_the_next_header():
    name = "french-plain-sheet"
    assert_walls(read(name, "thickness"), made.FR_SHELL, ["Nord", "Est", "Sud", "Ouest"])
    assert read(name, "floor").loss_mm / 8 * 100 == pytest.approx(made.FR_FLOOR)


def test_a_landscape_report_with_headers_on_end():
    name = "spanish-landscape"
    assert kinds(name) == [None, "thickness", "thickness", "floor", "findings"]
    shell = read(name, "thickness")
    assert [[reading.remaining_mm] for reading in shell.rows] == made.ES_SHELL
    assert shell.inspected_on == date(2025, 5, 15)
    assert_walls(read(name, "thickness", 1), made.ES_ROOF, "ABC", "roof")
    floor = read(name, "floor")
    assert 6.35 - floor.loss_mm == pytest.approx(made.ES_FLOOR)
    assert {"1.1", "1.10"} < set(floor.plate_names)
    wanted = [[text.strip() for text in row[:4]] for row in made.ES_FINDINGS]
    assert texts_of(read(name, "findings")) == wanted


def test_two_tables_of_a_kind_on_one_page_are_asked_by_number():
    content = content_of("spanish-landscape")
    with pytest.raises(Question, match=r'1 is "Tabla 3.*2 is "Tabla 4') as asked:
        read_thickness_survey(content, "r", options=ReadOptions(page=2))
    options = ReadOptions(page=2).answer(asked.value.option, "2")
    assert read_thickness_survey(content, "r", options=options).rows[0].component == "roof"


def test_a_ruled_header_over_unruled_rows():
    name = "british-gridless"
    assert kinds(name) == ["thickness", None, "settlement", "floor"]
    shell = read(name, "thickness")
    assert_walls(shell, made.UK_SHELL, [f"{45 * at}°" for at in range(8)])
    assert (shell.inspected_on, shell.tank) == (date(2024, 8, 14), "4402")
    assert "earlier" in find_parts(content_of(name), name)[1].left_out
    levels = [station.elevation_mm for station in read(name, "settlement").rows]
    assert [mm - levels[0] for mm in levels] == pytest.approx(
        [1500 - 1000 * m for m in made.UK_RODS]
    )
    floor = read(name, "floor")
    wanted = [
        pytest.approx(0.08 * loss) if at % 10 else None for at, loss in enumerate(made.UK_FLOOR)
    ]
    assert list(floor.deepest_by_plate().values()) == wanted
    assert floor.threshold_by_zone["centre"] == pytest.approx(1.6)
