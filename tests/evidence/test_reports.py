from datetime import date
from xml.etree import ElementTree

import pytest
from django.urls import reverse

from apps.core.charts import Axis, Band, Chart, Rule, Series
from apps.evidence.reports.drawing import chart_svg
from apps.evidence.services.scorecards import record_scorecard
from apps.sites.log.write import save_record
from apps.tanks.models import Component
from apps.tanks.services import save_shell, save_tank
from tests.approving import approve
from tests.builders import due, run_jobs
from tests.packing import make_pack, pdf_text, scores

NAME = '#panic("x") *b* _i_ $x$ <b> @r \\ ] Δεξαμενή Резервуар 油罐'


def report(pages, user, tank):
    response = pages(user).get(reverse("tank-report", args=[tank.pk]))
    assert response["Content-Type"] == "application/pdf"
    return response.content


def test_the_answer_is_on_page_one(pages, auditor, engineer, manager, tank, surveyed):
    approve(engineer, manager, tank)
    record_scorecard(engineer, tank, date(2024, 1, 1), scores(age=4))
    pdf, row = report(pages, auditor, tank), due(tank)
    first_page, whole = pdf_text(pdf, "-l", "1"), pdf_text(pdf)
    assert f"{row.due_on.day} {row.due_on:%b %Y}" in first_page
    assert " ".join(row.reason.split()) in first_page
    assert "Approved by manager" in first_page
    for expected in ("Floor map", "Risk against time", "Formula and values", "653-1", "−0.33"):
        assert expected in whole
    assert surveyed.file_sha256 in whole.replace(" ", "")


def test_markup_prints_as_text_in_us_units(pages, engineer, site, tank):
    site.units = "us"
    save_record(None, site)
    tank.tag, tank.name = "#1 *$<b>", NAME
    save_tank(engineer, tank)
    run_jobs()
    for pdf in (report(pages, engineer, tank), make_pack(engineer, site)["report.pdf"]):
        text = pdf_text(pdf, "-raw")
        assert NAME.replace(" ", "")[:-2] in text.replace(" ", "")
        # Without a Chinese font on the machine, the report names what it cannot print.
        assert "油罐" in text or "U+6CB9, U+7F50" in text
        assert "#1 *$<b>" in text
        assert "0.315" in text  # the floor's 8 mm


def test_a_tank_that_is_not_assessed_says_so(pages, engineer, tank):
    assert "has not been assessed" in pdf_text(report(pages, engineer, tank))


DAYS = [date(2020, 1, 1), date(2030, 1, 1), date(2040, 1, 1)]


@pytest.mark.parametrize(
    ("x_axis", "x", "kind", "stacked"),
    [
        (Axis(), DAYS, "line", False),
        (Axis(), DAYS, "bars", False),
        (Axis(log=True), [1, 10, 100], "points", False),
        (Axis(categories=True), [1, "b", "$c$"], "bars", True),
    ],
)
def test_every_kind_of_chart_is_drawn_with_its_labels_as_text(x_axis, x, kind, stacked):
    series = [Series(name, x, [1, None, 3], kind) for name in ("$\\bad{$ <a>", "_second")]
    bands = [] if x_axis.categories else [Band("Band", x, [1, 1, 1], [2, 3, 4])]
    chart = Chart("T", x_axis, Axis("Y"), series, bands, [Rule("Limit", "y", 2)], stacked=stacked)
    texts = set(ElementTree.fromstring(chart_svg(chart)).itertext())
    assert {"$\\bad{$ <a>", "_second", "Limit", "Y"} <= texts


def test_the_shells_working_is_printed_once(pages, engineer, tank):
    parts = [
        Component(kind="course", number=n, height_m=7, nominal_mm=14, in_service_on=tank.built_on)
        for n in (1, 2)
    ]
    save_shell(engineer, tank, parts)
    run_jobs()
    text = pdf_text(report(pages, engineer, tank), "-raw")
    assert text.count("Shell course 2: required thickness (t-min)") == 1
    assert "Its other steps are under" in text
