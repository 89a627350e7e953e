"""What a workbook holds but does not show: uncomputed formulas, hidden cells, odd packing."""

import io
import re
import zipfile

import pytest
import xlwt
from odf import opendocument, table, text
from openpyxl import Workbook

from apps.inspections.readers import Question, ReadError
from benchmarks.fuzz_readers import as_xlsx
from tests.inspections.readers.helpers import read, warned

ROWS = [["Plate", "Loss (mm)", "Remaining (mm)"], ["P1", 4, 7], ["P2", 5.5, 6.9]]


def edited(content, *changes):
    """The workbook with each (pattern, replacement) applied to all of its parts."""
    file = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as old, zipfile.ZipFile(file, "w") as new:
        for name in old.namelist():
            part = old.read(name)
            for pattern, replacement in changes:
                part = re.sub(pattern, replacement, part)
            new.writestr(name, part)
    return file.getvalue()


def saved(book):
    file = io.BytesIO()
    book.save(file)
    return file.getvalue()


def ods(rows, hidden_column=None):
    book, sheet = opendocument.OpenDocumentSpreadsheet(), table.Table(name="Sheet")
    for index in range(len(rows[0])):
        visibility = "collapse" if index == hidden_column else "visible"
        sheet.addElement(table.TableColumn(visibility=visibility))
    for row in rows:
        sheet.addElement(line := table.TableRow())
        for value in row:
            if not isinstance(value, str):
                cell = table.TableCell(valuetype="float", value=value)
            elif value.startswith("="):
                cell = table.TableCell(valuetype="float", value=0, formula=f"of:{value}")
            else:
                cell = table.TableCell(valuetype="string")
                cell.addElement(text.P(text=value))
            line.addElement(cell)
    book.spreadsheet.addElement(sheet)
    return saved(book)


def with_zero_results(rows):
    return edited(as_xlsx(rows), (rb"<v ?/>|<v></v>", b"<v>0</v>"))


@pytest.mark.parametrize(
    ("kind", "source"),
    [
        ("floor", lambda: "formula-zero.xlsx"),
        ("floor", lambda: "formula-uncomputed.xls"),
        ("floor", lambda: ods([["Plate", "Loss (mm)"], ["P1", "=8-3"]])),
        ("floor", lambda: as_xlsx([["Plate", "Loss (mm)"], ['="P"&1', 2]])),
        ("thickness", lambda: with_zero_results([["Virola", "Spessore mm"], [1, "=9-1"], [2, 7]])),
    ],
)
def test_an_uncomputed_formula_is_refused(kind, source):
    with pytest.raises(ReadError, match=r"Row 2, column .*not computed"):
        read(kind, source())


def test_a_computed_zero_is_read():
    content = with_zero_results([["Plate", "Loss (mm)"], ["P1", "=8-8"], ["P2", 2]])
    content = edited(content, (rb' fullCalcOnLoad="1"', b""))
    assert read("floor", content).deepest_by_plate() == {"P1": 0, "P2": 2}


def test_an_error_in_a_cell_without_an_address():
    with pytest.raises(ReadError, match=r"Row 3, column \"Loss.*#REF!"):
        read("floor", "cells-without-address.xlsx")
    rows = [["Plate", "Loss"], ["P1", 0.25], ["P2", 0.5]]
    content = edited(as_xlsx(rows, percent=True), (rb' r="[A-Z]?\d+"', b""))
    assert read("floor", content).deepest_by_plate() == {"P1": 2, "P2": 4}


def hidden_in_xls():
    book = xlwt.Workbook()
    sheet = book.add_sheet("Sheet")
    for down, row in enumerate(ROWS):
        for across, value in enumerate(row):
            sheet.write(down, across, value)
    sheet.col(2).hidden = True
    return saved(book)


@pytest.mark.parametrize(
    "source", [lambda: "hidden-column.xlsx", hidden_in_xls, lambda: ods(ROWS, hidden_column=2)]
)
def test_a_hidden_column_is_asked_about(source):
    with pytest.raises(Question, match=r"Remaining.*hidden") as asked:
        read("floor", source())
    survey = read("floor", source(), columns={asked.value.column: "ignore"})
    assert survey.deepest_by_plate()["P2"] == 5.5


def test_a_hidden_row_is_read_and_named():
    book = Workbook()
    for row in ROWS:
        book.active.append(row[:2])
    book.active.row_dimensions[3].hidden = True
    survey = read("floor", saved(book))
    assert len(survey) == 2
    assert warned(survey)["hidden_row"].startswith("Row 3")


def test_a_control_character_is_refused():
    with pytest.raises(ReadError, match=r'Row 2, column "Product".*cannot be shown'):
        read("register", "nul-in-text.xlsx")
    with pytest.raises(ReadError, match=r'Row 2, column "Location".*cannot be shown'):
        read("thickness", as_xlsx([["Course", "Location", "UT (mm)"], [1, "N_x0000_", 9]]))


def test_a_zip_that_disagrees_with_its_index():
    assert [tank.tag for tank in read("register", "zip-time.xlsx").rows] == ["T-1", "T-2"]


def test_one_table_of_several():
    shell = "Course,Thickness (mm)|" + "1,9.5|" * 400
    text = f"{shell}|Floor|Plate,Loss (mm)|P1,2|P2,3||Station,Elevation (mm)|1,0"
    survey = read("floor", text, first_row=403, last_row=406)
    assert (survey.deepest_by_plate(), survey.row.tolist()) == ({"P1": 2, "P2": 3}, [405, 406])
    assert len(read("thickness", text, last_row=401)) == 400
