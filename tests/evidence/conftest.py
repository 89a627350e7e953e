from datetime import date

import pytest

from tests.builders import add_survey, pits_mm


@pytest.fixture
def surveyed(engineer, tank):
    """The tank after a survey of 2020 whose deepest pit, on plate P40, is 3 mm."""
    inspection = add_survey(engineer, tank, date(2020, 1, 1), pits_mm(3))
    tank.refresh_from_db()
    return inspection
