"""The longest interval that a permit, a law or the company sets. Dates are counted by hand."""

import pytest

from apps.analysis.engine.assess.tank import assess_dates
from tests.analysis.engine.assess.builders import (
    DIESEL,
    SETTING,
    candidate,
    course,
    day,
    due,
    gauged,
    inspected,
    survey,
    tank,
    zone,
)

FLOOR = zone(survey(2020, least_thickness_mm=7.5))


def limit(years, source, kind="internal"):
    return {f"longest_{kind}_years": years, "longest_interval_source": source}


@pytest.mark.parametrize("basis", ["fixed", "remaining_life", "risk"])
@pytest.mark.parametrize("kind", ["internal", "external_thickness", "external_visual"])
def test_it_holds_its_own_kind_on_every_basis_and_both_dates(basis, kind):
    def assessed(**more):
        return assess_dates(
            tank(
                FLOOR,
                facts=SETTING,
                policy={"basis": basis, "risk_target_per_year": 1e12, **more},
                courses=(course(gauged(2020, 11.9)),),
                inspections=(inspected("external_visual", 2020),),
            )
        )

    free, held = assessed(), assessed(**limit(2, "Permit 7", kind))
    found = due(held, kind)
    assert (found.basis, found.due_on) == ("longest_interval", day(2022))
    assert found.measured_due_on == day(2022)
    assert found.reason.endswith("of 2020 is allowed for this site (Permit 7)")
    others = [[d.due_on for d in each.dues if d.kind != kind] for each in (free, held)]
    assert others[0] == others[1]


@pytest.mark.parametrize(
    ("years", "words"),
    [((5, 6, 7), "tank (A)"), ((6, 5, 7), "product (B)"), ((7, 6, 5), "site (C)")],
)
def test_the_shortest_of_tank_product_and_site_holds(years, words):
    product = DIESEL.model_copy(update=limit(years[1], "B"))
    inputs = tank(FLOOR, facts=limit(years[0], "A"), product=product, policy=limit(years[2], "C"))
    found = due(assess_dates(inputs))
    assert found.due_on == day(2025)
    assert found.reason.endswith(words)


def test_it_never_puts_a_date_back():
    result = assess_dates(tank(FLOOR, policy=limit(25, "Permit 7")))
    assert (due(result).due_on, candidate(result, "longest_interval").due_on) == (
        day(2040),
        day(2045),
    )
