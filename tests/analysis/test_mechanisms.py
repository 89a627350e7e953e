"""The engineer confirms a tank's damage mechanisms."""

from datetime import date

import pytest
from django.urls import reverse

from apps.analysis.models import MechanismReview, TankState
from apps.analysis.services.mechanisms import TankMechanisms, confirm_mechanisms
from apps.evidence.pack.snapshot import Snapshot
from apps.evidence.reports.facts import REPORTED_KINDS, TankFacts
from apps.evidence.reports.mechanisms import tank_rows
from apps.tanks.models import Component, Product
from apps.tanks.services import save_product, save_shell, save_tank
from tests.api.client import Rest
from tests.approving import approve, inspect
from tests.builders import add_tank, due, run_jobs
from tests.tanks.posting import faults, saved, submit, text


def product(actor, site, entry):
    return save_product(actor, Product(site=site, name=entry, library_entry=entry))


@pytest.fixture
def acid_tank(site, engineer):
    tank = add_tank(engineer, site, product=product(engineer, site, "sulphuric_acid_98"))
    inspect(engineer, tank, date(2020, 6, 1), least_mm=7.8)
    run_jobs()
    return tank


def test_confirming_the_proposal_leaves_an_approval_alone(pages, engineer, manager, tank):
    approve(engineer, manager, tank)
    assessments = tank.assessments.count()
    saved(pages(engineer), "tank-mechanisms", tank.pk)
    assert TankState.objects.get(tank=tank).standing == "approved"
    run_jobs()
    assert (tank.assessments.count(), TankMechanisms.of(tank).state) == (assessments, "confirmed")


def test_the_page_and_the_assessment_list_the_same(engineer, site):
    tank = add_tank(engineer, site, built_on=date(1950, 1, 1))
    course = Component(kind="course", number=1, nominal_mm=18, in_service_on=tank.built_on)
    save_shell(engineer, tank, [course])
    run_jobs()
    listed = TankMechanisms.of(tank).listed
    assert listed == tank.assessments.first().result.mechanisms
    assert "brittle_fracture" in {each.mechanism for each in listed}


def test_a_drop_needs_a_reason_and_changes_the_scope(pages, engineer, auditor, tank):
    client = pages(engineer)
    refused = submit(client, "tank-mechanisms", tank.pk, microbial=False)
    assert list(faults(refused)) == ["microbial_reason"]
    why = "Dosed with <biocide>"
    changes = {"microbial": False, "microbial_reason": why, "ethanol_cracking": True}
    saved(client, "tank-mechanisms", tank.pk, **changes)
    run_jobs()
    assert "Ethanol" in due(tank).scope
    assert "Microbial" not in due(tank).scope
    assert "Dosed with &lt;biocide&gt;" in text(pages(auditor), "tank-mechanisms", tank.pk)
    outage = client.get(reverse("tank-outage", args=[tank.pk]), follow=True).content.decode()
    assert "magnetic particle" in outage
    assert "says nothing about cracks" in outage


def test_a_reason_lifts_the_acid_interval_once_approved(engineer, manager, acid_tank):
    approve(engineer, manager, acid_tank)
    assert due(acid_tank).due_on == date(2023, 6, 1)  # EEMUA 159, group 1: 3 years
    reason = "Anodic protection, and yearly scans"
    Rest(engineer).add("mechanism-reviews/", tank=acid_tank.pk, acid_interval_reason=reason)
    run_jobs()
    assert due(acid_tank).due_on == date(2023, 6, 1)
    approve(engineer, manager, acid_tank)
    assert due(acid_tank).due_on > date(2023, 6, 1)


def test_reasons_lapse_with_the_product(engineer, site, acid_tank):
    confirm_mechanisms(engineer, acid_tank, ["microbial"], {"settlement": "On piles"}, "Protected")
    acid_tank.product = product(engineer, site, "other_acid")
    save_tank(engineer, acid_tank)
    run_jobs()
    assert due(acid_tank).due_on == date(2023, 6, 1)
    shown = Rest(engineer).get(f"tanks/{acid_tank.pk}/mechanisms/")
    statuses = {each["mechanism"]: each["status"] for each in shown["mechanisms"]}
    assert (shown["state"], statuses["settlement"]) == ("changed", "proposed")
    assert statuses["microbial"] == "added"


@pytest.mark.parametrize(
    "content",
    [
        {"added": ["rust"]},
        {"dropped": {"microbial": " "}},
        {"dropped": {"ethanol_cracking": "Not proposed"}},
        {"acid_interval_reason": "It is diesel"},
    ],
)
def test_choices_that_make_no_sense_are_refused(engineer, tank, content):
    Rest(engineer).refusal(400, "post", "mechanism-reviews/", {"tank": tank.pk, **content})
    assert not MechanismReview.objects.exists()


def test_many_are_confirmed_at_once_but_only_as_they_were_seen(pages, engineer, site, tank):
    client = pages(engineer)
    other = add_tank(engineer, site, "T-2")
    confirm_mechanisms(engineer, other, dropped={"settlement": "On piles"})
    other.lining = "thin"
    save_tank(engineer, other)
    assert "Now proposed: Lining failure" in text(client, "tank-mechanisms", other.pk)
    assert "T-1" not in text(client, "mechanisms", site.pk, state="changed")
    url = reverse("mechanisms", args=[site.pk])
    stale = [TankMechanisms.of(each).stamp for each in (tank, other)]
    other.roof_type = "floating"
    save_tank(engineer, other)
    client.post(url, {"seen": stale})
    assert TankMechanisms.of(tank).state == "proposed"
    client.post(url, {"seen": [TankMechanisms.of(each).stamp for each in (tank, other)]})
    assert {TankMechanisms.of(each).state for each in (tank, other)} == {"confirmed"}
    assert MechanismReview.objects.get(tank=other).dropped == {"settlement": "On piles"}
    assert text(client, "mechanisms", site.pk, export="csv").count("Confirmed") == 2


def test_a_report_reads_the_list_from_its_snapshot(engineer, site, tank):
    def row(snapshot):
        return next(tank_rows(TankFacts(snapshot, next(snapshot.batches(REPORTED_KINDS))[0])))

    run_jobs()
    before = Snapshot(site, date.max)
    confirm_mechanisms(engineer, tank, dropped={"microbial": "Dosed"})
    run_jobs()
    names, changes, confirmed = row(before)
    assert ("Microbial" in names.text, changes, confirmed.text) == (True, "", "Not confirmed")
    names, changes, confirmed = row(Snapshot(site, date.max))
    assert ("Microbial" in names.text, confirmed.note) == (False, "engineer")
    assert changes == "Dropped: Microbial corrosion (Dosed)"
