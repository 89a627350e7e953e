"""What a preview says of the tank: warnings, and the dates and fitness after the import."""

import random
from datetime import date

import pytest
from django.apps import apps
from django.urls import reverse

from apps.analysis.services.gather.tank import gather_inputs
from apps.inspections.models import Inspection
from apps.inspections.services.deliveries import trial
from apps.inspections.services.uploads import queue_import, review, start_upload
from apps.tanks.models import Repair
from apps.tanks.services import save_repair
from tests.api.client import Rest
from tests.builders import add_survey, due, run_jobs
from tests.inspections.deliveries.sending import DAY, FLOOR, SHELL, Sent, csv_file
from tests.packing import import_file

WALL = "Course,Location,Thickness (mm)|"


def row_counts():
    own = (model for model in apps.get_models() if model.__module__.startswith("apps."))
    return {model: model._base_manager.count() for model in own}


@pytest.mark.parametrize(
    ("kind", "text", "fit"),
    [("floor", FLOOR, True), ("floor", f"{FLOOR}|P4,8", False), ("thickness", SHELL, True)],
)
def test_the_preview_foretells_the_import_and_leaves_nothing(engineer, tank, kind, text, fit):
    run_jobs()
    api = Rest(engineer)
    upload = api.add("imports/", site=tank.site_id, tank=tank.pk, kind=kind, file=csv_file(text))
    path, details = f"imports/{upload['id']}/", {"inspected_on": DAY, "effectiveness": "B"}
    counts = row_counts()
    effect = api.get(f"{path}preview/", **details)["effect"]
    assert row_counts() == counts
    assert (effect["fit_before"], effect["fit_after"]) == (True, fit)
    for each in effect["dates"]:
        assert each["before_on"] == str(due(tank, each["kind"]).due_on)
    api.job(f"{path}commit/", **details)
    for each in effect["dates"]:
        row = due(tank, each["kind"])
        assert (each["after_on"], each["after_reason"]) == (str(row.due_on), row.reason)


def test_a_course_under_an_assumed_minimum_is_not_called_fit(pages, inspector, tank):
    sent = Sent(inspector, tank.site, [csv_file(f"{WALL}1,N,11.5")], tank, inspected_on=DAY)
    page = pages(inspector).get(reverse("delivery", args=[sent.id])).text
    assert "rests on assumed values" in page
    assert "stays fit for service" not in page


def test_the_page_says_that_the_tank_would_be_unfit(pages, inspector, tank):
    data = {"kind": "floor", "file": csv_file(f"{FLOOR}|P4,8")}
    page = pages(inspector).post(reverse("survey-upload", args=[tank.pk]), data, follow=True)
    assert "would no longer be fit for service" in page.text
    assert "a hole was found" in page.text


@pytest.mark.parametrize("kind", ["floor", "thickness"])
def test_a_large_file_is_tried_by_the_readings_that_matter(engineer, site, tank, kind):
    add_survey(engineer, tank, date(2012, 1, 1), [0.5] * 5)
    patch = {"plate": "P1", "repaired_on": date(2022, 6, 1), "covers_from_mm": 2}
    save_repair(engineer, Repair(component=tank.components.get(), **patch))
    draw = random.Random(1)
    sides = ("soil", "product")
    if kind == "floor":
        rows = (f"P{n % 5 + 1},{draw.choice(sides)},{3 * draw.random():.3f}" for n in range(1500))
        text = "Plate,Side,Metal loss (mm)|" + "|".join(rows)
    else:
        text = WALL + "|".join(f"{n % 3 + 1},S{n},{draw.uniform(15, 19):.2f}" for n in range(1500))
    upload = start_upload(engineer, site, kind, csv_file(text), tank)
    share = trial.share_of(upload, review(engineer, upload).plan.read)
    details = {"tank": tank, "kind": "internal", "inspected_on": date(2022, 5, 10)}
    with trial.on_trial(engineer, Inspection(**details), [share]) as tried:
        assert tried.imported_readings <= 20
        foreseen = gather_inputs(tank)
    queue_import(engineer, upload, Inspection(**details))
    run_jobs()
    real = gather_inputs(tank)
    assert (foreseen.zones, foreseen.courses) == (real.zones, real.courses)


@pytest.mark.parametrize(
    ("kind", "text", "expected"),
    [
        ("thickness", WALL + "1,N,19.3|1,S,19.0|2,N,15.5", set()),
        ("thickness", WALL + "1,N,19.4|1,S,19.2|2,N,15.6", {"same_as_before"}),
        ("thickness", WALL + "1,E,20|1,W,20|2,E,16", {"all_nominal"}),
        ("thickness", WALL + "1,N,13.4|2,N,15.5", {"sudden_loss"}),
        ("thickness", WALL + "1,N,7.6|2,N,6.1", {"sudden_loss", "far_below_nominal"}),
        ("thickness", WALL + "1,N,19.3", {"courses_unread"}),
        ("thickness", WALL + "1,N,19|2,N,15|19,N,9", {"too_many_courses", "component_added"}),
        ("floor", "Plate,Loss (mm)|P1,6.5|P2,6|P3,7.2", {"sudden_loss", "far_below_nominal"}),
    ],
)
def test_readings_are_held_against_the_tank(engineer, site, tank, kind, text, expected):
    earlier = ("floor", FLOOR) if kind == "floor" else ("thickness", SHELL)
    last = Inspection(kind="internal", inspected_on=date(2020, 5, 10))
    import_file(engineer, site, *earlier, tank, last)
    upload = start_upload(engineer, site, kind, csv_file(text), tank)
    seen = review(engineer, upload, date(2022, 5, 10))
    assert seen.plan
    assert {notice.code for notice in seen.read.warnings} == expected
