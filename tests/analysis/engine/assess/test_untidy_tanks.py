"""What holds of the cautious and measured dates of any untidy tank."""

from itertools import pairwise
from typing import get_args
from unittest import mock

import pytest

from apps.analysis.engine.assess.risk.types import Recommendation
from apps.analysis.engine.assess.tank import assess_dates
from apps.analysis.engine.assess.verdict import OpenFact
from tests.analysis.engine.assess.builders import due
from tests.analysis.engine.assess.untidy import answered, untidy_tank, with_latest_reading

ANY_BASIS = ("remaining_life", "remaining_life", "fixed", "risk")
SHARES_LEFT = (0.98, 0.8, 0.6, 0.45, 0.25, 0)


@pytest.fixture(autouse=True, scope="module")
def without_what_sets_no_date_here():
    advice = Recommendation(grade=None, reason="")
    with (
        mock.patch("apps.analysis.engine.assess.tank.floor_forecast", return_value=None),
        mock.patch("apps.analysis.engine.assess.tank._recommend", return_value=advice),
    ):
        yield


def dates(result):
    return {(d.kind, which): getattr(d, which) for d in result.dues for which in BOTH}


BOTH = ("due_on", "measured_due_on")


def check_the_listed_facts_settle(seed):
    inputs = untidy_tank(seed, ANY_BASIS)
    result = assess_dates(inputs)
    for each in result.dues:
        assert each.due_on <= each.measured_due_on
        assert each.needs_data == bool(each.open_facts)
        assert set(each.open_facts) <= set(result.open_facts)
        if each.needs_data:
            after = due(assess_dates(answered(inputs, each.open_facts, seed)), each.kind)
            assert not after.needs_data, (each.kind, each.open_facts, after.open_facts)
    complete = assess_dates(answered(inputs, get_args(OpenFact), seed))
    assert all(each.due_on == each.measured_due_on for each in complete.dues)
    return any(each.needs_data for each in result.dues)


def check_a_thinner_reading(seed):
    inputs = untidy_tank(seed, ANY_BASIS)
    build = with_latest_reading(inputs, seed)
    results = [assess_dates(build(share)) for share in SHARES_LEFT]
    became_unfit = False
    for thicker, thinner in pairwise(results):
        newly_unfit = bool(thinner.unfit_reasons) and not thicker.unfit_reasons
        became_unfit |= newly_unfit
        if newly_unfit or inputs.policy.basis != "risk":
            before = dates(thicker)
            later = {key: day for key, day in dates(thinner).items() if day > before[key]}
            assert not later, (inputs.policy.basis, later, [before[key] for key in later])
    return became_unfit


def test_the_listed_facts_settle_a_date_whatever_the_answers():
    assert sum(map(check_the_listed_facts_settle, range(60))) >= 20


def test_neither_a_thinner_reading_nor_becoming_unfit_moves_a_date_later():
    assert sum(map(check_a_thinner_reading, range(50))) >= 15
