import shutil

import pytest

from benchmarks.services import Installation, Postgres, Redis, find_program
from tests.reference import missing
from tests.stack.client import Api
from tests.stack.warm_start import WarmInstallation

# Only the warm process may import it, and a search for doctests would.
collect_ignore = ["preload.py"]

# Lost jobs come back after 6 s, not 45.
IMPATIENT = {"TANKRBI_WORKER_LOST_SECONDS": "6"}


@pytest.fixture(scope="session")
def postgres():
    if not find_program("initdb"):
        missing("PostgreSQL")
    with Postgres(fsync=False) as server:
        yield server


@pytest.fixture
def redis():
    if not find_program("redis-server"):
        missing("Redis")
    with Redis() as server:
        yield server


@pytest.fixture(scope="session")
def seeded(postgres, tmp_path_factory):
    """A database to copy, with one site and one tank, and its engineer's token."""
    database = postgres.create_database()
    installation = WarmInstallation(
        tmp_path_factory.mktemp("home"), DATABASE_URL=postgres.url(database)
    )
    return database, installation.call("tests.stack.inside.seed")


def _with_logs(installation):
    """Yields it, and prints its processes' output, which pytest shows for a failed test."""
    with installation:
        yield installation
        for process in installation.processes:
            print(process.command, process.output(), sep="\n")


@pytest.fixture
def stack(postgres, redis, seeded, tmp_path):
    """An installation on PostgreSQL and Redis. The test starts its processes."""
    database = postgres.create_database(seeded[0])
    urls = {"DATABASE_URL": postgres.url(database), "REDIS_URL": redis.url}
    installation = WarmInstallation(tmp_path, **urls, **IMPATIENT)
    installation.api = Api(installation.url, seeded[1])
    installation.query = lambda sql: postgres.query(sql, database)
    yield from _with_logs(installation)


@pytest.fixture
def embedded(tmp_path):
    """An empty installation on SQLite."""
    yield from _with_logs(WarmInstallation(tmp_path / "embedded", **IMPATIENT))


@pytest.fixture
def embedded_cold(tmp_path):
    """The same, whose processes start from nothing, as a user's do."""
    yield from _with_logs(Installation(tmp_path / "embedded", **IMPATIENT))


@pytest.fixture(scope="session")
def seeded_home(tmp_path_factory):
    """As `seeded`, but a home folder with its SQLite database."""
    home = tmp_path_factory.mktemp("home")
    return home, WarmInstallation(home).call("tests.stack.inside.seed")


@pytest.fixture
def embedded_site(embedded, seeded_home):
    """An installation on SQLite with one site and one tank."""
    home, token = seeded_home
    shutil.copytree(home, embedded.environment["TANKRBI_HOME"])
    embedded.api = Api(embedded.url, token)
    return embedded
