import pytest

from tests.api.client import Rest


@pytest.fixture
def rest(engineer):
    return Rest(engineer)
