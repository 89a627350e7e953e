from datetime import date

import pytest
from django.core.exceptions import ValidationError
from django.urls import reverse

from apps.tanks.models import Component, Product, Tank
from apps.tanks.services import save_component, save_product
from tests.builders import add_survey, due, pits_mm, run_jobs
from tests.tanks.posting import courses, faults, saved, shown_values, submit, text


@pytest.fixture
def client(pages, engineer):
    return pages(engineer)


def test_tag_product_and_year_give_a_first_date(client, site):
    saved(client, "product-add", site.pk, name="Crude", eemua_group="3")
    product = site.products.get()
    saved(client, "tank-add", site.pk, tag="1.10", product=product.pk, built_on="2020-01-01")
    run_jobs()
    # EEMUA 159: crude oil in a temperate climate, 8 years.
    assert due(Tank.objects.get(tag="1.10")).due_on == date(2028, 1, 1)


@pytest.mark.parametrize(
    ("change", "field"),
    [
        ({"tag": "t-1"}, "tag"),
        ({"diameter_m": "nan"}, "diameter_m"),
        ({"built_on": "2999-01-01"}, "built_on"),
        ({"height_m": 10, "fill_height_m": 11}, "__all__"),
        ({"basis_override": "risk"}, "basis_reason"),
        ({"nominal_mm": 800}, "nominal_mm"),
    ],
)
def test_a_bad_tank_is_refused_whole(client, tank, change, field):
    values = {"tag": "T-2", "product": tank.product_id, "built_on": "2020-01-01"} | change
    assert field in faults(submit(client, "tank-add", tank.site_id, values=values))
    assert Tank.objects.count() == Component.objects.count() == 1


@pytest.mark.parametrize(
    ("route", "field"),
    [
        ("tank-edit", "diameter_m"),
        ("product-edit", "density_kg_m3"),
        ("component-edit", "plate_count"),
    ],
)
def test_the_second_of_two_editors_is_stopped(client, tank, route, field):
    record = {"tank-edit": tank, "product-edit": tank.product}.get(route, tank.components.get())
    first, second = (800, 900) if route == "product-edit" else (50, 60)
    url = reverse(route, args=[record.pk])
    opened = shown_values(client.get(url).context["form"])
    assert client.post(url, opened | {field: first}).status_code == 302
    assert "Someone changed" in faults(client.post(url, opened | {field: second}))["__all__"]
    record.refresh_from_db()
    assert getattr(record, field) == first


def test_a_change_of_product_is_dated_kept_and_shown(client, engineer, tank):
    add_survey(engineer, tank, date(2020, 1, 1), pits_mm(2))
    slops = save_product(engineer, Product(site=tank.site, name="Slops", eemua_group="1"))
    early = submit(client, "product-change", tank.pk, product=slops.pk, changed_on="1999-01-01")
    assert "changed_on" in faults(early)
    assert Tank.objects.get().product.name == "Diesel"

    saved(client, "product-change", tank.pk, product=slops.pk, changed_on="2022-03-04")
    run_jobs()
    assert "4 Mar 2022</dt><dd>Diesel → Slops" in text(client, "tank-details", tank.pk)
    page = text(client, "assessment", due(tank).assessment_id)
    assert "Since 4 Mar 2022" in page
    assert "may not hold in the new one" in page


def test_a_replaced_floor_starts_its_own_age_and_removal_undoes_it(client, engineer, tank):
    add_survey(engineer, tank, date(2010, 1, 1), pits_mm(3))
    old = tank.components.get()
    before = due(tank).due_on
    early = submit(client, "component-replace", old.pk, in_service_on="2009-01-01")
    assert "readings" in faults(early)["in_service_on"]

    saved(client, "component-replace", old.pk, in_service_on="2024-01-01", nominal_mm=10)
    run_jobs()
    new = tank.components.in_service().get()
    assert (new.nominal_mm, old.floor_readings.count()) == (10, 40)
    assert due(tank).assessment.result.dues[-1].counted_from == date(2024, 1, 1)
    assert "history" in faults(submit(client, "component-remove", old.pk))["__all__"]

    saved(client, "component-remove", new.pk)
    run_jobs()
    assert (tank.components.in_service().get(), due(tank).due_on) == (old, before)


def test_the_next_course_is_offered_like_the_one_below(client, tank):
    saved(client, "component-add", tank.pk, "course", height_m=2, material="A36")
    saved(client, "component-add", tank.pk, "course")
    stored = tank.components.filter(kind="course").values_list("number", "height_m", "material")
    assert list(stored) == [(1, 2, "A36"), (2, 2, "A36")]
    assert faults(submit(client, "component-add", tank.pk, "course", number=2))


@pytest.mark.parametrize("field", ["material", "joint"])
def test_the_model_refuses_an_unlisted_steel_or_joint(engineer, tank, field):
    course = Component(tank=tank, kind="course", number=1, in_service_on=tank.built_on)
    setattr(course, field, "A-36")
    with pytest.raises(ValidationError, match=field):
        save_component(engineer, course)


def test_all_courses_at_once(client, tank):
    values = courses(14, 12, 10, height_m=4) | {"course3-height_m": 6, "roof0-nominal_mm": 5}
    saved(client, "shell-edit", tank.pk, values=values)
    stored = tank.components.filter(kind="course").values_list("nominal_mm", "height_m", "material")
    assert list(stored) == [(14, 4, "A36"), (12, 4, "A36"), (10, 6, "A36")]
    assert tank.components.get(kind="roof").nominal_mm == 5

    saved(client, "shell-edit", tank.pk, values={"course2-nominal_mm": 13, "material": "A7"})
    stored = tank.components.filter(kind="course").values_list("nominal_mm", "revision", "material")
    assert list(stored) == [(14, 1, "A36"), (13, 2, "A36"), (10, 1, "A36")]


@pytest.mark.parametrize(
    ("values", "field", "words"),
    [
        (courses(14, "", 10), "__all__", "Course 2 is missing"),
        (courses(14, 12, height_m=8), "__all__", "add up to 16.00 m"),
        (courses(14, 1200), "course2-nominal_mm", "from 1 mm to 100 mm"),
        (courses(14) | {"course1-minimum_mm": 15}, "course1-minimum_mm", "less than the nominal"),
        ({}, "__all__", "at least one"),
    ],
)
def test_a_bad_shell_saves_no_course(client, tank, values, field, words):
    assert words in faults(submit(client, "shell-edit", tank.pk, values=values))[field]
    assert tank.components.count() == 1


def test_two_people_who_enter_the_shell_at_once(client, tank):
    url = reverse("shell-edit", args=[tank.pk])
    opened = shown_values(client.get(url).context["form"])
    client.post(url, opened | courses(14, 12))
    assert "Someone changed" in faults(client.post(url, opened | courses(9)))["__all__"]
    assert [part.nominal_mm for part in tank.components.filter(kind="course")] == [14, 12]


@pytest.mark.parametrize("route", ["tank-edit", "product-change", "shell-edit"])
def test_only_an_engineer_of_the_site_edits(pages, inspector, outsider, tank, route):
    url = reverse(route, args=[tank.pk])
    assert [pages(user).post(url).status_code for user in (inspector, outsider)] == [403, 404]
