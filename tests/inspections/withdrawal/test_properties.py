"""Import anything and withdraw it: the tank is as before. Undo that: it is as after the import."""

import os
import random
from collections import Counter
from contextlib import suppress
from datetime import date
from unittest import mock

import pytest

from apps.analysis.services.log_check import check_site
from apps.inspections.services.withdrawal.actions import reinstate, withdraw
from apps.jobs.runner import Outcome
from apps.tanks.models import Component
from apps.tanks.services import save_component
from rbi_site import verify
from tests.builders import add_tank, run_jobs
from tests.packing import make_pack, save_zip

from .importing import FLOOR, LAYOUT, REPAIRS, WALLS, Refused, bring, plates_of, records_of

SEEDS = range(int(os.environ.get("TANKRBI_WALKS", 3)))
KINDS = ["floor", "floor", "thickness", "thickness", "layout", "layout", "repairs", "settlement"]
PREFIXES = {"centre": "P", "annular": "A", "critical zone": "A"}


def _floor(pick, _tank):
    rows = []
    for zone in pick.sample(list(PREFIXES), pick.randint(1, 3)):
        nominal_mm = pick.choice([8, 8, 8, 7])
        for number in pick.sample(range(1, 7), 3):
            rows.append(f"{PREFIXES[zone]}{number},{zone},{nominal_mm},{pick.uniform(0.5, 3):.2f}")
    return [FLOOR, *rows]


def _thickness(pick, _tank):
    stated = pick.random() < 0.7
    rows = [WALLS if stated else WALLS.replace("Nominal (mm),", "")]
    for part in pick.sample(["Course 1", "Course 2", "Course 3", "Roof"], pick.randint(1, 4)):
        nominal = f"{pick.choice([10, 11])}," if stated else ""
        rows.append(f"{part},North,{nominal}{pick.uniform(8, 10):.1f}")
    return rows


def _layout(pick, _tank):
    plates = [(f"P{number}", "centre") for number in range(1, pick.randint(3, 9))]
    plates += [(f"A{number}", "annular") for number in range(1, pick.choice([1, 3, 8]))]
    rows = (f"{name},{zone},{2000 * at},0,2000,6000" for at, (name, zone) in enumerate(plates))
    return [LAYOUT, *rows]


def _repairs(pick, tank):
    names = sorted(set(plates_of(tank)))
    chosen = pick.sample(names, min(3, len(names)))
    day = pick.choice(["2012-07-01", "2021-07-01"])
    return [REPAIRS, *(f"{name},,{pick.choice(['patch', 'new plate'])},{day},8" for name in chosen)]


def _settlement(pick, _tank):
    return ["Station,Elevation (mm)", *(f"{n},{pick.randint(0, 12)}" for n in range(1, 9))]


FILES = {
    "floor": _floor,
    "thickness": _thickness,
    "layout": _layout,
    "repairs": _repairs,
    "settlement": _settlement,
}


def varied_tank(pick, engineer, site):
    tank = add_tank(engineer, site, "T-9", pick.choice([8.0, None]), pick.choice([40, None]))
    for kind, number in pick.sample(
        [("annular", 0), ("course", 1), ("roof", 0)], pick.randint(0, 2)
    ):
        nominal_mm = pick.choice([None, 8.0 if kind == "annular" else 10.0])
        part = Component(tank=tank, kind=kind, number=number, nominal_mm=nominal_mm)
        part.in_service_on = tank.built_on
        save_component(engineer, part)
    return tank


def import_anything(pick, engineer, tank, kind):
    text = "|".join(FILES[kind](pick, tank))
    with suppress(Refused):
        return bring(engineer, tank, kind, text, date(pick.randint(2010, 2024), 6, 1))


@pytest.fixture
def no_engine():
    """Equal inputs give equal dates. Most walks leave out the engine, which takes a second."""
    with mock.patch("apps.analysis.tasks.assess", return_value=Outcome("Not assessed.")):
        yield


@pytest.mark.parametrize("seed", SEEDS)
def test_a_withdrawal_and_its_undoing_are_exact(seed, no_engine, engineer, site):
    pick, seen = random.Random(seed), Counter()
    tank = varied_tank(pick, engineer, site)
    at_first, standing = records_of(tank), []
    for kind in pick.sample(KINDS * 2, 12):
        before = records_of(tank)
        if not (made := import_anything(pick, engineer, tank, kind)):
            continue
        after = records_of(tank)
        withdraw(engineer, made, "Wrong tank")
        assert records_of(tank) == before, kind
        seen["changed"] += before["components"] != after["components"]
        if pick.random() < 0.75:
            reinstate(engineer, made, "Right after all")
            assert records_of(tank) == after, kind
            standing.append(made)
    assert seen["changed"], "no import touched a component"

    # In any order, the last withdrawal takes what the imports shared.
    at_last = records_of(tank)
    pick.shuffle(standing)
    for made in standing:
        withdraw(engineer, made, "Wrong tank")
    assert records_of(tank) == at_first
    for made in reversed(standing):
        reinstate(engineer, made, "Right after all")
    assert records_of(tank) == at_last
    assert check_site(site).faults == []


def test_dates_follow_and_the_pack_verifies(engineer, site, tmp_path, capsys):
    pick = random.Random(15)
    tank = varied_tank(pick, engineer, site)

    def dates():
        run_jobs()
        return list(tank.due_dates.in_force().order_by("kind").values_list("due_on", "reason"))

    made, moved = [], 0
    for kind in ("floor", "thickness", "layout", "repairs", "settlement"):
        before = dates()
        made.append(import_anything(pick, engineer, tank, kind))
        after = dates()
        withdraw(engineer, made[-1], "Wrong tank")
        assert dates() == before, kind
        reinstate(engineer, made[-1], "Right after all")
        assert dates() == after, kind
        moved += before != after
    assert moved >= 2
    for each in made[:4]:
        withdraw(engineer, each, "Wrong tank")
    pack = save_zip(tmp_path / "pack.zip", make_pack(engineer, site))
    assert verify.main([pack]) == verify.VERIFIED, capsys.readouterr().out
    assert check_site(site).faults == []
