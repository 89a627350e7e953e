import pytest

from apps.domino.models import DominoSettings
from apps.domino.services.records import save
from tests.builders import run_jobs
from tests.domino.builders import add_cloud, add_shell, assess, place


@pytest.fixture
def quick(site, engineer):
    return save(engineer, DominoSettings(site=site, samples=64))


@pytest.fixture
def exposed(tank, engineer, quick):
    """A measured tank 100 m from a cloud, with a corrosion assessment and no domino result."""
    add_shell(engineer, tank)
    place(engineer, tank)
    add_cloud(engineer, tank.site)
    run_jobs()
    return tank


@pytest.fixture
def result(exposed, engineer):
    return assess(engineer, exposed)
