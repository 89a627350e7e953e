"""Whatever the layout, a reading stays in its row and under its header, or the table is refused."""

import random

import pytest

from apps.inspections.readers import (
    ReadError,
    find_parts,
    read_floor_survey,
    read_thickness_survey,
)
from apps.inspections.readers.files.pdf import report, unpack
from tests.inspections.readers.pdf.drawing import pdf, rule, table, text

POINTS = (["North", "East", "South", "West"], ["Top", "Middle", "Bottom"], ["1", "2", "3"], "ABCD")
FLOOR = [["Plate", "Loss (mm)"], ["P1", "1.5"], ["P2", "2.5"]]


@pytest.fixture(autouse=True)
def in_this_process(monkeypatch):
    """Starting a process for each of many small files would take a minute."""
    monkeypatch.setattr(
        report, "unpack_pages", lambda pdf: unpack.unpack(pdf, "read", 9, 9999, 9999)
    )


def random_shell(chance):
    """The pages of a table of the shell, its readings, and how it is laid out."""
    points = list(chance.choice(POINTS))
    scale, digits, unit = chance.choice([(1, 1, "mm"), (1, 2, "mm"), (40, 0, "mils")])
    gaps = chance.choice([0, 0.2, 0.5])
    name = chance.choice(["{}", "Course {}"])
    header = ["Course", "Nominal", *points]
    rows, wanted = [], []
    for course in range(1, chance.randint(2, 9)):
        values = [f"{scale * chance.uniform(7, 11):.{digits}f}" for _ in points]
        values = ["" if chance.random() < gaps else value for value in values]
        if not any(values):
            values[-1] = f"{scale * 9:.{digits}f}"
        rows.append([name.format(course), 12 * scale, *values])
        mm_per = 0.0254 if unit == "mils" else 1
        wanted += [
            (course, point, round(float(value) * mm_per, 4))
            for point, value in zip(points, values, strict=True)
            if value
        ]
    layout = {
        "width": chance.choice([60, 75, 85]),
        "align": chance.choice(["l", "c", "r", "lrrrrr", "lccccc"]),
        "header_align": chance.choice("lcr"),
        "ruled": chance.random() < 0.3,
    }
    cut = chance.randint(1, len(rows) + 2)
    repeats = chance.random() < 0.5
    title = text(60, 170, f"Shell thickness ({unit})", 12, True)
    pages = [title + table([header, *rows[:cut]], 180, **layout)]
    if rows[cut:]:
        rest = [header, *rows[cut:]] if repeats else rows[cut:]
        pages.append(table(rest, 70, headers=int(repeats), **layout))
    pages = [page + text(280, 810, f"Page {at}") for at, page in enumerate(pages, 1)]
    return pages, wanted, {**layout, "pages": len(pages), "repeats": repeats}


def readings(survey):
    return [(r.course, r.location.split()[-1], round(r.remaining_mm, 4)) for r in survey.rows]


def test_a_random_layout_is_read_rightly_or_refused():
    refused = 0
    for seed in range(80):
        pages, wanted, layout = random_shell(random.Random(seed))
        try:
            survey = read_thickness_survey(pdf(*pages), "f")
        except ReadError:
            refused += 1
        else:
            assert readings(survey) == wanted, (seed, layout)
    assert refused < 8


def losses(*pages):
    return read_floor_survey(pdf(*pages), "f", nominal_mm=8).deepest_by_plate()


def shell_of(*pages):
    return readings(read_thickness_survey(pdf(*pages), "f"))


def test_a_row_whose_figures_count_by_chance_is_no_header():
    rows = [["Item", "Plate", "Loss (mm)"], [1, 2, 3], [2, 4, 6], [3, 5, 1]]
    assert losses(table(rows)) == {"2": 3, "4": 6, "5": 1}


def test_numbered_points_under_an_unruled_title():
    rows = [["Course", "", "Thickness (mm)", ""], ["", 1, 2, 3], [1, "9.1", "", "9.3"]]
    rows.append([2, "8.1", "8.2", "8.3"])
    found = shell_of(table(rows, align="c", header_align="c", headers=2))
    assert found[:3] == [(1, "1", 9.1), (1, "3", 9.3), (2, "1", 8.1)]


def test_todays_readings_are_told_from_the_last_under_unruled_titles():
    page = text(215, 96, "Previous (mm)") + text(390, 96, "Measured (mm)")
    rows = [["Course", "North", "South", "North", "South"], [1, "9.9", "9.8", "9.1", "9.2"]]
    rows.append([2, "8.9", "8.8", "8.1", "8.2"])
    found = shell_of(page + table(rows, width=90, align="c", header_align="c"))
    assert [mm for _course, _point, mm in found] == [9.1, 9.2, 8.1, 8.2]


@pytest.mark.parametrize("ruled", [False, True])
def test_facing_pages_have_other_margins(ruled):
    rest = table([["P3", "3.5"], ["P4", "0.5"]], left=95, ruled=ruled, headers=0)
    assert list(losses(table(FLOOR, ruled=ruled), rest).values()) == [1.5, 2.5, 3.5, 0.5]


def test_a_new_title_over_the_same_header_starts_another_table():
    rows = [["Location", "Thickness (mm)"], ["North", "9.1"], ["South", "9.2"]]
    pages = [text(60, 90, "Course 1") + table(rows)]
    pages.append(text(60, 90, "Roof") + table([rows[0], ["North", "4.1"], ["South", "4.2"]]))
    parts = find_parts(pdf(*pages), "f")
    surveys = [read_thickness_survey(pdf(*pages), "f", options=part.options) for part in parts]
    places = [[(r.component, r.course) for r in survey.rows] for survey in surveys]
    assert places == [[("shell", 1)] * 2, [("roof", None)] * 2]


def test_a_title_and_a_nominal_thickness_that_every_page_repeats():
    top = text(60, 60, "Floor scan") + text(60, 76, "Nominal thickness: 6 mm")
    header = ["Plate", "Remaining (mm)"]
    pages = [top + table([header, [f"P{at}", "4.5"], [f"A{at}", "5.5"]]) for at in range(4)]
    survey = read_floor_survey(pdf(*pages), "f")
    assert survey.loss_mm.tolist() == [1.5, 0.5] * 4
    assert [survey.page_of(row) for row in survey.row] == [1, 1, 2, 2, 3, 3, 4, 4]


def test_a_table_goes_on_under_the_box_that_heads_each_page():
    def head(page):
        rows = [["Client", "Simulated", "Report", "117"], ["Tank", "T-9", "Page", f"{page} of 2"]]
        return table(rows, 30, ruled=True, headers=0)

    rest = table([["P3", "3.5"]], ruled=True, headers=0)
    survey = read_floor_survey(pdf(head(1) + table(FLOOR, ruled=True), head(2) + rest), "f")
    assert (survey.loss_mm.tolist(), survey.tank) == ([1.5, 2.5, 3.5], "T-9")


def test_a_double_frame_round_the_page_is_no_grid():
    frames = "".join(rule(x, 20, x, 820) for x in (20, 30, 565, 575))
    note = text(60, 160, "The plates were blasted, and 2 of them were scanned twice.")
    survey = read_floor_survey(pdf(frames + table(FLOOR) + note), "f")
    assert (len(survey), survey.warnings) == (2, ())


def test_a_footnotes_mark_is_not_a_decimal():
    with pytest.raises(ReadError, match=r"2\.5\[1\]"):
        losses(table(FLOOR) + text(181, 141, "1", size=6))


def test_type_drawn_twice_and_a_slanting_watermark_are_not_read():
    watermark = "BT /F0 40 Tf 0.7 0.7 -0.7 0.7 100 640 Tm (DRAFT 2) Tj ET\n"
    page = table(FLOOR) + table(FLOOR, left=60).replace("63.00", "63.30") + watermark
    assert losses(page) == {"P1": 1.5, "P2": 2.5}


def test_columns_that_spill_onto_the_next_page_are_warned_of():
    left = [["Course", "North (mm)", "East (mm)"], [1, "9.1", "9.2"], [2, "8.1", "8.2"]]
    right = [["South (mm)", "West (mm)"], ["9.3", "3.4"], ["8.3", "8.4"]]
    survey = read_thickness_survey(pdf(table(left), table(right)), "f")
    assert "stray_rows" in [warning.code for warning in survey.warnings]


def test_what_is_typed_into_a_form_is_read():
    look = "BT /F0 10 Tf 3 4 Td (2.5) Tj ET"
    font = "/Font << /F0 << /Type /Font /Subtype /Type1 /BaseFont /Courier >> >>"
    drawn = f"<< /Subtype /Form /BBox [0 0 100 16] /Resources << {font} >> /Length {len(look)} >>"
    field = "<< /Subtype /Widget /FT /Tx /T (a) /F 4 /Rect [160 694 260 710] /AP << /N 5 0 R >> >>"
    content = pdf(
        table([*FLOOR[:2], ["P2", ""]]),
        page_keys="/MediaBox [0 0 595 842] /Annots [6 0 R]",
        catalog="/AcroForm << /Fields [6 0 R] >>",
        more=[f"{drawn}\nstream\n{look}\nendstream", field],
    )
    assert read_floor_survey(content, "f").deepest_by_plate() == {"P1": 1.5, "P2": 2.5}


def test_unruled_tables_side_by_side_keep_their_own_readings():
    shell = [["Course", "Thickness (mm)"], [1, "9.1"], [2, "9.2"]]
    roof = [["Location", "Thickness (mm)"], ["North", "4.1"], ["South", "4.2"]]
    content = pdf(
        text(63, 90, "Shell") + text(333, 90, "Roof") + table(shell) + table(roof, left=330)
    )
    surveys = [
        read_thickness_survey(content, "f", options=p.options) for p in find_parts(content, "f")
    ]
    assert [[(r.component, r.remaining_mm) for r in survey.rows] for survey in surveys] == [
        [("shell", 9.1), ("shell", 9.2)],
        [("roof", 4.1), ("roof", 4.2)],
    ]


@pytest.mark.parametrize("title", ["Radius (m)", "Distance (m)"])
def test_uneven_radii_under_a_title_are_headers(title):
    rows = [["Direction", "", title, ""], ["", 1, "7.5", 12], ["North", "4.1", "4.2", "4.3"]]
    rows.append(["South", "4.4", "", "4.6"])
    page = text(60, 80, "Roof thickness (mm)", 12) + table(
        rows, align="c", header_align="c", headers=2
    )
    assert [mm for _course, _point, mm in shell_of(page)] == [4.1, 4.2, 4.3, 4.4, 4.6]


def test_a_foot_that_ends_in_the_pages_number_is_no_row():
    pages = [table(FLOOR), table([["P3", "3.5"]], headers=0)]
    pages = [
        page + text(63, 810, "R22-114") + text(163, 810, at) for at, page in enumerate(pages, 1)
    ]
    survey = read_floor_survey(pdf(*pages), "f")
    assert (survey.plate_names, survey.warnings) == (("P1", "P2", "P3"), ())


def test_the_unit_under_one_table_is_not_lent_to_another():
    rows = [["Course", "Thickness"], [1, "9.1"], [2, "9.2"]]
    first = table(FLOOR) + text(60, 165, "All readings in mm")
    with pytest.raises(ReadError, match="unit is not stated"):
        shell_of(first, text(60, 90, "Shell", 12) + table(rows))
    cover = text(60, 90, "All readings in mm") + text(60, 120, "A") + text(60, 150, "B")
    content = pdf(cover, text(60, 90, "Shell", 12) + table(rows))
    assert len(read_thickness_survey(content, "f")) == 2


@pytest.mark.parametrize("order", ["N E NO", "E N NO"])
def test_north_is_no_header_of_numbers(order):
    rows = [["Direction", 2, 4, 6], *([name, "4.1", "4.2", "4.3"] for name in order.split())]
    assert len(shell_of(text(60, 80, "Roof thickness (mm)", 12) + table(rows))) == 9
