from datetime import date

import pytest
from django.urls import reverse
from django.utils import timezone

from apps.analysis.models import DueDate
from apps.planning.charts import site as charts
from apps.planning.services.schedule import schedule_of
from tests.builders import add_tank, run_jobs


@pytest.fixture
def dues(tank, site, engineer):
    """Two tanks whose rounds are overdue, one with an inspection that was due in 1975."""
    add_tank(engineer, site, "T-2")
    run_jobs()
    rows = DueDate.objects.in_force()
    for which, day in (
        (rows.filter(kind="routine"), date(2020, 5, 1)),
        (rows.exclude(kind="routine"), timezone.localdate()),
        (rows.filter(kind="internal", tank=tank), date(1975, 3, 1)),
    ):
        which.update(due_on=day, measured_due_on=day, needs_data=False)
    return schedule_of(site)


def test_rounds_are_one_line_until_they_are_asked_for(dues, site, auditor, pages):
    client = pages(auditor)
    for url in (reverse("schedule", args=[site.pk]), reverse("all-sites-schedule")):
        page = client.get(url)
        assert sorted({row.kind for row in page.context["table"].data}) == [
            "external_thickness",
            "external_visual",
            "internal",
        ]
        assert "2 tanks, the first due on" in page.text and "2 rounds overdue" in page.text
        assert f"?kind=routine&amp;site={site.pk}" in page.text
        listed = client.get(url, {"kind": "routine", "site": site.pk})
        assert len(listed.context["table"].data) == 2 and not listed.context["groups"]
        only_rounds = client.get(url, {"when": "overdue", "q": "T-2"}).text
        assert "1 round overdue" in only_rounds and "Nothing matches" not in only_rounds
        assert client.get(url, {"export": "csv"}).text.count(",Routine,") == 2
    as_of = client.get(reverse("schedule", args=[site.pk]), {"as_of": timezone.localdate()})
    assert "2 rounds overdue" in as_of.text


def test_an_old_date_stands_at_the_edge_of_the_chart(dues, monkeypatch):
    today, dues = timezone.localdate(), dues.exclude(kind="routine")
    chart = charts.timeline(dues, today)
    assert chart.x.limits[0].year == today.year - 2
    assert sum(len(series.x) for series in chart.series) == 6
    (label,) = chart.series[-1].labels
    assert "T-1" in label and "1975" in label

    monkeypatch.setattr(charts, "MOST_TANKS_NAMED", 1)
    bars = charts.timeline(dues, today).series
    assert {year for series in bars for year in series.x} == {today.year - 2, today.year}
    assert (bars[-1].name, bars[-1].y) == (f"Due before {today.year - 1}", [1])
