from datetime import date

import pytest
from django.core.exceptions import ValidationError
from django.urls import reverse
from django.utils import timezone

from apps.inspections.checklist_items import ITEMS, SECTIONS, items_for
from apps.inspections.models import Inspection, InspectionKind
from apps.inspections.services.checklists import Answer, checklist_of, items_of, record_round
from apps.tanks.models import Tank
from tests.builders import due, run_jobs

DAY = date(2020, 5, 1)
ACCESSORIES = {"rim_seal", "roof_drain", "vents"}


def keys(kind, **facts):
    return {item.key for item in items_for(Tank(**facts), kind)}


@pytest.mark.parametrize(
    ("roof", "fitted"),
    [
        ("fixed", {"vents"}),
        ("floating", {"rim_seal", "roof_drain"}),
        ("internal_floating", {"rim_seal", "vents"}),
        ("open", set()),
        ("", ACCESSORIES),
    ],
)
def test_accessories_follow_the_roof(roof, fitted):
    for kind in ("routine", "external_visual", "internal"):
        assert keys(kind, roof_type=roof) & ACCESSORIES == fitted


def test_every_kind_has_items_and_a_coil_adds_one():
    assert len(ITEMS) == sum(len(items) for _title, items in SECTIONS)
    assert all(keys(kind, roof_type="open") for kind in InspectionKind.values)
    assert keys("internal", steam_coil=True) - keys("internal") == {"coil"}


def test_a_failed_item_needs_words_and_becomes_one_finding(pages, tank, inspector):
    client, url = pages(inspector), reverse("round-add", args=[tank.pk])
    form = {"inspected_on": DAY, "rest_in_order": "", "vents": "failed", "dike": "failed"}
    form |= {"dike_note": "Breached", "dike_severity": "critical"}
    assert "Say what is wrong" in client.post(url, form).text
    assert not tank.inspections.exists()
    assert not tank.findings.exists()

    client.post(url, {**form, "vents": "not_checked"})
    finding = tank.findings.get()
    assert (finding.location, finding.severity, finding.found_on) == ("Bund", "critical", DAY)
    assert finding.inspection.checklist.answers["vents"] == {"verdict": "not_checked"}

    # The next round neither passes the known defect nor raises it twice.
    later = record_round(inspector, tank, date(2020, 6, 1), {}, rest_in_order=True)
    assert later.checklist.answers["dike"] == {"verdict": "failed", "finding": finding.pk}
    earlier = record_round(inspector, tank, date(2020, 4, 1), {}, rest_in_order=True)
    assert earlier.checklist.answers["dike"] == {"verdict": "in_order"}

    edit = reverse("checklist", args=[finding.inspection_id])
    assert "Someone changed" in client.post(edit, {**form, "vents": "", "seen_revision": 0}).text
    assert client.post(edit, {"dike": "failed"}).status_code == 302
    assert client.post(edit, {"dike": "in_order"}).status_code == 302
    assert list(tank.findings.open()) == [finding]


@pytest.mark.parametrize(
    "answers",
    [{}, {"dike": Answer("not_checked")}, {"coil": Answer("in_order")}, {"dike": Answer("fine")}],
)
def test_an_empty_or_strange_round_is_not_recorded(tank, inspector, answers):
    with pytest.raises(ValidationError):
        record_round(inspector, tank, DAY, answers)
    assert not tank.inspections.exists()


def test_answers_outlive_a_change_of_roof(tank, inspector):
    inspection = record_round(inspector, tank, DAY, {"rim_seal": Answer("in_order")})
    Tank.objects.update(roof_type="fixed")
    inspection = Inspection.objects.get(pk=inspection.pk)
    assert {item.key for item in items_of(checklist_of(inspection))} & ACCESSORIES == {
        "rim_seal",
        "vents",
    }


@pytest.mark.browser
def test_a_round_takes_two_clicks_on_a_tablet(browse, tank, inspector):
    page = browse(inspector, reverse("inspections", args=[tank.pk]))
    page.set_viewport_size({"width": 768, "height": 1024})
    page.get_by_role("link", name="Record a routine round").click()
    assert page.evaluate("document.documentElement.scrollWidth") <= 768
    page.get_by_role("button", name="Save with the rest satisfactory").click()
    page.get_by_text("The round is recorded.").wait_for()
    run_jobs()
    assert due(tank, "routine").due_on > timezone.localdate()

    page.get_by_role("link", name="Fill it in").click()
    dike = page.get_by_role("group", name="Bund")
    assert dike.get_by_label("What is wrong").is_hidden()
    dike.get_by_label("Defect", exact=True).check()
    dike.get_by_label("What is wrong").fill("Drain left open")
    dike.get_by_label("What is wrong").press("Enter")
    page.get_by_role("link", name="Bund: Drain left open").wait_for()
