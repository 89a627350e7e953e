"""`python -m tests.on_postgresql COMMAND...` runs a command against a throwaway PostgreSQL."""

import os
import subprocess
import sys

from benchmarks.services import Postgres

if __name__ == "__main__":
    with Postgres(fsync=False) as postgres:
        postgres.query("ALTER SYSTEM SET fsync = off")
        postgres.query("SELECT pg_reload_conf()")
        status = subprocess.call(sys.argv[1:], env={**os.environ, "DATABASE_URL": postgres.url()})
    sys.exit(status)
