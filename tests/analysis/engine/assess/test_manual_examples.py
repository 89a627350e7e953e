"""The examples of docs/methods/dates.md. Each date follows from the arithmetic shown there."""

import json
import re
from pathlib import Path

import pytest

from apps.analysis.engine.assess.inputs import TankInputs
from apps.analysis.engine.assess.tank import assess_dates

PAGE = (Path(__file__).parents[4] / "docs/methods/dates.md").read_text(encoding="utf-8")
TANK = json.loads(re.findall(r"<<'END'\n(.*?)\nEND", PAGE, re.S)[0])
WITH_RISK = {
    "tank": {
        **{"diameter_m": 30, "height_m": 12, "fill_height_m": 12},
        **{"soil": "clay", "groundwater_depth_m": 10, "release_barrier": False},
    },
    "product": {"fluid": "light_diesel"},
}
OVER_TARGET = {**WITH_RISK, "policy": {"basis": "risk", "risk_target_per_year": 1}}


def found(least_mm, year=2020, grade="B", **more):
    return {"inspected_on": f"{year}-06-01", "grade": grade, "least_thickness_mm": least_mm, **more}


def internal(surveys=(), zone=None, **parts):
    tank = TANK | {name: TANK.get(name, {}) | values for name, values in parts.items()}
    floor = TANK["zones"][0] | (zone or {}) | ({"surveys": surveys} if surveys else {})
    result = assess_dates(TankInputs.model_validate(tank | {"zones": [floor]}))
    return next(due for due in result.dues if due.kind == "internal")


PATCHED = found(None, threshold_mm=2.4, plates={"1": {"found": {"soil_mm": 3.6}, "left": {}}})
EXAMPLES = [
    ("September 2030", {}),
    ("June 2036", {"surveys": [found(6)], "policy": {"basis": "fixed"}}),
    ("June 2040", {"surveys": [found(6)]}),
    ("September 2030", {"policy": {"basis": "risk"}}),
    ("September 2030", {"policy": {"basis": "fixed"}}),
    ("June 2030", {"policy": {"longest_internal_years": 10}}),
    ("June 2020", {"surveys": [found(2.4)]}),
    ("June 2025", OVER_TARGET),
    (
        "September 2030",
        {**OVER_TARGET, "risk_decisions": {"acceptance": {"ends_on": "2031-01-01"}}},
    ),
    ("August 2026", {"surveys": [found(7.4, 2010), found(4.4)]}),
    (
        "April 2034",
        {"surveys": [found(6, grade="D")], "zone": {"estimated_rate_mm_per_year": 0.25}},
    ),
    (
        "June 2037",
        {"surveys": [PATCHED], "zone": {"plate_count": 1}, "policy": {"forecast_caps_date": False}},
    ),
]


@pytest.mark.parametrize(("month", "changes"), EXAMPLES)
def test_each_example_gives_the_month_that_the_page_states(month, changes):
    assert month in " ".join(PAGE.split())
    assert f"{internal(**changes).due_on:%B %Y}" == month


def test_the_example_with_no_effectiveness_has_two_dates():
    due = internal([found(6, grade="D", grade_assumed=True)])
    assert f"{due.due_on:%B %Y}, {due.measured_due_on:%B %Y}" == "January 2029, June 2040"
