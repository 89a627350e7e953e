"""Italian and French write a decimal comma, and so a semicolon between a function's terms."""

import pytest

from apps.analysis.engine.messages import joined, message
from apps.core.languages.formulas import local_figure, local_formula
from apps.core.languages.reader import reading
from apps.core.messages import render


@pytest.mark.parametrize(
    ("english", "italian"),
    [
        ("min(2.54, 11.41 / 3)", "min(2,54; 11,41 / 3)"),
        ("1.44e9 (e d)^1.5", "1,44e9 (e d)^1,5"),
        ("G40.21M, 4.3.3.1", "G40.21M; 4.3.3.1"),
    ],
)
def test_a_formula_takes_the_readers_marks(english, italian):
    with reading("it"):
        assert local_formula(english) == italian
    with reading("en"):
        assert local_formula(english) == english


def test_a_message_beside_a_formula_is_not_converted_twice(marked):
    amount = message("test.amount", "{amount:,.0f}", amount=1500.0)
    with reading("it"):
        assert render(local_formula(joined(("2.5 x", amount), " "))) == "2,5 x ‹1.500›"


def test_a_name_that_a_person_typed_keeps_its_points():
    with reading("fr"):
        assert local_figure("0.0005 Pa·s") == "0,0005 Pa·s"
        assert local_figure("Rev. 1.5, draft") == "Rev. 1.5, draft"
