"""The expected result is always that of a run from nothing, as `verify` makes it."""

import zlib
from datetime import date
from unittest import mock

import pytest
from django.apps import apps
from django.utils import timezone

from apps.analysis.engine.assess.forecast import floor, gamma, statistics
from apps.analysis.engine.assess.policy import Policy
from apps.analysis.engine.assess.tank import assess
from apps.analysis.engine.stored_messages import pack_messages
from apps.analysis.models import KeptFit, TankState
from apps.analysis.services import assessments
from apps.analysis.services.gather.tank import gather_inputs
from apps.inspections.models import Inspection
from apps.sites.log.write import save_record
from apps.tanks.models import Tank
from rbi_site.backup.tables import own_models
from tests.approving import inspect
from tests.builders import add_survey, pits_mm, run_jobs
from tests.packing import import_file

# In turn, and between them every field of the policy but the critical zone's rule.
CHANGES = (
    {"risk_target_per_year": 4000.0, "outage_cost_per_day": 900.0, "fines_per_leak": 1e4},
    {"forecast_limit": 0.001, "climate": "warm_humid", "atmosphere": "marine"},
    {"basis": "risk", "detectable_loss_m3": 20.0, "detection_days": 9.0, "risk_cap_lifted": True},
    {"wind_km_per_h": 190.0, "forecast_limit": 0.4, "forecast_caps_date": False},
    {"shell_damage_model": "reliability", "management_score": 700.0, "shortest_run_years": 3.0},
    {"currency": "EUR", "cost_factor": 0.9, "sensitivity": "high", "leaves_dike": 0.3}
    | dict.fromkeys(("stays_on_site", "stays_on_land"), 0.6)
    | {"fire_protection": "foam", "fire_reading": "continuous", "people_per_hectare": 2.0}
    | dict.fromkeys(("cost_per_injury", "equipment_cost_per_m2", "fire_and_injury_cost"), 1e3),
    {"risk_edition": "appendix_o", "frequency_scale_factor": 5.0, "liner_factor": 2.0}
    | {"printed_c37": True, "leak_outage_days": 40.0, "leak_repair_cost": 9e3}
    | dict.fromkeys(("subsoil_cleanup_per_m3", "groundwater_cleanup_per_m3", "patch_cost"), 500.0)
    | dict.fromkeys(("lining_cost", "new_floor_cost_per_m2", "cathodic_protection_cost"), 800.0),
    {"basis": "fixed", "longest_internal_years": 8.0, "longest_interval_source": "Permit"}
    | {"longest_external_thickness_years": 4.0, "longest_external_visual_years": 2.0}
    | {"adopted_at": timezone.now()},
)
SLOW_CALLS = ((floor, "simulate"), (gamma, "gamma_process"), (statistics, "gumbel_life"))
TWO_ZONES = "Plate,Zone,Metal loss (mm)|" + "|".join(
    f"P{number},{'critical zone' if number > 8 else 'centre'},{loss}"
    for number, loss in enumerate(pits_mm(3.5, 14), 1)
)


@pytest.fixture
def slow_calls(monkeypatch):
    """`monkeypatch` also turns off the tests' own memory of runs."""
    calls = mock.Mock()
    for module, name in SLOW_CALLS:
        getattr(calls, name).side_effect = getattr(module, name)
        monkeypatch.setattr(module, name, getattr(calls, name))
    return calls


def assess_again(tank, slow_calls):
    """The slow calls that it took. What is stored must equal a run from nothing."""
    slow_calls.reset_mock()
    run_jobs()
    made = {name for name, _arguments, _options in slow_calls.mock_calls}
    stored = TankState.objects.get(tank=tank).assessment
    inputs = gather_inputs(Tank.objects.get(pk=tank.pk))
    fresh = assess(inputs)
    assert stored.input_json == inputs.model_dump_json()
    assert stored.result_json == fresh.model_dump_json()
    assert stored.messages_json == pack_messages(fresh)
    return made


def test_no_change_of_policy_repeats_a_fit_whose_inputs_stay(tank, engineer, manager, slow_calls):
    changed = {name.removesuffix("_at") for change in CHANGES for name in change}
    assert Policy.model_fields.keys() - changed == {"critical_zone_rule"}
    for kind, day, text in (
        ("thickness", date(2020, 1, 1), "Course,Thickness (mm)|1,13.5|1,13.9"),
        ("floor", date(2020, 1, 1), TWO_ZONES),
    ):
        inspection = Inspection(kind="internal", inspected_on=day, effectiveness="B")
        import_file(engineer, tank.site, kind, text, tank, inspection)
    assert len(TankState.objects.get().assessment.result.forecast.zones) == 2
    # A round stores no assessment, so the next one must not take its inspections from the last.
    inspect(engineer, tank, date(2024, 1, 1), kind="routine")
    policy = tank.site.policy
    policy.detection_reason = "Daily stock checks"
    for change in CHANGES:
        vars(policy).update(change)
        save_record(manager, policy)
        assert assess_again(tank, slow_calls) == set(), change

    policy.critical_zone_rule = "current"
    save_record(manager, policy)
    assert "simulate" in assess_again(tank, slow_calls)
    assert KeptFit.objects.count() == 4


def test_a_fit_is_made_again_when_it_cannot_be_trusted(tank, engineer, slow_calls, monkeypatch):
    every = {name for _module, name in SLOW_CALLS}
    for year, deepest_mm in ((2010, 1.5), (2020, 3)):
        add_survey(engineer, tank, date(year, 1, 1), pits_mm(deepest_mm, 10))

    def after(**facts):
        edited = Tank.objects.get()
        vars(edited).update(facts)
        save_record(engineer, edited)
        return assess_again(tank, slow_calls)

    assert after(soil="clay") == set()
    lined = {"lining": "reinforced", "lining_applied_on": date(2020, 2, 1), "lining_life_years": 15}
    assert after(**lined) == {"simulate"}
    KeptFit.objects.update(content=zlib.compress(b'{"templates":{},"messages":[]}\nnull'))
    assert after(soil="silt") == every
    monkeypatch.setattr(assessments, "library_versions", lambda: {"numpy": "later"})
    assert after(soil="clay") == every
    monkeypatch.setattr("apps.analysis.services.kept_fits.ENGINE_SHA256", "reworded")
    assert after(soil="silt") == every
    assert KeptFit not in own_models(apps)
