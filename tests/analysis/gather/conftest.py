import pytest

from tests.analysis.gather.builders import History


@pytest.fixture
def history(engineer, tank):
    """Of a tank built in 2000, with 40 centre plates of 8 mm."""
    return History(engineer, tank)
