"""Each open question is asked once for the site."""

from datetime import date

import pytest
from django.urls import reverse

from apps.analysis.completion.questions import questions_of
from apps.analysis.completion.ranking import dates_needing_data, open_questions
from apps.analysis.completion.records import site_records
from apps.analysis.open_facts import FACTS
from apps.analysis.services.log_check import check_site
from apps.inspections.models import Inspection
from apps.tanks.models import Component, Product
from tests.api.client import Rest
from tests.approving import edit
from tests.builders import add_tank, due, run_jobs
from tests.packing import import_file
from tests.tanks.posting import text

COURSES = ",".join(f"course {number} nominal (mm)" for number in range(1, 5))
REGISTER = (
    "tag,product,year built,diameter (m),height (m),floor nominal (mm),last internal inspection,"
    f"floor least (mm),{COURSES}"
    "|T-1,Diesel,2000,20,10,8,2018-06-01,7,12,10,8,7"
    "|T-2,Diesel,2000,20,10,8,2018-06-01,7,12,10,8,7"
    "|T-10,Diesel,2000,20,7,8,2018-06-01,7,12,10,8,7"
)


@pytest.fixture
def tanks(engineer, site):
    import_file(engineer, site, "register", REGISTER)
    return list(site.tanks.all())


@pytest.fixture
def answer(pages, engineer, site):
    client = pages(engineer)
    return lambda values: client.post(reverse("complete-data", args=[site.pk]), values, follow=True)


def keys(site):
    return [asked.key for asked in open_questions(site)]


def test_questions_are_ranked_by_the_dates_that_wait(pages, auditor, site, tanks):
    asked = open_questions(site)
    counts = [one.date_count for one in asked]
    assert counts == sorted(counts, reverse=True)
    by_key = {one.key: one for one in asked}
    assert len(by_key) == len(asked)
    assert by_key["effectiveness_internal"].date_count >= 3
    assert by_key["soil"].date_count == 0
    assert [each.tank.tag for each in by_key["pad"].tanks] == ["T-1", "T-2", "T-10"]
    assert {question.fact for question in questions_of(site_records(site))} <= FACTS.keys()

    page = text(pages(auditor), "complete-data", site.pk)
    assert "scan 50 % of the floor" in page and "takes the estimated rate" in page
    assert "Save the answers" not in page


def test_answers_fill_only_what_is_unknown(answer, engineer, site, tanks):
    one, two, ten = tanks
    edit(engineer, one, pad="native_soil")
    edit(engineer, two.inspections.get(), effectiveness="D")
    cautious_on, measured_on = due(one).due_on, due(one).measured_due_on
    page = answer(
        {
            "effectiveness_internal-effectiveness": "B",
            "pad-pad": "oil_sand",
            f"pad-{ten.pk}-pad": "construction_sand",
            "soil-soil": "clay",
            f"soil-{two.pk}-open": "on",
            "groundwater_depth-groundwater_depth_m": "0",
            "groundwater_depth-once": "on",
        }
    )
    assert page.context["assessing"] == 3
    assert list(site.tanks.values_list("pad", "soil", "groundwater_depth_m")) == [
        ("native_soil", "clay", 0),
        ("oil_sand", "", 0),
        ("construction_sand", "clay", 0),
    ]
    assert [tank.inspections.get().effectiveness for tank in tanks] == ["B", "D", "B"]
    assert {"pad", "effectiveness_internal", "groundwater_depth"}.isdisjoint(keys(site))
    assert "soil" in keys(site)
    run_jobs()
    assert cautious_on < due(one).due_on <= measured_on
    assert check_site(site).passed

    new = add_tank(engineer, site, "T-11", soil="", groundwater_depth_m=None)
    assert (new.pad, new.soil, new.groundwater_depth_m) == ("oil_sand", "clay", None)


def test_a_plate_width_passes_over_a_shell_that_it_does_not_fit(answer, site, tanks):
    page = answer({"course_heights-plate_width_m": "2.6"})
    assert "Left open for T-10: 4 courses of 2.60" in page.content.decode()
    answer({"course_heights-equal_courses": "on"})
    heights_m = [
        list(tank.components.filter(kind="course").values_list("height_m", flat=True))
        for tank in tanks
    ]
    assert heights_m == [[2.6, 2.6, 2.6, 2.2], [2.6, 2.6, 2.6, 2.2], [1.75] * 4]
    assert (site.tank_defaults.equal_courses, site.tank_defaults.plate_width_m) == (True, None)


def test_one_bad_answer_saves_none(answer, site, tanks):
    logged = site.changes.count()
    for bad in (
        {"leak_detection-detectable_loss_m3": "20"},
        {"groundwater_depth-groundwater_depth_m": "-1"},
        {f"course_heights-{tanks[2].pk}-plate_width_m": "3"},
    ):
        assert "Nothing was saved" in answer({"pad-pad": "oil_sand", **bad}).content.decode()
    assert "Answer at least one" in answer({}).content.decode()
    assert site.changes.count() == logged


def test_tanks_of_another_sort_are_asked_apart(answer, engineer, site, tanks):
    edit(engineer, tanks[0], steam_coil=True, welded=False)
    answer({"temperature-temperature_c": "15", "joints-joint": "unknown//butt"})
    assert list(site.tanks.values_list("temperature_c", flat=True)) == [None, 15, 15]
    assert not Component.objects.filter(tank=tanks[0]).exclude(joint="").exists()
    assert {"temperature_heated", "joints_riveted"} <= set(keys(site))


def test_over_the_api(engineer, site, tanks):
    rest, path = Rest(engineer), f"sites/{site.pk}/questions/"
    listed = rest.get(path)
    assert listed["dates_needing_data"] == dates_needing_data(site) > 0
    by_key = {one["question"]: one for one in listed["questions"]}
    assert by_key["release_barrier"]["takes"][0]["choices"] == [True, False]

    differs = [{"tank": tanks[0].pk, "values": {"effectiveness": "C"}}]
    answers = [
        {"question": "effectiveness_internal", "values": {"effectiveness": "B"}, "tanks": differs},
        {"question": "release_barrier", "values": {"release_barrier": False}},
    ]
    assert rest.act(path, answers=answers)["record_count"] == 6
    graded = Inspection.objects.filter(inspected_on=date(2018, 6, 1)).order_by("tank")
    assert [one.effectiveness for one in graded] == ["C", "B", "B"]
    assert set(site.tanks.values_list("release_barrier", flat=True)) == {False}
    assert rest.get(f"sites/{site.pk}/assessment-queue/") == {"waiting": 3}

    for field, bad in {
        "answers.0.question": {"question": "colour"},
        "answers.0.values.pad": {"question": "pad", "values": {"pad": "cheese"}},
        "answers.0.values.soil": {"question": "pad", "values": {"soil": "clay"}},
        "answers.0.tanks.0.tank": {"question": "pad", "tanks": [{"tank": 999, "values": {}}]},
    }.items():
        assert rest.refusal(400, "post", path, {"answers": [bad]})["field"] == field


def test_the_librarys_values_are_confirmed_once(answer, site, tanks):
    before = Product.objects.get()
    assert {"density", "service_group"} <= set(keys(site))
    answer({"density-confirmed": "on", "service_group-confirmed": "on"})
    after = Product.objects.get()
    assert set(before.assumed_fields) - set(after.assumed_fields) == {
        "density_kg_m3",
        "eemua_group",
    }
    assert (after.density_kg_m3, after.eemua_group) == (before.density_kg_m3, before.eemua_group)
    run_jobs()
    assert not [key for key in keys(site) if "density" in key or "service_group" in key]


@pytest.mark.slow
def test_past_the_limit_the_question_stays_open(answer, site, tanks, monkeypatch):
    monkeypatch.setattr("apps.analysis.completion.answers.MAX_SELECTED", 2)
    page = answer({"soil-soil": "clay", f"soil-{tanks[2].pk}-soil": "silt"})
    assert "Answer again for the other 1." in page.content.decode()
    assert list(site.tanks.values_list("soil", flat=True)) == ["clay", "", "silt"]
