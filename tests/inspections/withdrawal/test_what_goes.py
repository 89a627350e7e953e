"""What goes with a withdrawn import, what stays and why, and when an undoing is refused."""

from datetime import date

import pytest
from django.core.exceptions import ValidationError
from django.urls import reverse

from apps.analysis.services.log_check import check_site
from apps.evidence.services.sources import files_behind
from apps.inspections.models import Finding, PlateLayout
from apps.inspections.services.findings import save_finding
from apps.inspections.services.withdrawal.actions import reinstate, withdraw
from apps.tanks.models import Component, Repair
from apps.tanks.services import remove_component, save_component, save_repair
from rbi_site import verify
from tests.api.client import Rest
from tests.approving import approve, on_day, set_policy
from tests.builders import add_survey, add_tank, due, pits_mm, run_jobs
from tests.packing import last, make_pack, save_zip

from .importing import DAY, FLOOR, LAYOUT, REPAIRS, WALLS, WITH_RING, bring, parts_of, plates_of

RIGHT = f"{FLOOR}|P1,centre,8,1.0|P2,centre,8,1.4"
BARE = {"Centre plates": 8}
EARLIER = date(2015, 6, 1)


def change(actor, part, **values):
    for name, value in values.items():
        setattr(part, name, value)
    save_component(actor, part)


def test_a_ring_that_the_tank_does_not_have_no_longer_makes_it_overdue(
    engineer, manager, site, tank
):
    with on_day(date(2026, 6, 1)):
        add_survey(engineer, tank, EARLIER, pits_mm(1.5))
        plates = plates_of(tank)
        before_on = due(tank).due_on
        wrong = bring(engineer, tank, "floor", WITH_RING)
        assert due(tank).due_on < date(2026, 6, 1) < before_on
        withdraw(engineer, wrong, "Wrong tank")
        run_jobs()
        assert (due(tank).due_on, parts_of(tank), plates_of(tank)) == (before_on, BARE, plates)

        approve(engineer, manager, tank)
        reinstate(engineer, wrong, "Asked to")
        run_jobs()
        held_on = due(tank).due_on
        withdraw(engineer, wrong, "Wrong tank")
        run_jobs()
        assert due(tank).due_on == held_on < before_on
        approve(engineer, manager, tank)
        assert due(tank).due_on == before_on


def test_a_critical_zone_that_went_no_longer_lowers_the_required_thickness(
    engineer, manager, site, tank
):
    """By the 2003 rule the edge needs half of its 10 mm. API 653's table gives a ring 0.17 in."""

    def required_mm():
        run_jobs()
        [ring] = [one for one in tank.assessments.first().result.zones if one.kind == "annular"]
        return round(ring.minimum_mm, 2)

    set_policy(manager, site, critical_zone_rule="2003")
    since = {"tank": tank, "in_service_on": tank.built_on}
    steel = {"height_m": 2.4, "material": "A36", "joint_efficiency": 0.7}
    change(engineer, Component(kind="course", number=1, **since), nominal_mm=19, **steel)
    change(engineer, Component(kind="annular", **since), nominal_mm=10)
    bring(engineer, tank, "floor", f"{RIGHT}|A1,annular,10,1", EARLIER)
    assert required_mm() == 5.00
    wrong = bring(engineer, tank, "floor", f"{FLOOR}|A1,critical zone,10,1")
    assert required_mm() == 4.32
    withdraw(engineer, wrong, "Wrong tank")
    assert required_mm() == 5.00


def test_a_shared_ring_goes_with_the_second_withdrawal(engineer, tank):
    first = bring(engineer, tank, "floor", WITH_RING, EARLIER)
    second = bring(engineer, tank, "floor", f"{FLOOR}|A1,annular,8,1")
    told = withdraw(engineer, first, "Wrong tank")
    assert "Annular ring: kept, because the inspection of 2020-06-01 rests on it." in told.kept
    assert plates_of(tank) == ["A1"]
    assert withdraw(engineer, second, "Too").changes == ["Annular ring: removed from the tank."]
    assert (parts_of(tank), plates_of(tank)) == (BARE, [])


@pytest.mark.parametrize("holder", ["repair", "finding", "edit"])
def test_what_a_person_built_on_stays(holder, engineer, tank):
    wrong = bring(engineer, tank, "floor", WITH_RING)
    ring = tank.components.get(kind="annular")
    if holder == "repair":
        save_repair(engineer, Repair(component=ring, plate="A1", repaired_on=DAY))
    elif holder == "finding":
        found = {"found_on": DAY, "severity": "low", "description": "Pitted weld"}
        save_finding(engineer, Finding(tank=tank, location="Plate A1, by the sump", **found))
    else:
        change(engineer, ring, plate_count=12)
    why = {
        "repair": "a repair of 2020-06-01 rests on it",
        "finding": "an open finding of 2020-06-01 names it",
        "edit": "engineer has edited it",
    }
    assert f"Annular ring: kept, because {why[holder]}." in withdraw(engineer, wrong, "No").kept
    assert parts_of(tank) == BARE | {"Annular ring": 8}
    assert plates_of(tank) == ([] if holder == "edit" else ["A1"])
    if holder == "edit":
        remove_component(engineer, ring)
        assert parts_of(tank) == BARE
        reinstate(engineer, wrong, "Right after all")
        assert plates_of(tank) == ["A1", "A2", "P1", "P77"]
    assert check_site(tank.site).faults == []


def test_a_corrected_nominal_returns_unless_losses_rest_on_it(engineer, site):
    tank = add_tank(engineer, site, floor_mm=None)
    wrong = bring(engineer, tank, "floor", f"{FLOOR}|P1,centre,6,1", EARLIER)
    later = bring(engineer, tank, "floor", "Plate,Loss (mm)|P1,2")
    assert "nominal thickness (6.00 mm): kept" in withdraw(engineer, wrong, "Wrong tank").kept[0]
    withdraw(engineer, later, "Read against the wrong thickness")
    assert parts_of(tank) == {"Centre plates": None}
    change(engineer, tank.components.get(), nominal_mm=8)
    with pytest.raises(ValidationError, match=r"6\.00 mm, and the record now has 8\.00 mm"):
        reinstate(engineer, later, "Try")
    assert later.withdrawn


def test_a_course_takes_the_nominal_of_the_file_that_stands(engineer, tank):
    wrong = bring(engineer, tank, "thickness", f"{WALLS}|Course 1,N,12,9|Roof,N,5,4.5", EARLIER)
    bring(engineer, tank, "thickness", f"{WALLS}|Course 1,N,10,9.5")
    withdraw(engineer, wrong, "Wrong tank")
    assert parts_of(tank) == BARE | {"Shell course 1": 10}


def test_what_has_gone_blocks_nothing(engineer, tank):
    wrong = bring(engineer, tank, "floor", WITH_RING, EARLIER)
    withdraw(engineer, wrong, "Wrong tank")
    again = bring(engineer, tank, "floor", WITH_RING, EARLIER)
    with pytest.raises(ValidationError, match="same file has been imported again"):
        reinstate(engineer, wrong, "Try")
    withdraw(engineer, again, "Still wrong")
    bring(engineer, tank, "floor", f"{FLOOR}|A9,annular,8,1")
    reinstate(engineer, wrong, "Right after all")
    assert plates_of(tank) == ["A1", "A2", "A9", "P1", "P77"]


def test_a_ring_added_by_hand_since_refuses_the_undoing(engineer, tank):
    wrong = bring(engineer, tank, "floor", WITH_RING)
    withdraw(engineer, wrong, "Wrong tank")
    change(engineer, Component(tank=tank, kind="annular", in_service_on=EARLIER), nominal_mm=10)
    with pytest.raises(ValidationError, match="Annular ring: the tank has been given another"):
        reinstate(engineer, wrong, "Try")
    assert parts_of(tank) == BARE | {"Annular ring": 10}


def test_repairs_stay_if_edited_listed_again_or_read_against(engineer, tank):
    bring(engineer, tank, "floor", f"{RIGHT}|P3,centre,8,1|P4,centre,8,1", EARLIER)
    rows = [f"P{n},,patch,2015-07-01,6" for n in (1, 2, 3)] + ["P4,,new plate,2015-07-01,10"]
    wrong = bring(engineer, tank, "repairs", "|".join([REPAIRS, *rows]))
    other = bring(engineer, tank, "repairs", f"{REPAIRS}|{rows[1]}")
    later = bring(engineer, tank, "floor", "Plate,Remaining thickness (mm)|P4,9.5")
    edited = Repair.objects.get(plate="P3")
    edited.notes = "Seen"
    save_repair(engineer, edited)

    def repaired():
        return sorted(Repair.objects.values_list("plate", flat=True))

    assert len(withdraw(engineer, wrong, "Wrong tank").kept) >= 3
    assert repaired() == ["P2", "P3", "P4"]
    withdraw(engineer, other, "Wrong tank")
    withdraw(engineer, later, "Wrong tank")
    assert repaired() == ["P3"]
    reinstate(engineer, later, "Right after all")
    assert repaired() == ["P3", "P4"]


def test_the_earlier_layout_returns_and_no_date_cites_the_withdrawn_file(engineer, site):
    tank = add_tank(engineer, site, plates=None)
    first = bring(engineer, tank, "layout", f"{LAYOUT}|P1,centre,0,0,2000,6000")
    text = f"{LAYOUT}|Q1,centre,0,0,2000,6000|A1,annular,2000,0,700,6000"
    withdraw(engineer, bring(engineer, tank, "layout", text), "Wrong tank")
    assert [row["plate"] for row in PlateLayout.objects.get().plates] == plates_of(tank) == ["P1"]

    def cited():
        run_jobs()
        return [file.pk for _source, file in files_behind(tank.assessments.first())]

    assert cited() == [first.file_id]
    withdraw(engineer, first, "Wrong tank")
    assert (cited(), tank.components.get().plate_count) == ([], None)
    reinstate(engineer, first, "Right after all")
    assert cited() == [first.file_id]


def test_the_pack_keeps_the_readings_and_knows_the_plates_went(engineer, site, tank, tmp_path):
    change(
        engineer, Component(tank=tank, kind="annular", in_service_on=tank.built_on), nominal_mm=8
    )
    withdraw(engineer, bring(engineer, tank, "floor", WITH_RING, EARLIER), "Wrong tank")
    # While the ring had a plate A1, a row without a zone was read as the ring's.
    later = bring(engineer, tank, "floor", "Plate,Loss (mm)|A1,1.0")
    assert later.floor_readings.get().component.kind == "centre"
    files = make_pack(engineer, site)
    assert b"annular,A1" in files[last(files, f"2015-06-01-inspection-{later.pk - 1}.csv")]
    assert verify.main([save_zip(tmp_path / "pack.zip", files)]) == verify.VERIFIED


def test_pages_say_what_will_go_and_what_went(pages, engineer, tank):
    client = pages(engineer)
    bring(engineer, tank, "floor", RIGHT, EARLIER)
    wrong = bring(engineer, tank, "floor", WITH_RING)
    gone = "Annular ring: removed from the tank."
    page = reverse("inspection-withdraw", args=[wrong.pk])
    assert gone in client.get(page).text
    assert "plate P1: kept, because the inspection of 1 Jun 2015" in client.get(page).text
    assert "Annular ring" in parts_of(tank)
    assert gone in client.post(page, {"reason": "Wrong tank"}, follow=True).text
    assert "has been withdrawn" in client.get(page, follow=True).text
    run_jobs()
    assert "A1" in client.get(reverse("floor-readings", args=[wrong.pk])).text
    for name in ("components", "floor-map"):
        assert "P77" not in client.get(reverse(name, args=[tank.pk])).text
    assert (
        client.get(reverse("components", args=[tank.pk]) + "?export=csv")
        .getvalue()
        .count(b"Annular")
        == 0
    )
    page = reverse("inspection-reinstate", args=[wrong.pk])
    assert "Annular ring: brought back." in client.get(page).text
    assert client.post(page, {"reason": " "}).status_code == 200
    assert "Reinstated" in client.post(page, {"reason": "Right after all"}, follow=True).text

    repairs = bring(engineer, tank, "repairs", f"{REPAIRS}|P1,,patch,2020-07-01,6")
    page = reverse("upload-withdraw", args=[repairs.pk])
    assert page in client.get(repairs.get_absolute_url()).text
    assert "Undo the withdrawal" in client.post(page, {"reason": "Not done"}, follow=True).text
    assert "Withdrawn" in client.get(reverse("import", args=[tank.site_id])).text


def test_the_api_withdraws_and_reinstates(engineer, tank):
    api, wrong = Rest(engineer), bring(engineer, tank, "floor", WITH_RING)
    path = f"inspections/{wrong.pk}/"
    told = api.get(f"{path}withdrawal-preview/")
    assert api.act(f"{path}withdraw/", reason="Wrong tank")["state"] == "withdrawn"
    [record] = api.rows("withdrawals/", inspection=wrong.pk)
    assert (record["changes"], record["made_by"]) == (told["changes"], "engineer")
    assert [row["kind"] for row in api.rows("components/", tank=tank.pk)] == ["centre"]
    assert api.rows("plates/", tank=tank.pk) == []
    api.expect(400, "post", f"imports/{tank.uploads.get().pk}/reinstate/", {"reason": "Try"})
    assert api.act(f"{path}reinstate/", reason="Right after all")["state"] == "published"
    api.expect(400, "post", f"{path}reinstate/", {"reason": "Again"})
    assert len(api.rows("plates/", tank=tank.pk)) == 4
