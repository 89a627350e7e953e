"""What to do about risk, and the assumed inputs, as a reader gets them."""

import pytest

from apps.analysis.advice import advice_in
from apps.analysis.assumed_inputs import grouped_names, grouped_sources
from apps.analysis.engine.assess.verdict import InputSource
from apps.analysis.engine.messages import joined, message
from apps.core.messages import render, row_restorer

GOAL = "under 50,000 USD a year for the 20.0 years to the next inspection"


@pytest.mark.parametrize(
    ("years", "action"),
    [
        (
            "8.2",
            "Inspect to effectiveness A and restore the thickness. Then inspect again within 8.2",
        ),
        ("0.0", "Lower the consequence of failure, or ask a manager to accept the risk."),
    ],
)
def test_a_scope_of_the_first_release_says_what_to_do(years, action):
    stored = (
        f"No grade keeps risk {GOAL}: grade A, with the thickness restored, holds it for "
        f"{years} years. Grade A: gauge every 25.4 mm."
    )
    advice = advice_in(row_restorer("", list)(stored))
    assert advice.action.startswith(action) and GOAL in advice.action
    assert render(advice.work, "us") == "Grade A: gauge every 1.000 in."


def test_the_action_stands_apart_from_its_work():
    assert advice_in(joined(["Inspect.", "Scan.", "Gauge."], " ")) == ("Inspect.", "Scan. Gauge.")
    assert advice_in("") == ("", "")


def steel_of(number):
    course = message("shell.course", "Shell course {number}", number=number)
    return message("shell.steel_of", "{name}: steel", name=course)


@pytest.mark.parametrize("as_stored", [lambda name: name, lambda name: f"{name} ".strip()])
def test_assumed_inputs_are_grouped_with_or_without_their_codes(as_stored):
    names = ["Pad", "Roof"]
    for number in range(1, 7):
        names += [steel_of(number), f"Shell course {number}: joint efficiency"]
    names += [f"Shell course {number}: corrosion rate" for number in (1, 2, 3, 5)]
    names += ["Roof: corrosion rate", "Roof: thickness left", "Shell course 10: thickness left"]
    assert grouped_names(map(as_stored, names)).replace("\N{EN DASH}", "-").split("; ") == [
        "Pad",
        "Roof",
        "Shell courses 1-6: steel, joint efficiency",
        "Shell courses 1-3, 5: corrosion rate",
        "Roof: corrosion rate, thickness left",
        "Shell course 10: thickness left",
    ]


def test_only_courses_with_the_same_assumed_value_share_a_row():
    given = [("unknown", "assumed")] * 2 + [("A36", "assumed")] + [("A36", "recorded")] * 2
    sources = [
        InputSource(name=steel_of(number), value=value, status=status)
        for number, (value, status) in enumerate(given, 1)
    ]
    first, *others = grouped_sources(sources)
    assert (first.name, first.value) == ("Shell courses 1\N{EN DASH}2: steel", "unknown")
    assert others == sources[2:]


def test_a_leak_comes_before_the_advice_on_risk():
    scope = message("finding.leak_scope", "Find the leak. {scope}", scope="Inspect.")
    assert advice_in(scope) == ("Find the leak. ", "Inspect.")
