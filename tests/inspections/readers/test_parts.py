"""The parts of workbooks and of text files with several tables. All figures are made up."""

import io
from datetime import date

import pytest
from openpyxl import Workbook

from apps.inspections.readers import KINDS, ReadError, find_parts, preview, read_findings, template
from tests.reference import sample_path

EXPORT = """Tank: T-7
Inspection date: 2024-05-20

Shell readings
Course,Location,Thickness (mm)
1,North,9.1
2,North,7.2

Roof readings
Location,Thickness (mm)
Centre,4.1
North,4.3
Floor
Nominal thickness:,8 mm
Plate,Loss (mm)
P1,1.5

P2,2.5

Findings
ID,Component,Finding,Suggested repair
F1,Roof,"Paint flaking, north side",Repaint
"""


def workbook(sheets, hidden=()):
    book, file = Workbook(), io.BytesIO()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        sheet.sheet_state = "hidden" if name in hidden else "visible"
        for row in rows:
            sheet.append(row)
    book.save(file)
    return file.getvalue()


def read(content, part, **options):
    chosen = part.options.model_validate({**part.options.stated(), **options})
    shown = preview(part.kind, content, "f", chosen)
    assert shown.ready, (shown.errors, shown.questions)
    return shown.result


@pytest.mark.parametrize("separator", ",;\t")
def test_a_text_file_with_several_tables(separator):
    content = EXPORT.replace(",", separator).encode()
    shell, roof, floor, findings = parts = find_parts(content, "export.csv")
    assert [part.kind for part in parts] == ["thickness", "thickness", "floor", "findings"]
    assert {(part.tank, part.inspected_on) for part in parts} == {("T-7", date(2024, 5, 20))}
    assert [(r.course, r.row) for r in read(content, shell).rows] == [(1, 6), (2, 7)]
    assert [(r.component, r.remaining_mm) for r in read(content, roof).rows] == [
        ("roof", 4.1),
        ("roof", 4.3),
    ]
    assert read(content, floor).deepest_by_plate() == {"P1": 1.5, "P2": 2.5}
    assert floor.cells[floor.header_row - floor.first_row] == ("Plate", "Loss (mm)")
    assert read_findings(content, "f", options=findings.options).rows[0].row == 22


def test_a_workbook_of_several_sheets():
    shell = [["Course", "Location", "Thickness (mm)"], [1, "North", 9.1], [2, "North", 7.2]]
    content = workbook(
        {
            "Data": [["Tank", "T-7"], ["Inspection date", date(2024, 5, 20)], ["Diameter (m)", 20]],
            "Shell": shell,
            "Nozzles": [["ID", "Thickness (mm)"], ["N1", 9.0], ["N2", 8.0]],
            "Calc": [["Course", "Tprev", "Tactual", "Tmin", "Life"], [1, 10, 9.1, 4, 80]],
            "Floor": [["Plate", "Loss (mm)"], ["P1", 1.5]],
            "Levels": [["Station", "Elevation (mm)"], *([at, at % 3] for at in range(1, 9))],
            "Old": shell,
        },
        hidden=["Old"],
    )
    parts = {part.sheet: part for part in find_parts(content, "f.xlsx")}
    kinds = {name: part.kind for name, part in parts.items() if part.kind}
    assert kinds == {
        "Shell": "thickness",
        "Floor": "floor",
        "Levels": "settlement",
        "Nozzles": "checks",
    }
    for name, word in (("Calc", "calculation"), ("Old", "hidden")):
        assert word in parts[name].left_out
    assert (parts["Floor"].tank, parts["Floor"].inspected_on) == ("T-7", date(2024, 5, 20))
    corrected = read(content, parts["Shell"], corrections=[{"row": 3, "column": 3, "text": "7.7"}])
    assert [reading.remaining_mm for reading in corrected.rows] == [9.1, 7.7]
    with pytest.raises(ReadError, match="needs the name of its sheet"):
        correction = {"corrections": [{"row": 3, "column": 3, "text": "7.7"}]}
        read_findings(content, "f", options=parts["Shell"].options.model_validate(correction))


@pytest.mark.parametrize(
    "kind", [kind for kind in KINDS if kind in ("floor", "thickness", "settlement")]
)
def test_a_template_is_one_part_of_its_kind(kind):
    (part,) = find_parts(template(kind), "f.csv")
    assert (part.kind, part.options.stated()) == (kind, {})


@pytest.mark.parametrize(
    ("name", "kind"),
    [
        *((name, "floor") for name in ("clean.csv", "inches-form.csv", "italian-excel.csv")),
        *((name, "floor") for name in ("mfl-percent.csv", "gauge-utf16.txt")),
        ("reports/first-scan.csv", "floor"),
        *(
            (f"reports/{name}.csv", "thickness")
            for name in ("required-minimum", "earlier-survey", "stray-column", "build-year")
        ),
        *(
            (f"reports/{name}.csv", "thickness")
            for name in ("tactual-header", "roof-radials", "shell-with-nozzles", "ring-letter")
        ),
        *(
            (f"reports/{name}.csv", "settlement")
            for name in ("closing-station", "rod-reading", "station-distance", "levelling-setups")
        ),
    ],
)
def test_a_file_of_one_table_is_not_cut_up(name, kind):
    parts = find_parts(sample_path(name).read_bytes(), "f")
    assert [part.kind for part in parts] == [kind]
