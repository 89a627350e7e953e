"""Runs the `tankrbi` of another release, which `--engine` names."""

import json
import os
import re
import shlex
import shutil
import subprocess
import tempfile
import time
from collections import defaultdict
from collections.abc import Generator, Iterable, Iterator
from contextlib import ExitStack, contextmanager
from functools import cached_property
from typing import IO

# A command that prints nothing for this long has hung. The slowest run takes far less.
SILENCE_SECONDS = 300.0
START_SECONDS = 60.0
WINDOWS_PATH = re.compile(r"""^\s*["']?([A-Za-z]:\\|\\\\)""")


class EngineFailed(Exception):
    pass


def split_command(command: str) -> list[str]:
    """As a shell would, except that a backslash in a Windows path escapes nothing."""
    if shutil.which(command):
        return [command]
    words = shlex.shlex(command, posix=True)
    words.whitespace_split = True
    words.commenters = ""
    if os.name == "nt" or WINDOWS_PATH.match(command):
        words.escape = ""
    # Path would drop the "./" that tells a file here from a command on PATH.
    return [os.path.expanduser(word) for word in words]  # noqa: PTH111


class Engine:
    def __init__(self, command: str) -> None:
        self.command = command
        try:
            self._words = split_command(command)
        except ValueError as error:
            raise EngineFailed(f"cannot be understood: {error}") from None
        if not self._words or not shutil.which(self._words[0]):
            raise EngineFailed("was not found, or is not a program")

    @cached_property
    def versions(self) -> dict[str, int]:
        """Of its methods. Release 0.1.0 does not know the flag, and all its versions are 1."""
        with self._run(["calc", "--versions"], (), START_SECONDS) as (output, _failure):
            try:
                return defaultdict(int, json.loads(output.read(2**20)))
            except (ValueError, TypeError):
                return defaultdict(lambda: 1)

    def calculate(self, method: str, inputs: Iterable[bytes]) -> Generator[bytes, None, None]:
        """A line of JSON for each input, from one process. Asking for more is a failure."""
        with self._run(["calc", method], inputs, SILENCE_SECONDS) as (output, failure):
            yield from (line for line in output if line.startswith(b"{"))
        raise EngineFailed(failure)

    @contextmanager
    def _run(
        self, arguments: list[str], lines: Iterable[bytes], silence_seconds: float
    ) -> Iterator[tuple[IO[bytes], str]]:
        """Gives what it printed, and what to say if that is too little."""
        with ExitStack() as stack:
            given, output, errors = (stack.enter_context(tempfile.TemporaryFile()) for _ in "123")
            for line in lines:
                # JSON has line breaks only between its values.
                given.write(b" ".join(line.splitlines()) + b"\n")
            given.seek(0)
            try:
                process = subprocess.Popen(
                    [*self._words, *arguments],
                    stdin=given,
                    stdout=output,
                    stderr=errors,
                    env={**os.environ, "PYTHONUNBUFFERED": "1"},
                )
            except OSError as error:
                raise EngineFailed(f"cannot be started: {error.strerror or error}") from None
            status = _wait(process, output, silence_seconds)
            output.seek(0)
            errors.seek(0)
            said = errors.read().decode(errors="replace").strip().rpartition("\n")[2][:300]
            yield output, f"gave too few results, and ended with status {status}. {said}".strip()


def _wait(process: subprocess.Popen, output: IO[bytes], silence_seconds: float) -> int:
    size, heard_at = 0, time.monotonic()
    try:
        while True:
            try:
                return process.wait(min(1, silence_seconds))
            except subprocess.TimeoutExpired:
                if (now_size := os.fstat(output.fileno()).st_size) > size:
                    size, heard_at = now_size, time.monotonic()
                elif time.monotonic() - heard_at > silence_seconds:
                    text = f"gave no answer for {silence_seconds:g} seconds, and was stopped"
                    raise EngineFailed(text) from None
    finally:
        process.kill()
        process.wait()
