import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.urls import reverse

from apps.domino.models import ExplosionSource, FragmentSource, TankExposure
from apps.domino.plan import Spot, drawing
from apps.domino.wording import frequency
from apps.sites.models import Site
from tests.builders import add_tank, run_jobs
from tests.domino.builders import CLOUD, DRUM, add_drum, assess, change, place

SCATTER = {"overpressure_cov": 0.17, "duration_cov": 0.17, "speed_cov": 0.2, "size_cov": 0.1}


def text(client, route, pk):
    response = client.get(reverse(route, args=[pk]))
    assert response.status_code == 200
    return response.content.decode()


def test_empty_pages_say_what_to_do(pages, engineer, site, tank):
    client = pages(engineer)
    assert "No source is recorded" in text(client, "domino", site.pk)
    assert "Not assessed" in text(client, "tank-domino", tank.pk)
    assert "Add the explosions" in text(client, "explosions", site.pk)
    assert "Add what a bursting" in text(client, "fragments", site.pk)
    assert "1.25" in text(client, "domino-settings", site.pk)
    client.post(reverse("tank-domino-assess", args=[tank.pk]))
    run_jobs()
    assert "It needs its shell courses." in text(client, "tank-domino", tank.pk)
    assert "Needs its shell courses." in text(client, "domino", site.pk)


@pytest.mark.parametrize(
    ("route", "model", "values"),
    [("explosion", ExplosionSource, CLOUD), ("fragment", FragmentSource, DRUM | {"wall_mm": 0.4})],
)
def test_add_edit_and_remove_in_feet(pages, engineer, site, route, model, values):
    Site.objects.update(units="us")
    client, values = pages(engineer), values | SCATTER | {"east_m": 1000}
    add = reverse(f"{route}-add", args=[site.pk])
    assert client.post(add, values | {"frequency_per_year": "", "north_m": "x"}).status_code == 200
    assert client.post(add, values).status_code == 302
    source = model.objects.get()
    assert source.east_m == 304.8
    client.post(reverse(f"{route}-edit", args=[source.pk]), values | {"name": "<b>New</b>"})
    for page in (f"{route}s", "domino"):
        assert "&lt;b&gt;New" in text(client, page, site.pk)
    client.post(reverse(f"{route}-remove", args=[source.pk]))
    assert not model.objects.exists()
    assert site.changes.filter(model=model._meta.label_lower).count() == 3


def test_a_grid_reference_keeps_its_digits(pages, engineer, tank):
    client, fill = pages(engineer), {"fill_low_percent": 0, "fill_high_percent": 90}
    url = reverse("tank-exposure", args=[tank.pk])
    client.post(url, {"east_m": 512345.5, "north_m": 5123456.7, **fill})
    assert TankExposure.objects.get().position == (512345.5, 5123456.7)
    assert 'value="5123456.7"' in text(client, "tank-exposure", tank.pk)


def test_a_result_on_the_pages_and_in_the_api(
    exposed, pages, api, engineer, auditor, outsider, site
):
    drum = add_drum(engineer, site)
    start = f"/api/v1/sites/{site.pk}/assess-domino/"
    assert [api(user).post(start).status_code for user in (auditor, outsider)] == [403, 404]
    job = api(engineer).post(start).json()
    run_jobs()
    reader, client = api(auditor), pages(auditor)
    (row,) = reader.get(reader.get(f"/api/v1/jobs/{job['id']}/").json()["result_url"]).json()[
        "results"
    ]
    detail = reader.get(f"/api/v1/domino-results/{row['id']}/").json()
    assert detail["result"]["states"][-1]["damage_per_year"] == row["forecast_per_year"] > 0
    assert not row["stale"]

    page, figure = text(client, "tank-domino", exposed.pk), frequency(row["forecast_per_year"])
    for words in (figure, "Perforation", "20 kPa rule", "Probit", "Sobol", "not always a release"):
        assert words in page
    assert page.count('class="chart"') == 4
    assert f"T-1: {figure}" in text(client, "domino", site.pk)
    url = reverse("domino", args=[site.pk])
    assert (
        str(row["forecast_per_year"])
        in client.get(f"{url}?export=csv&sort=-built").getvalue().decode()
    )

    change(engineer, drum, speed_m_s=90.0)
    assert reader.get("/api/v1/domino-results/").json()["results"][0]["stale"]
    assert "Out of date" in text(client, "tank-domino", exposed.pk)
    assert "T-1: out of date" in client.get(f"{url}?standing=stale").content.decode()

    for route in ("explosion-sources", "fragment-sources", "tank-exposures", "domino-results"):
        found = [api(user).get(f"/api/v1/{route}/?site={site.pk}") for user in (auditor, outsider)]
        assert [len(each.json()["results"]) for each in found] == [1, 0]
    reads = {"domino": site.pk, "explosions": site.pk, "domino-assessment": row["id"]}
    writes = {"explosion-add": site.pk, "fragment-edit": drum.pk, "fragment-remove": drum.pk}
    writes |= {"tank-exposure": exposed.pk, "domino-settings-edit": site.pk}
    writes |= {"domino-assess": site.pk, "tank-domino-assess": exposed.pk}
    for route, pk in (reads | writes).items():
        url = reverse(route, args=[pk])
        assert pages(outsider).post(url).status_code == 404
        assert client.post(url).status_code == (403 if route in writes else 200)


def test_the_site_page_makes_no_query_for_each_tank(result, pages, engineer, site):
    client = pages(engineer)

    def queries():
        with CaptureQueriesContext(connection) as made:
            text(client, "domino", site.pk)
        assert not any("result_json" in query["sql"] for query in made)
        return len(made)

    few = queries()
    for n in range(2, 5):
        place(engineer, add_tank(engineer, site, f"T-{n}"), 50.0 * n)
    assess(engineer, result.tank)
    add_tank(engineer, site, "T-5")
    assert queries() == few


def test_the_plan_is_to_scale_with_north_up():
    spots = [Spot(1, "A", (0, 0), 20, 9.96e-5), Spot(2, "B", (460, 100), 20, None)]
    plan = drawing(spots, [], "metric")
    a, b = plan["tanks"]
    assert (b["x"] - a["x"], a["y"] - b["y"], a["r"]) == (920, 200, 20)
    assert (plan["bar_px"], plan["bar_text"]) == (100, "50 m")
    assert [(s.level.key, s.figure) for s in spots] == [
        ("high", "1.0e-4"),
        ("unknown", "not assessed"),
    ]


def test_no_failed_sample_never_reads_as_zero():
    assert frequency(0, 3e-7) == "below 3.0e-7"
