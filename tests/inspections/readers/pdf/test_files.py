"""Whole files that are refused, pictures of pages, and what a person can say about a PDF."""

import io
import json

import pytest
from django.core.management import call_command
from PIL import Image

from apps.inspections.readers import (
    NO_TEXT,
    Correction,
    PdfError,
    Question,
    ReadError,
    ReadOptions,
    Region,
    find_parts,
    limits,
    marked_part,
    open_delivery,
    page_png,
    read_floor_survey,
    read_thickness_survey,
)
from apps.inspections.readers.files.pdf import document, report
from tests.inspections.readers.pdf.drawing import PICTURE, pdf, table, text
from tests.reference import sample_path

FLOOR = [["Plate", "Loss (mm)"], ["P1", "1.5"], ["P2", "2.5"]]
LOCK = f"/Encrypt << /Filter /Standard /V 1 /R 2 /P -4 /O <{'1' * 64}> /U <{'2' * 64}> >>"


def losses(content, **options):
    survey = read_floor_survey(content, "f", nominal_mm=8, options=ReadOptions(**options))
    return survey.deepest_by_plate()


@pytest.mark.parametrize(
    ("content", "code", "words"),
    [
        (pdf(PICTURE, PICTURE), NO_TEXT, "has no text"),
        (pdf(*[PICTURE + text(60, 820, "Scanned by a copier")] * 2), NO_TEXT, "has no text"),
        (pdf(table(FLOOR), trailer=LOCK), "pdf.password", "password"),
        (pdf(table(FLOOR))[:200], "pdf.damaged", "damaged"),
        (pdf(*[""] * (limits.MAX_PDF_PAGES + 1)), "pdf.too_large", "300 pages"),
    ],
    ids=["scan", "stamped scan", "locked", "cut", "long"],
)
def test_a_whole_file_is_refused_with_its_code(content, code, words):
    with pytest.raises(PdfError, match=words) as refused:
        find_parts(content, "f")
    assert refused.value.code == code


@pytest.mark.parametrize("limit", ["MAX_PDF_CHARACTERS", "MAX_PAGE_CHARACTERS", "MAX_PDF_BYTES"])
def test_the_limits_of_size(monkeypatch, limit):
    monkeypatch.setattr(document, limit, 10)
    with pytest.raises(PdfError, match="past the limit"):
        find_parts(pdf(text(60, 60, "More than ten characters")), "f")


def test_a_mixed_report_lists_its_pages_without_text_and_is_parsed_once(monkeypatch):
    content = pdf(PICTURE, table(FLOOR), PICTURE)
    assert open_delivery(content, "f").pages_without_text == (1, 3)
    monkeypatch.setattr(report, "unpack_pages", None)
    (warning,) = read_floor_survey(content, "f", nominal_mm=8).warnings
    assert warning.message.endswith("cannot be read: 1, 3.")


def test_text_over_a_picture_may_have_been_recognised():
    survey = read_floor_survey(pdf(PICTURE + table(FLOOR)), "f", nominal_mm=8)
    assert [warning.code for warning in survey.warnings] == ["recognised_text"]


@pytest.mark.parametrize("rotate", [0, 90, 180, 270])
def test_a_turned_page_is_read_and_its_box_is_where_the_picture_has_ink(rotate):
    content = pdf(table(FLOOR), page_keys=f"/MediaBox [0 0 595 842] /Rotate {rotate}")
    assert losses(content) == {"P1": 1.5, "P2": 2.5}
    picture = Image.open(io.BytesIO(page_png(content, 1, 600)))
    assert max(picture.size) == 600
    ink = picture.convert("L").point(lambda grey: grey < 200).getbbox()
    shares = [edge / size for edge, size in zip(ink, picture.size * 2, strict=True)]
    (box,) = find_parts(content, "f")[0].boxes
    assert box.box == pytest.approx(shares, abs=0.015)
    assert losses(content, regions=[box._asdict()]) == {"P1": 1.5, "P2": 2.5}


def test_a_page_that_is_not_there():
    with pytest.raises(PdfError, match="no page 2"):
        page_png(pdf(table(FLOOR)), 2)
    with pytest.raises(PdfError, match="no page 2"):
        losses(pdf(table(FLOOR)), page=2)


def test_a_value_between_two_headers_is_refused_until_it_is_confirmed():
    rows = [["Course", "Nominal (mm)", "Measured (mm)", "Remarks"], [1, "", "9.1"], [2, "", "8.2"]]
    page = text(60, 80, "Shell") + table([rows[0]], width=130)
    page += table([["1"], ["2"]], 116, headers=0) + table([["9.1"], ["8.2"]], 116, 290, headers=0)
    content = pdf(page)
    with pytest.raises(ReadError, match=r'on page 1, "9\.1" does not stand clearly'):
        read_thickness_survey(content, "f")
    (part,) = find_parts(content, "f")
    assert len(part.doubts) == 2
    corrections = [
        Correction(row=row, column=column, text=value)
        for (row, _column), mm in zip(part.doubts, ["9.1", "8.2"], strict=True)
        for column, value in ((2, ""), (3, mm))
    ]
    options = ReadOptions(corrections=corrections)
    recorded = ReadOptions.stored(json.loads(json.dumps(options.recorded())))
    survey = read_thickness_survey(content, "f", options=recorded)
    assert [reading.remaining_mm for reading in survey.rows] == [9.1, 8.2]


def test_a_correction_changes_one_reading_and_not_the_next_reading_of_the_file():
    content = pdf(table(FLOOR))
    assert losses(content, corrections=[{"row": 3, "column": 2, "text": "2.8"}])["P2"] == 2.8
    assert losses(content)["P2"] == 2.5
    with pytest.raises(ReadError, match="Row 9: a correction names a row"):
        losses(content, corrections=[{"row": 9, "column": 2, "text": "2.8"}])


def test_a_marked_region_parts_unruled_tables_that_stand_side_by_side():
    other = [["Bolt", "Torque"], ["B1", "120"], ["B2", "125"]]
    content = pdf(table(FLOOR) + table(other, left=330))
    part = marked_part(content, (Region(page=1, box=(0, 0, 0.5, 0.5)),))
    assert (part.kind, part.cells) == ("floor", tuple(map(tuple, FLOOR)))
    with pytest.raises(ReadError, match="No table was found in the marked region"):
        losses(content, regions=[{"page": 1, "box": (0, 0.6, 1, 1)}])


def test_a_marked_table_without_a_header_can_be_given_one():
    content = pdf(table(FLOOR[1:], headers=0))
    with pytest.raises(ReadError, match="No table of this kind"):
        losses(content)
    header = [{"row": 1, "column": at, "text": name} for at, name in enumerate(FLOOR[0], 1)]
    assert losses(content, regions=[{"page": 1}], corrections=header) == {"P1": 1.5, "P2": 2.5}


def test_a_page_whose_table_was_left_out_asks_before_reading_it():
    content = pdf(text(60, 90, "Previous inspection: floor") + table(FLOOR))
    with pytest.raises(Question, match="To read one all the same"):
        losses(content, page=1)
    assert losses(content, page=1, table=1) == {"P1": 1.5, "P2": 2.5}


def test_the_command_takes_a_page():
    path = str(sample_path("reports/report.pdf"))
    arguments = (path, "--kind", "thickness", "--options", '{"page": 3}')
    printed = json.loads(call_command("read", *arguments, stdout=io.StringIO()))
    assert (len(printed["rows"]), printed["inspected_on"]) == (10, "2023-06-14")
