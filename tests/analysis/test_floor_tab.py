import re
from datetime import date

import pytest
from django.core.exceptions import PermissionDenied
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse
from django.utils.html import strip_tags

from apps.analysis.models import Assessment, TankState
from apps.analysis.models.forecast import Hindcast
from apps.analysis.services.build_prior import request_prior
from apps.inspections.services.inspections import withdraw_inspection
from tests.builders import add_survey, add_tank, due, pits_mm, run_jobs

EARLY, LATE = date(2012, 6, 1), date(2022, 6, 1)


def latest(tank):
    return TankState.objects.get(tank=tank).assessment


def floor_tab(client, tank):
    return client.get(reverse("tank-floor", args=[tank.pk])).text


def statistics_page(client, tank):
    return client.get(reverse("floor-statistics", args=[tank.pk])).text


def test_a_floor_without_a_survey_says_what_to_do(tank, auditor, pages):
    run_jobs()
    assert "Upload a floor survey" in floor_tab(pages(auditor), tank)
    stress = pages(auditor).get(reverse("stress-strength", args=[tank.pk]))
    assert "Upload a floor survey" in stress.text


def test_the_tab_gives_one_date_and_leaves_the_methods_to_their_page(tank, engineer, pages):
    add_survey(engineer, tank, LATE, pits_mm(2.5))
    client = pages(engineer)
    tab = floor_tab(client, tank).partition("<main")[2]
    in_force = due(tank).due_on
    assert tab.index(in_force.isoformat()) < tab.index("Floor map") < tab.index("All repairs")
    years = {int(year) for year in re.findall(r"\b2\d{3}\b", strip_tags(tab))}
    assert {year for year in years if year > LATE.year} == {in_force.year}
    assert "too shallow" in tab and "Gumbel" not in tab

    page = statistics_page(client, tank)
    assert "too shallow" in page
    questions = re.findall(r'<h2 class="question"[^>]*>(.*?)</h2>', page)
    assert len(questions) == 6 and all(each.endswith("?") for each in questions)
    assert latest(tank).result.forecast.limit_reached_on.isoformat() in page
    assert page.index("Forecast:") < page.index("Zones, by API 653") < page.index("R-hat")

    url = reverse("stress-strength", args=[tank.pk])
    given = {
        **{"zone": "centre", "void_radius_m": 0.2, "yield_mpa": 235, "scatter": 5},
        **{"tank_radius_m": 15, "liquid_height_m": 12, "density_kg_m3": 850, "shell_mm": 12},
        **{"pit_mouth_mm": 10, "intercept": 1.2},
    }
    assert "Give both k0 and k1" in client.get(url, given).text
    study = client.get(url, given | {"slope": 0.3})
    assert "K = 1.2 + 0.3 d" in study.text
    ranked = [str(row[0]) for row in study.context["states"][1]["sensitivity"]]
    assert ranked[0] == "Thickness" and len(ranked) == 3


def test_a_prior_holds_other_similar_tanks_as_they_were(site, tank, engineer, auditor, pages):
    peer, lined = add_tank(engineer, site, "T-2"), add_tank(engineer, site, "T-3", lining="thin")
    for each in (tank, peer, lined):
        add_survey(engineer, each, EARLY, pits_mm(1.5))
    with pytest.raises(PermissionDenied):
        request_prior(auditor, site, tank)
    alone = request_prior(engineer, site, lined)
    request_prior(engineer, site, tank)
    run_jobs()
    alone.refresh_from_db()
    assert alone.state == "failed" and "No other tank" in alone.message
    informed = latest(tank)
    assert [each.tag for each in informed.inputs.similar_tanks] == ["T-2"]
    assert informed.result.forecast.zones[0].similar_tanks[0].depth_weight > 0.3
    assert "T-2" in statistics_page(pages(auditor), tank)

    add_survey(engineer, peer, LATE, pits_mm(4.0))
    assert latest(tank) == informed and not TankState.objects.get(tank=tank).stale

    pages(engineer).post(reverse("priors-build", args=[site.pk]))
    run_jobs()
    assert latest(tank).inputs.similar_tanks[0].summary["exponent"] > 1
    assert [each.tag for each in latest(peer).inputs.similar_tanks] == ["T-1"]
    count = Assessment.objects.count()
    request_prior(engineer, site)
    run_jobs()
    assert Assessment.objects.count() == count

    pages(engineer).post(reverse("prior-remove", args=[tank.pk]))
    run_jobs()
    assert latest(tank).inputs.similar_tanks == ()


def test_the_track_record_follows_the_surveys(site, tank, engineer, outsider, pages):
    url, client = reverse("track-record", args=[site.pk]), pages(engineer)
    assert "Upload a second floor survey" in client.get(url).text
    queries = []
    # 1.2 mm at 12 years is 2.2 mm at 22 on a straight line; 7 mm is far beyond any bound.
    for each, found_mm in ((tank, 2.0), (add_tank(engineer, site, "T-2"), 7.0)):
        add_survey(engineer, each, EARLY, pits_mm(1.2), sizing_sd_mm=0.1)
        last = add_survey(engineer, each, LATE, pits_mm(found_mm), sizing_sd_mm=0.1)
        with CaptureQueriesContext(connection) as made:
            page = client.get(url)
        queries.append(len(made))
    assert page.context["tally"]["bound_held"] == (1, 2)
    assert queries[0] == queries[1]
    assert "exceeded" in statistics_page(client, last.tank)
    assert "T-2" in client.get(url, {"export": "csv", "bound_held": "false"}).text
    assert pages(outsider).get(url).status_code == 404

    withdraw_inspection(engineer, last, "Wrong tank")
    run_jobs()
    assert [row.tank for row in Hindcast.objects.all()] == [tank]
