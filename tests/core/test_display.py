from datetime import date

import pytest

from apps.core.charts import Axis, Chart, Rule, Series
from apps.core.figures import figure
from apps.core.numbers import day_within_century, simulated_chance


@pytest.mark.parametrize(
    ("share", "interval", "shown"),
    [
        (0, (0, 6.8e-4), ("below 0.068 %", "")),
        (8.9e-4, (3.8e-4, 2.1e-3), ("0.089 %", "0.038 to 0.21 %")),
        (0.25, (0.24, 0.26), ("25 %", "")),
    ],
)
def test_a_small_chance_and_its_interval_are_in_one_notation(share, interval, shown):
    assert tuple(text.replace("\xa0", " ") for text in simulated_chance(share, interval)) == shown


@pytest.mark.parametrize(("due_year", "anchor"), [(2027, "right"), (2038, "left"), (2025, "left")])
def test_a_label_steps_aside_from_a_line_that_would_cross_it(due_year, anchor):
    risk = Series("Risk", [date(2020, 1, 1), date(2040, 1, 1)], [1, 2])
    rules = [Rule("Today", "x", date(2026, 1, 1)), Rule("Due", "x", date(due_year, 1, 1))]
    shapes = figure(Chart("Risk", Axis(), Axis(), [risk], rules=rules))["layout"]["shapes"]
    assert shapes[0]["label"]["xanchor"] == anchor


def test_a_day_centuries_off_is_not_given_to_the_day():
    assert day_within_century(date(2124, 9, 26)) == date(2124, 9, 26)
    assert day_within_century(date(2485, 9, 26)) == "over 100 years"
    assert day_within_century(None) is None
