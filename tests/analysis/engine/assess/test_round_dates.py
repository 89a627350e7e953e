"""The short way to a routine date, against a whole run of the engine."""

from datetime import date

import pytest

from apps.analysis.engine.assess.rounds import routine_due, substance, with_last_round
from apps.analysis.engine.assess.tank import assess_dates
from tests.analysis.engine.assess.builders import due, gauged, roof, survey, tank, zone


@pytest.mark.parametrize("basis", ["fixed", "remaining_life", "risk"])
@pytest.mark.parametrize("least_mm", [7.0, 2.6, 1.0])
@pytest.mark.parametrize("round_on", [None, date(2019, 6, 1), date(2020, 3, 20), date(2025, 1, 31)])
def test_it_gives_what_a_whole_run_gives_and_nothing_else_moves(basis, least_mm, round_on):
    floor = zone(survey(2020, least_thickness_mm=least_mm))
    inputs = with_last_round(
        tank(floor, policy={"basis": basis}, roof=roof(gauged(2020, 2.35))), date(2018, 1, 1)
    )
    later = with_last_round(inputs, round_on)
    stored, whole = assess_dates(inputs), assess_dates(later)

    assert substance(later) == substance(inputs)
    assert routine_due(later, stored) == due(whole, "routine")
    assert whole.model_copy(update={"dues": whole.dues[1:]}) == stored.model_copy(
        update={"dues": stored.dues[1:]}
    )
