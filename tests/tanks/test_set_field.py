"""Setting a field on the tanks selected in the list."""

from datetime import date

import pytest
from django.urls import reverse

from apps.analysis.services.log_check import check_site
from apps.sites.models import Site
from apps.tanks.forms.many import settable_fields
from apps.tanks.models import Component, Product
from apps.tanks.services import save_product, save_shell
from tests.api.client import Rest
from tests.approving import edit
from tests.builders import add_tank, run_jobs
from tests.tanks.posting import faults


@pytest.fixture
def tanks(engineer, site):
    """Three of 14 m with five courses. The last is 12 m high and stands on clay."""
    own = [{}, {}, {"soil": "clay", "height_m": 12.0, "fill_height_m": 11.0}]
    made = [add_tank(engineer, site, f"T-{n}", **facts) for n, facts in enumerate(own, 1)]
    for tank in made:
        courses = [
            Component(kind="course", number=number, nominal_mm=12, in_service_on=tank.built_on)
            for number in range(1, 6)
        ]
        save_shell(engineer, tank, courses)
    return made


@pytest.fixture
def post(pages, engineer, site, tanks):
    client = pages(engineer)

    def send(field, query="", **values):
        chosen = {} if "all" in values else {"tank": [tank.pk for tank in tanks]}
        url = reverse("tanks-set", args=[site.pk]) + query
        return client.post(url, {"field": field, **chosen, **values})

    return send


def confirmed(post, field, **values):
    seen = post(field, step="review", **values).context["preview"].sha256
    return post(field, step="confirm", seen=seen, **values)


def test_a_change_is_shown_and_then_saved_and_logged(post, site, tanks):
    run_jobs()
    logged = site.changes.count()
    review = post("tank.soil", step="review", soil="clay")
    shown = [(row["tank"].tag, row["old"], row["new"]) for row in review.context["rows"]]
    assert shown == [("T-1", "Silt", "Clay"), ("T-2", "Silt", "Clay")]
    assert site.changes.count() == logged

    assert confirmed(post, "tank.soil", soil="clay").status_code == 302
    assert set(site.tanks.values_list("soil", flat=True)) == {"clay"}
    assert site.changes.count() == logged + 2
    assert [tank.state.stale for tank in site.tanks.all()] == [True, True, False]


def test_every_field_offered_has_a_form(post):
    for _title, choices in settable_fields():
        for value, _label in choices:
            assert value.split(".")[1] in post(value).context["form"].fields


def test_all_that_match_the_filter(post, site):
    page = post("tank.steam_coil", query="?q=T-2", all="on")
    assert [tank.tag for tank in page.context["tanks"]] == ["T-2"]
    assert "steam_coil" in faults(post("tank.steam_coil", step="review", steam_coil=""))
    assert post("tank.steam_coil", query="?when=never", all="on").status_code == 302


def test_one_tank_that_cannot_take_it_stops_all(post, site):
    logged = site.changes.count()
    refused = post("tank.fill_height_m", step="confirm", seen="any", fill_height_m=13)
    assert faults(refused) == {"__all__": "T-3: The fill height is above the top of the shell."}
    refused = post("course.height_m", step="review", height_m=2.8)
    assert faults(refused)["__all__"].startswith("T-3: The courses add up to 14.00")
    refused = post("course.minimum_mm", step="review", minimum_mm=13, course=2)
    assert faults(refused)["__all__"].startswith("T-1, Shell course 2: Own required thickness:")
    assert site.changes.count() == logged


def test_what_was_not_reviewed_is_not_saved(post, engineer, site, tanks):
    seen = post("tank.soil", step="review", soil="gravel").context["preview"].sha256
    assert faults(post("tank.soil", step="confirm", seen=seen, soil="clay"))
    edit(engineer, tanks[0], soil="fine_sand")
    assert faults(post("tank.soil", step="confirm", seen=seen, soil="gravel"))
    assert not site.tanks.filter(soil="gravel").exists()


def test_courses_are_set_in_the_sites_units(post, site, tanks):
    run_jobs()
    Site.objects.update(units="us")
    confirmed(post, "course.height_m", height_m=8, course=1)
    confirmed(post, "course.height_m", height_m=6, only_unknown="on")
    Site.objects.update(units="metric")
    heights_m = tanks[0].components.filter(kind="course").values_list("height_m", flat=True)
    assert list(heights_m) == pytest.approx([2.4384, *[1.8288] * 4])
    assert all(tank.state.stale for tank in site.tanks.all())
    assert check_site(site).passed


def test_a_change_of_product_is_dated(post, engineer, site, tanks):
    jet = save_product(engineer, Product(site=site, name="Jet"))
    confirmed(post, "tank.product", product=jet.pk, changed_on="2020-03-01")
    assert {tank.product_changes.get().changed_on for tank in tanks} == {date(2020, 3, 1)}


def test_over_the_api(engineer, outsider, site, tanks):
    rest, path = Rest(engineer), f"sites/{site.pk}/set-fields/"
    ids = [tank.pk for tank in tanks]
    asked = {"tanks": ids, "part": "course", "values": {"material": "S275"}}
    assert len(rest.act(path, **asked, dry_run=True)["changes"]) == 15
    assert not Component.objects.filter(material="S275").exists()
    first = rest.act(path, **asked)["changes"][0]
    assert (first["tank"], first["old"], first["new"]) == (ids[0], "", "S275")
    assert Component.objects.filter(material="S275").count() == 15

    other = add_tank(outsider, Site.objects.get(name="Elsewhere"))
    for field, sent in {
        "tag": {"tanks": ids, "values": {"tag": "T-9"}},
        "soil": {"tanks": ids, "values": {"soil": "cheese"}},
        "tanks": {"tanks": [*ids, other.pk], "values": {"soil": "clay"}},
        "values": {"tanks": ids, "values": {}},
    }.items():
        assert rest.refusal(400, "post", path, sent)["field"] == field


@pytest.mark.browser
def test_a_range_is_ticked_in_the_browser(engineer, site, tanks, browse):
    run_jobs()
    page = browse(engineer, reverse("tanks", args=[site.pk]))
    assert page.get_by_role("button", name="Set a value").is_disabled()
    page.get_by_label("Select T-1").click()
    page.get_by_label("Select T-3").click(modifiers=["Shift"])
    assert page.inner_text("[data-selected]") == "Selected: 3"
    page.select_option("[name=field]", "tank.pad")
    page.get_by_role("button", name="Set a value").click()
    page.select_option("[name=pad]", "oil_sand")
    page.get_by_role("button", name="Review the changes").click()
    page.get_by_role("button", name="Save these changes").click()
    page.get_by_text("3 tanks were changed.").wait_for()
