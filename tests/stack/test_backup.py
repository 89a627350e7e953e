"""A backup moves any text to PostgreSQL, and a killed one leaves nothing."""

import os
import signal
from multiprocessing import get_context

import pytest

from rbi_site.backup.whole_file import whole_file
from tests.stack.warm_start import WarmInstallation

pytestmark = pytest.mark.stack


def test_a_backup_with_a_nul_moves_to_postgresql_unchanged(embedded_site, postgres, tmp_path):
    backup = str(tmp_path / "backup.zip")
    before = embedded_site.call("tests.stack.inside.back_up_with_nul", backup)
    moved = WarmInstallation(tmp_path, DATABASE_URL=postgres.url(postgres.create_database()))
    assert moved.call("tests.stack.inside.restore_and_edit", backup) == before


def _die_while_writing(path):
    with whole_file(path) as file:
        file.write(bytes(2**20))
        os.kill(os.getpid(), signal.SIGKILL)


@pytest.mark.parametrize("is_linux", [True, False])
def test_a_backup_appears_whole_or_leaves_nothing(tmp_path, monkeypatch, is_linux):
    if not is_linux:
        # As a system that does not know the flag reads it.
        monkeypatch.setattr(os, "O_TMPFILE", os.O_DIRECTORY)
    path = tmp_path / "backup.zip"
    writer = get_context("fork").Process(target=_die_while_writing, args=[path])
    writer.start()
    writer.join()
    assert writer.exitcode == -signal.SIGKILL and list(tmp_path.iterdir()) == []

    with whole_file(path) as file:
        file.write(b"whole")
    assert list(tmp_path.iterdir()) == [path]
    assert (path.read_bytes(), path.stat().st_mode & 0o777) == (b"whole", 0o600)
