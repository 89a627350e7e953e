"""The advice on what to buy, as pages and the API give it, and the jobs that come of it."""

import re
from datetime import date

import pytest
from django.core.exceptions import ValidationError
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from apps.planning.models import OutageJob
from apps.planning.services.outages import next_outage, remove_job
from apps.planning.services.purchases.records import accept, request_advice
from apps.planning.services.purchases.verdicts import select, tank_verdicts
from apps.sites.log.write import save_record
from apps.tanks.models import Product
from apps.tanks.services import save_product
from tests.builders import add_survey, add_tank, pits_mm, run_jobs
from tests.packing import import_file
from tests.planning.builders import limit

DETECTED = {"detectable_loss_m3": 2000, "detection_reason": "Monthly stock check"}
# Few measures are left to try, which keeps these tests quick.
PROTECTED = {"lining": "thin", "cathodic_protection": "to_api651", "soil": "fine_sand"}


def scanned(engineer, site, tag, **facts):
    tank = add_tank(engineer, site, tag, plates=6, **PROTECTED, **facts)
    add_survey(engineer, tank, date(2024, 6, 1), pits_mm(4.0, 6), threshold_centre_mm=1.0)
    return tank


def advised(engineer, site):
    request_advice(engineer, site)
    run_jobs()
    return {each.tank.tag: each for each in tank_verdicts(site)}


def test_an_accepted_measure_becomes_one_job_of_the_next_outage(site, engineer, pages, api):
    tank = scanned(engineer, site, "T-1", **DETECTED)
    client, url = pages(engineer), reverse("tank-purchases", args=[tank.pk])
    with pytest.raises(ValidationError, match="Work it out again"):
        accept(engineer, site, {tank.pk: ["double_bottom"]})
    client.post(url)
    run_jobs()
    page = client.get(url).text
    assert "Add to the next outage" in page and "placeholder price" in page
    assert "A lining: the tank has it already" in page and "by API 581" not in page
    told = api(engineer).get(reverse("api:tank-purchases", args=[tank.pk])).json()
    assert (told["verdict"], told["best"]["measures"]) == ("buy", ["double_bottom"])

    for wrong in (["lining"], ["double_bottom", "new_floor"], ["new_floor"] * 2, ["moat"], []):
        with pytest.raises(ValidationError):
            accept(engineer, site, {tank.pk: wrong})
    choice = {"accept": f"{tank.pk}:double_bottom"}
    client.post(url, choice)
    assert "is already a job" in client.post(url, choice, follow=True).text
    job = OutageJob.objects.get()
    assert (job.outage, job.cost) == (next_outage(tank), told["best"]["cost"])
    assert "placeholder" in job.title
    run_jobs()
    assert "Nothing more pays" in client.get(url).text

    def post(measure):
        url = reverse("api:purchases-accept", args=[tank.pk])
        return api(engineer).post(url, {"measures": [measure]}, "application/json")

    assert (post("double_bottom").status_code, post("new_floor").status_code) == (409, 400)
    assert post("lower_fill").json()[0]["cost"] == 0
    remove_job(engineer, job)
    assert "double_bottom" in tank_verdicts(site)[0].best.measures

    limit(engineer, site, outage_cost=900_000)
    assert tank_verdicts(site)[0].verdict == "pending"


def test_a_site_spends_only_where_the_loss_can_be_believed(site, engineer, pages, api):
    known = scanned(engineer, site, "KNOWN", **DETECTED)
    scanned(engineer, site, "UNASKED")
    water = save_product(
        engineer, Product(site=site, name="Fire water", density_kg_m3=1000, viscosity_pa_s=0.001)
    )
    scanned(engineer, site, "WATER", product=water, diameter_m=60.0)
    add_tank(engineer, site, "NO-SOIL", soil="")
    ground = {"pad": "oil_sand", "drainage": "drains_away"}
    gauged = add_tank(engineer, site, "GAUGED", **PROTECTED, **DETECTED, **ground)
    import_file(
        engineer,
        site,
        "register",
        "tag,last internal inspection,floor least (mm)|GAUGED,2020-01-01,5",
    )
    inspection = gauged.inspections.get()
    inspection.effectiveness = "B"
    save_record(engineer, inspection)
    verdicts = advised(engineer, site)
    assert {tag: each.verdict for tag, each in verdicts.items()} == {
        "KNOWN": "buy",
        "UNASKED": "facts_first",
        "WATER": "nothing_pays",
        "NO-SOIL": "facts_first",
        "GAUGED": "scan_first",
    }
    assert verdicts["UNASKED"].open_facts == ["leak_detection"]
    assert verdicts["WATER"].advice.not_offered["double_bottom"] == "harmless"

    with CaptureQueriesContext(connection) as of_one:
        tank_verdicts(site, [known.pk])
    with CaptureQueriesContext(connection) as of_all:
        whole = select(site)
    assert len(of_all) == len(of_one)
    assert [each.tank for each, _purchase in whole.bought] == [known] and not whole.cost_by_api581
    smaller = select(site, whole.cost - 1)
    assert 0 < smaller.cost < whole.cost and smaller.gain_per_year < whole.gain_per_year
    assert select(site, 1).lines[0].verdict == "over_budget"
    assert all("double_bottom" not in p.measures for _t, p in select(site, until_year=2001).bought)

    client, url = pages(engineer), reverse("purchases", args=[site.pk])
    assert "1 tank is left out, as its floor has no forecast" in client.get(url).text
    asked = {"with_api581": "yes", "until_year": ""}
    assert "is for floors with no forecast" in client.get(url, asked).text
    exported = client.get(url, asked | {"export": "csv", "q": "gauged"}).getvalue().decode()
    assert len(exported.splitlines()) == 2 and "Yes,Yes" in exported
    assert not re.search(r"\.\d{3}", exported)
    assert client.get(url, {"budget": "lots"}).context["filters"].errors
    for tag, words in (("UNASKED", "Enter these facts first"), ("GAUGED", "far above real losses")):
        assert words in client.get(reverse("tank-purchases", args=[verdicts[tag].tank.pk])).text
    route = reverse("api:purchases", args=[site.pk])
    assert api(engineer).get(route, {"with_api581": "true"}).json()["cost_by_api581"] > 0
    assert api(engineer).get(route, {"budget": -1}).status_code == 400

    client.post(url, {"accept": client.get(url).context["choices"]})
    assert OutageJob.objects.get().outage.tank == known


def test_the_planner_prices_a_run_with_the_sites_outage(site, engineer, pages):
    tank = scanned(engineer, site, "T-1")
    limit(engineer, site, outage_cost=400_000, discount_percent=0)
    client, url = pages(engineer), reverse("repair-plan", args=[tank.pk])
    client.post(url, {"target_years": 10, "lining": "thin", "lining_life_years": 20})
    run_jobs()
    page = client.get(url)
    assert page.context["runs"].costs[3].outage_per_year == pytest.approx(400_000 / 4)
    assert "years costs least" in page.text and "Enter them first" in page.text
