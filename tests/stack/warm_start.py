"""Starts `tankrbi` by forking a process that has loaded the libraries and the engine.

Loading them is most of a start, and the stack tests make some fifty. Each is still a process of its
own, with its own settings. The tutorial and the Compose tests start `tankrbi` as a user does.
"""

import multiprocessing
import os
import signal
import subprocess
import sys
from contextlib import suppress
from pathlib import Path
from tempfile import NamedTemporaryFile

from django.conf import settings

from benchmarks.services import MANAGE, Installation, Process
from rbi_site import cli

forks = multiprocessing.get_context("forkserver")
forks.set_forkserver_preload(["tests.stack.preload"])


def _run_tankrbi(arguments, environment, stdout_path, stderr_path):
    os.setsid()
    for stream, path in ((sys.stdout, stdout_path), (sys.stderr, stderr_path)):
        os.dup2(os.open(path, os.O_WRONLY | os.O_APPEND), stream.fileno())
    assert not settings.configured, "A module that tests/stack/preload.py loads reads the settings"
    os.environ.clear()
    os.environ.update(environment)
    sys.argv = ["tankrbi", *arguments]
    cli.main()


def _fork(command, environment, stdout, stderr):
    assert command[: len(MANAGE)] == MANAGE
    arguments = (command[len(MANAGE) :], environment, stdout.name, stderr.name)
    process = forks.Process(target=_run_tankrbi, args=arguments)
    process.start()
    return process


class WarmProcess(Process):
    def start(self):
        self.fork = _fork(self.command, self.options["env"], self._log, self._log)

    def kill(self):
        if self.fork.is_alive():
            with suppress(ProcessLookupError):  # It has no group of its own yet.
                os.killpg(self.fork.pid, signal.SIGKILL)
            self.fork.kill()
            self.fork.join()


class WarmInstallation(Installation):
    def execute(self, command):
        with NamedTemporaryFile() as stdout, NamedTemporaryFile() as stderr:
            process = _fork(command, self.environment, stdout, stderr)
            process.join()
            printed = (Path(file.name).read_text() for file in (stdout, stderr))
            return subprocess.CompletedProcess(command, process.exitcode, *printed)

    def start(self, command):
        self.processes.append(WarmProcess(command, env=self.environment))
        return self.processes[-1]
