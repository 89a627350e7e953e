import pytest

from benchmarks.services import Installation, Postgres, Redis, find_program
from tests.reference import missing
from tests.stack.client import Api

# Lost jobs come back after 6 s, not 45.
IMPATIENT = {"TANKRBI_WORKER_LOST_SECONDS": "6"}


@pytest.fixture(scope="session")
def postgres():
    if not find_program("initdb"):
        missing("PostgreSQL")
    with Postgres() as server:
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
    installation = Installation(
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
    installation = Installation(tmp_path, **urls, **IMPATIENT)
    installation.api = Api(installation.url, seeded[1])
    installation.query = lambda sql: postgres.query(sql, database)
    yield from _with_logs(installation)


@pytest.fixture
def embedded(tmp_path):
    yield from _with_logs(Installation(tmp_path / "embedded", **IMPATIENT))
