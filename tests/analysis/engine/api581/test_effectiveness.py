import json

import pytest

from apps.analysis.engine.api581.scope import required_scope
from apps.analysis.engine.base import InputError
from apps.analysis.engine.registry import get_method

# The criteria of grades A and B are those of the Istituto Italiano della Saldatura's course notes.
FLOOR_A = {
    "scan_percent": 90,
    "indications_proved": True,
    "welds_tested_where_needed": True,
    "commercial_blast": True,
    "visual_percent": 100,
    "pits_mapped": True,
    "vacuum_box_where_needed": True,
}
SHELL_A = {
    "visual_percent": 95,
    "corrosion_measured": True,
    "inside_mapped": True,
    "suspect_areas_scanned": True,
    "spot_readings": True,
}
COATED = {"coated": True, "adhesion_tested": True}


def run(**work):
    return get_method("effectiveness").run_json(json.dumps(work))


@pytest.mark.parametrize(
    ("changes", "grade"),
    [
        ({}, "A"),
        ({"scan_percent": 89}, "B"),
        ({"scan_percent": 49}, "C"),
        ({"indications_proved": False}, "C"),
        ({"commercial_blast": False, "brush_blast": True}, "B"),
        ({"vacuum_box_where_needed": False}, "B"),
        ({"visual_percent": 99}, "C"),
        (COATED | {"holiday_test_percent": 100}, "A"),
        (COATED | {"holiday_test_percent": 75}, "B"),
        ({"coated": True}, "C"),
        ({"scan_percent": 0, "indications_proved": False, "spot_readings": True}, "D"),
        ({"scan_percent": 0, "indications_proved": False}, "E"),
    ],
)
def test_floor(changes, grade):
    assert run(floor=FLOOR_A | changes).grade == grade


@pytest.mark.parametrize(
    ("changes", "grade"),
    [
        ({}, "A"),
        ({"visual_percent": 50}, "B"),
        ({"visual_percent": 9}, "E"),
        ({"suspect_areas_scanned": False}, "B"),
        ({"insulated": True, "suspect_areas_percent": 90}, "A"),
        ({"insulated": True, "suspect_areas_percent": 30}, "B"),
        ({"insulated": True, "suspect_areas_percent": 29}, "D"),
        ({"inside_mapped": False, "targeted_readings": True, "inside_viewed": True}, "B"),
        ({"inside_mapped": False, "targeted_readings": True}, "C"),
        ({"inside_mapped": False, "spot_readings": False, "outside_only": True}, "A"),
    ],
)
def test_shell(changes, grade):
    assert run(shell=SHELL_A | changes).grade == grade


def test_says_what_the_next_grade_needs():
    result = run(floor=FLOOR_A | {"scan_percent": 60})
    assert result.reason == (
        "Effectiveness B, set by the soil side. "
        "For effectiveness A: scan 90 % of the floor by magnetic flux leakage."
    )
    assert [(r.technique, r.coverage_percent) for r in result.next_grade_needs] == [
        ("scan_percent", 90)
    ]
    assert not result.warnings


def test_criteria_without_a_source_are_flagged():
    result = run(floor=FLOOR_A | {"visual_percent": 60})
    assert [warning.code for warning in result.warnings] == ["unconfirmed_criteria"]


@pytest.mark.parametrize("grade", "ABCDE")
@pytest.mark.parametrize("covered", [False, True])
@pytest.mark.parametrize(("component", "cover"), [("floor", "coated"), ("shell", "insulated")])
def test_doing_a_grades_scope_earns_that_grade(component, cover, covered, grade):
    scope = required_scope(component, grade, **{cover: covered})
    work = {each.technique: each.coverage_percent or True for each in scope.requirements}
    assert run(**{component: work | {cover: covered}}).grade == grade


@pytest.mark.parametrize("work", [{}, {"floor": {}, "shell": {}}])
def test_needs_exactly_one_component(work):
    with pytest.raises(InputError, match="either the floor or the shell"):
        run(**work)
