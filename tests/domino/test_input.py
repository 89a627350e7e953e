"""From the records to the method's input. Expected values are by hand."""

from datetime import date, timedelta

import pytest
from django.core.exceptions import PermissionDenied, ValidationError
from django.utils import timezone

from apps.domino.models import ExplosionSource, sources
from apps.domino.services.records import remove
from apps.tanks.models import Tank
from tests.builders import add_tank
from tests.domino.builders import (
    MEASURED_ON,
    add_cloud,
    add_drum,
    add_shell,
    change,
    gathered,
    place,
)

LATER = MEASURED_ON + timedelta(days=3653)
DIRECT = {"described_by": "overpressure", "overpressure_kpa": 15.0, "duration_ms": 50.0}
DIRECT |= dict.fromkeys(["cloud_m3", "strength", "east_m", "north_m"])


def shells(found):
    return {s.name: [c.thickness_mm for c in s.courses] for s in found.inputs.states}


def test_the_three_shells(exposed):
    share = 3653 / (MEASURED_ON - exposed.built_on).days
    assert shells(gathered(exposed, LATER)) == {
        "As built": [18, 12],
        "As measured": [17, 10.5],
        "At next inspection": pytest.approx([17 - share, 10.5 - 1.5 * share], abs=1e-3),
    }


def test_distance_fill_and_chance_of_a_strike(exposed, engineer, site):
    place(engineer, exposed, fill_low_percent=25.0)
    add_drum(engineer, site)
    add_drum(engineer, site, name="Short", reach_m=14.0)
    add_drum(engineer, site, name="Aimed", reach_m=16.0, hit_probability=0.5)
    inputs = gathered(exposed).inputs
    assert inputs.explosions[0].distance_m == 100
    assert (inputs.fill_low, inputs.fill_high) == pytest.approx((3 / 14, 12 / 14), abs=1e-6)
    # From 30 m, a radius of 15 m covers 60 of 360 degrees.
    chances = {each.name: each.hit_probability for each in inputs.fragments}
    assert chances == {"Drum": pytest.approx(1 / 6, abs=1e-6), "Aimed": 0.5}


def test_the_site_s_assumptions_reach_the_method(exposed, engineer, quick):
    change(engineer, quick, buckling_criterion="first_yield", thickness_cov=0.1, samples=None)
    inputs = gathered(exposed).inputs
    assert inputs.assumptions.buckling_criterion == "first_yield"
    assert (inputs.states[0].thickness_cov, inputs.samples) == (0.1, None)


def test_a_known_blast_needs_no_position_and_acts_on_its_own_tank(tank, engineer, site):
    add_shell(engineer, tank)
    add_cloud(engineer, site, tank=add_tank(engineer, site, "T-2"), **DIRECT)
    assert gathered(tank).lacks == "an explosion source or a fragment that reaches it"
    add_cloud(engineer, site, name="Own", tank=tank, **DIRECT)
    assert [each.name for each in gathered(tank).inputs.explosions] == ["Own"]


def test_a_tank_says_all_that_it_lacks(engineer, site):
    add_cloud(engineer, site)
    found = gathered(add_tank(engineer, site, diameter_m=None))
    assert (found.inputs, found.lacks) == (None, "its diameter; its shell courses; its position")


def test_half_a_shell_and_a_foreign_grid_are_not_assessed(tank, engineer, site):
    add_cloud(engineer, site)
    add_shell(engineer, tank, [18.0], ())
    place(engineer, tank, 500_000.0, 5_000_000.0)
    expected = "the shell courses above course 1; a position within 100 km of Pumps"
    assert gathered(tank).lacks == expected


def test_an_unmeasured_shell_is_not_called_measured_and_still_thins(tank, engineer, site):
    add_cloud(engineer, site, **DIRECT)
    add_shell(engineer, tank, read_mm=())
    found = gathered(tank)
    assert list(shells(found)) == ["As built", "At next inspection"]
    assert shells(found)["At next inspection"][1] < 12
    assert "never measured (1, 2)" in found.notes


def test_a_holed_shell_without_drawings(tank, engineer, site):
    add_cloud(engineer, site, **DIRECT)
    add_shell(engineer, tank, (None, None), (17.0, 0.0))
    found = gathered(tank)
    assert ("As built" in shells(found), shells(found)["As measured"]) == (False, [17, 0.1])
    assert "holed" in found.notes


def test_an_overdue_tank_goes_on_corroding_and_an_open_one_is_empty(exposed):
    Tank.objects.filter(pk=exposed.pk).update(status="open")
    found = gathered(exposed, date(2010, 1, 1))
    assert found.forecast_on == date(timezone.localdate().year + 1, 1, 1)
    assert found.inputs.fill_high == 0


@pytest.mark.parametrize(
    ("add", "values", "field"),
    [
        (add_cloud, {"strength": None}, "strength"),
        (add_cloud, {"strength": 11}, "strength"),
        (add_cloud, {"tnt_kg": 5.0}, "tnt_kg"),
        (add_cloud, {"north_m": None}, "north_m"),
        (add_cloud, {"frequency_per_year": 0.0}, "frequency_per_year"),
        (add_cloud, {"frequency_per_year": float("nan")}, "frequency_per_year"),
        (add_drum, {"wall_mm": 501.0}, "wall_mm"),
        (add_drum, {"east_m": None, "north_m": None}, "east_m"),
    ],
)
def test_a_bad_source_names_its_field(engineer, site, add, values, field):
    with pytest.raises(ValidationError) as caught:
        add(engineer, site, **values)
    assert field in caught.value.error_dict


def test_limits_across_records(tank, engineer, site, outsider, monkeypatch):
    with pytest.raises(ValidationError, match="above the highest"):
        place(engineer, tank, fill_low_percent=60.0, fill_high_percent=50.0)
    with pytest.raises(ValidationError, match="no such tank"):
        add_cloud(engineer, site, tank=add_tank(outsider, outsider.memberships.get().site))
    add_cloud(engineer, site, tank=tank)
    with pytest.raises(ValidationError, match="already has"):
        add_cloud(engineer, site, name="PUMPS")
    monkeypatch.setattr(sources, "MAX_SOURCES_ON_A_TANK", 1)
    add_cloud(engineer, site, name="Next door", tank=add_tank(engineer, site, "T-2"))
    with pytest.raises(ValidationError, match="At most 1"):
        add_cloud(engineer, site, name="Everywhere")


def test_only_an_engineer_writes(engineer, inspector, site):
    with pytest.raises(PermissionDenied):
        add_cloud(inspector, site)
    with pytest.raises(PermissionDenied):
        remove(inspector, add_cloud(engineer, site))
    assert ExplosionSource.objects.count() == 1


def test_records_beyond_the_method_s_range_are_named(engineer, site):
    tank = add_tank(engineer, site, height_m=None)
    add_cloud(engineer, site, **DIRECT)
    add_shell(engineer, tank, [20.0] * 15, ())
    assert "(height: " in gathered(tank).lacks
