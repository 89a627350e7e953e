"""Real PostgreSQL, Redis and tankrbi processes on free ports, for tests and benchmarks."""

import os
import secrets
import shutil
import signal
import socket
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Sequence
from contextlib import closing, suppress
from pathlib import Path
from typing import Any, Self, TypeVar
from urllib.request import urlopen

import psycopg2
import redis

Found = TypeVar("Found")
ROOT = Path(__file__).resolve().parent.parent
MANAGE = [sys.executable, str(ROOT / "manage.py")]


def free_port() -> int:
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def wait_for(found: Callable[[], Found], seconds: float = 120, pause: float = 0.05) -> Found:
    """Polls until `found` gives something true. A server that is not up yet counts as false."""
    deadline = time.monotonic() + seconds
    while time.monotonic() < deadline:
        with suppress(OSError, psycopg2.OperationalError, redis.ConnectionError):
            if result := found():
                return result
        time.sleep(pause)
    raise TimeoutError(f"Waited {seconds} s in vain for {found}")


def find_program(name: str) -> str | None:
    debian = sorted(Path("/usr/lib/postgresql").glob(f"*/bin/{name}"))
    return shutil.which(name) or (str(debian[-1]) if debian else None)


class Process:
    """A program in a process group of its own, whose output goes to a file."""

    def __init__(self, command: Sequence[str], **options: Any) -> None:
        self.command, self.options = list(command), options
        self._log = tempfile.NamedTemporaryFile()  # noqa: SIM115
        self.start()

    def start(self) -> None:
        self.child = subprocess.Popen(
            self.command, stdout=self._log, stderr=self._log, start_new_session=True, **self.options
        )

    def kill(self) -> None:
        if self.child.poll() is None:
            os.killpg(self.child.pid, signal.SIGKILL)
            self.child.wait()

    def output(self) -> str:
        return Path(self._log.name).read_text()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *error: object) -> None:
        self.kill()


class Redis(Process):
    def __init__(self) -> None:
        port = free_port()
        self.url = f"redis://127.0.0.1:{port}/0"
        self.client = redis.Redis(host="127.0.0.1", port=port)
        super().__init__(["redis-server", "--bind", "127.0.0.1", "--port", str(port), "--save", ""])

    def start(self) -> None:
        super().start()
        wait_for(self.client.ping)


class Postgres(Process):
    def __init__(self, *, fsync: bool = True) -> None:
        """Without `fsync` it waits for no disk, and still survives its own crash."""
        self.port, self.folder = free_port(), tempfile.mkdtemp(prefix="tankrbi-postgres-")
        options: dict[str, Any] = {"cwd": self.folder}
        if os.geteuid() == 0:
            # PostgreSQL refuses to run as root.
            shutil.chown(self.folder, "postgres")
            options["user"] = "postgres"
        initdb, postgres = (find_program(name) or name for name in ("initdb", "postgres"))
        setup = ["--username=tankrbi", "--auth=trust", "--encoding=UTF8", "--no-locale"]
        subprocess.run(
            [initdb, "--no-sync", *setup, self.folder], check=True, capture_output=True, **options
        )
        listen = ["-h", "127.0.0.1", "-p", str(self.port), "-k", self.folder]
        disk = ["-c", f"fsync={fsync}"]
        super().__init__([postgres, "-D", self.folder, *listen, *disk], **options)

    def start(self) -> None:
        super().start()
        wait_for(lambda: self.query("SELECT 1"))

    def kill(self) -> None:
        """Stops at once, with no checkpoint, so that the next start recovers as from a crash."""
        self.child.send_signal(signal.SIGQUIT)
        self.child.wait()

    def url(self, database: str = "postgres") -> str:
        return f"postgres://tankrbi@127.0.0.1:{self.port}/{database}"

    def query(self, sql: str, database: str = "postgres") -> list[tuple[Any, ...]]:
        with closing(psycopg2.connect(self.url(database))) as connection:
            connection.autocommit = True
            cursor = connection.cursor()
            cursor.execute(sql)
            return cursor.fetchall() if cursor.description else []

    def create_database(self, template: str = "template0") -> str:
        name = f"tankrbi_{secrets.token_hex(4)}"
        self.query(f"CREATE DATABASE {name} TEMPLATE {template}")
        # Until a checkpoint, a copy's sequences would fall back in a crash.
        self.query("CHECKPOINT")
        return name

    def __exit__(self, *error: object) -> None:
        self.kill()
        shutil.rmtree(self.folder)


class Installation:
    """The `tankrbi` command with an environment of its own, from the source in `tree`."""

    def __init__(self, home: Path, tree: Path = ROOT, **variables: str) -> None:
        ours = ("TANKRBI_", "DJANGO_", "DATABASE_URL", "REDIS_URL")
        inherited = {name: text for name, text in os.environ.items() if not name.startswith(ours)}
        self.environment = {**inherited, "TANKRBI_HOME": str(home), **variables}
        if tree != ROOT:
            self.environment["PYTHONPATH"] = str(tree)
        self.tree, self.manage = tree, [sys.executable, str(tree / "manage.py")]
        self.port = free_port()
        self.url = f"http://127.0.0.1:{self.port}"
        self.processes: list[Process] = []

    def execute(self, command: Sequence[str]) -> subprocess.CompletedProcess[str]:
        return subprocess.run(command, env=self.environment, capture_output=True, text=True)

    def run(self, *arguments: str | Path, check: bool = True) -> subprocess.CompletedProcess[str]:
        done = self.execute([*self.manage, *map(str, arguments)])
        if check and done.returncode:
            raise RuntimeError(done.stdout + done.stderr)
        return done

    def call(self, function: str, *arguments: object) -> str:
        """Calls a function by its dotted path in this installation, and gives what it prints."""
        module, _, name = function.rpartition(".")
        code = f"from {module} import {name}; {name}(*{arguments!r})"
        return self.run("shell", "--verbosity=0", "--command", code).stdout.strip()

    def script(self, file: Path, function: str, *arguments: object) -> str:
        """As `call`, for a function in a file that this installation's source need not have."""
        code = f"import runpy; runpy.run_path({str(file)!r})[{function!r}](*{arguments!r})"
        return self.run("shell", "--verbosity=0", "--command", code).stdout.strip()

    def start(self, command: Sequence[str]) -> Process:
        self.processes.append(Process(command, env=self.environment, cwd=self.tree))
        return self.processes[-1]

    def worker(self) -> Process:
        return self.start([*self.manage, "worker"])

    def serve(self, command: str = "serve") -> Process:
        server = self.start([*self.manage, command, "--port", str(self.port)])
        wait_for(lambda: urlopen(f"{self.url}/healthz", timeout=120).status == 200)
        return server

    def __enter__(self) -> Self:
        return self

    def __exit__(self, failed: object, *error: object) -> None:
        for process in self.processes:
            process.kill()
            if failed:
                print(process.command, process.output(), sep="\n")
