"""Any ordinary saving gives the same survey, and no content crashes a reader."""

import io
import random
import zipfile

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from apps.inspections.readers import KINDS, ReadError, limits, read_floor_survey
from benchmarks.fuzz_readers import WRITERS, as_text, fuzz, fuzz_samples

# A header, and how a loss in mm on 8 mm plate is written under it.
QUANTITIES = [
    ("Loss (mm)", lambda mm: mm),
    ("Spessore residuo [mm]", lambda mm: 8 - mm),
    ("Perte (%)", lambda mm: mm / 8 * 100),
    ("Restwanddicke in mm", lambda mm: 8 - mm),
    ("Profundidad (mils)", lambda mm: mm / 0.0254),
    ("Rem. wall (in)", lambda mm: (8 - mm) / 25.4),
]
readings = st.lists(st.tuples(st.integers(1, 12), st.integers(10, 70)), min_size=1, max_size=25)


@settings(max_examples=150, derandomize=True, deadline=None)
@given(
    readings,
    st.sampled_from(QUANTITIES),
    st.sampled_from(["Plate", "Lamiera", "Tôle", "Blech", "Chapa"]),
    st.sampled_from(",;\t|"),
    st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "cp1252", "mac-roman"]),
    st.sampled_from(["\n", "\r\n", "\r"]),
    st.sets(st.sampled_from(["comma", "title", "again", "summary", "gaps", "swap", "case"])),
)
def test_any_saving_gives_the_same_plates(found, quantity, plate, separator, encoding, end, mess):
    header, written = quantity
    rows = [[f"P{number}", f"{written(tenths / 10):.5f}"] for number, tenths in found]
    if "comma" in mess:
        rows = [[name, value.replace(".", ",")] for name, value in rows]
    if "case" in mess:
        rows += [[f" p {name[1:]} ", value] for name, value in rows]
    if "again" in mess:
        rows.insert(1, [plate, header])
    rows = [[plate, header], *rows, *([["Max", rows[0][1]]] if "summary" in mess else [])]
    if "swap" in mess:
        rows = [row[::-1] for row in rows]
    if "gaps" in mess:
        rows = [line for row in rows for line in (["", row[0], "", row[1]], [])]
    if "title" in mess:
        rows = [["Floor survey, north yard"], [], *rows]
    survey = read_floor_survey(as_text(rows, separator, encoding, end), "f", nominal_mm=8)
    expected = {f"P{number}": tenths / 10 for number, tenths in sorted(found)}
    assert survey.deepest_by_plate() == pytest.approx(expected, abs=1e-3)


@pytest.mark.parametrize("extension", WRITERS)
def test_a_workbook_with_percent_cells(extension):
    rows = [["Survey"], ["Plate", "Loss"], ["P1", 0.25], ["P2", 0.3]]
    survey = read_floor_survey(WRITERS[extension](rows, percent=True), "f", nominal_mm=8)
    assert survey.deepest_by_plate() == {"P1": 2, "P2": 2.4}


@pytest.mark.parametrize("kind", KINDS)
def test_damaged_files_end_in_a_result_or_a_refusal(kind):
    outcomes = fuzz(kind, random.Random(5), texts=80, workbooks=2)
    assert outcomes["read"] and outcomes["refused"]


def test_any_sample_whole_or_damaged_ends_in_a_result_or_a_refusal():
    outcomes = fuzz_samples("floor", random.Random(5), copies=1)
    assert outcomes["read"] and outcomes["refused"]


def _zip_bomb():
    file = io.BytesIO()
    with zipfile.ZipFile(file, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("xl/worksheets/sheet1.xml", bytes(limits.MAX_UNPACKED_BYTES + 1))
    return file.getvalue()


@pytest.mark.parametrize(
    ("content", "limit"),
    [
        (lambda: bytes(limits.MAX_BYTES + 1), "200 MB"),
        (lambda: b"plate,loss mm\n" + b"P,1\n" * (limits.MAX_ROWS + 200), "2,000,000"),
        (lambda: b"plate,loss mm" + b",x" * 300 + b"\nP1,1", "256"),
        (lambda: b"plate,loss mm\n" + b"1" * 300_000, "100000 bytes"),
        (lambda: b"plate,loss mm\n" + b"".join(b"P%d,1\n" % n for n in range(5001)), "5000"),
        (_zip_bomb, "150 MB unpacked"),
    ],
)
def test_a_file_past_a_limit_is_refused(content, limit):
    with pytest.raises(ReadError, match=f"limit of {limit}"):
        read_floor_survey(content(), "f", nominal_mm=8)
