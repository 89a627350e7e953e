"""Freezes a release: `python -m tests.releases.freeze VERSION`, with that release installed.

Writes `tests/releases/vX_Y_Z/`, to which the tests hold every later version. It works in a
temporary installation, and touches no other. See docs/releases.md.
"""

import argparse
import lzma
import os
import shutil
import sys
import tempfile
from importlib.metadata import version
from pathlib import Path

import django

from tests.releases.folders import folder_of, write_json


def freeze_methods(folder):
    from tests.releases import calc

    for name in calc.METHODS:
        pinned = {"version": calc.get_method(name).version, "cases": calc.run_cases(name)}
        write_json(folder / "calc" / f"{name}.json.xz", pinned)


def freeze_surface(folder):
    from tests.releases import surface

    write_json(folder / "openapi.json.xz", surface.openapi())
    write_json(folder / "commands.json", surface.commands())
    write_json(folder / "routes.json", surface.routes())
    write_json(folder / "python_names.json", surface.python_names())


def freeze_installation(folder, home):
    from django.contrib.sessions.models import Session
    from django.core.management import call_command
    from django.db import connection, transaction
    from django.utils import timezone

    call_command("migrate", verbosity=0)

    from tests.releases import answers, installation, surface
    from tests.releases.client import Member
    from tests.releases.installation.gaps import gaps

    for name, content in installation.fill().items():
        (folder / f"pack-{name}.zip").write_bytes(content)
    if lacking := list(gaps()):
        sys.exit(
            "\n  ".join(["Nothing was frozen. tests/releases/installation/ must add:", *lacking])
        )

    with transaction.atomic():
        metric, us = Member("metric-manager"), Member("us-manager")
        addresses = answers.addresses(metric, us, surface.openapi())
        frozen = {"at": timezone.now().isoformat(), "decisions": answers.decisions(metric)}
        write_json(folder / "answers.json", frozen | {"addresses": addresses})
        transaction.set_rollback(True)

    Session.objects.all().delete()
    call_command("backup", folder / "backup.zip")
    (folder / "backup.zip").chmod(0o644)
    with connection.cursor() as cursor:
        cursor.execute("VACUUM INTO %s", [str(home / "copy.sqlite3")])
    connection.close()
    (folder / "tankrbi.sqlite3.xz").write_bytes(lzma.compress((home / "copy.sqlite3").read_bytes()))


def main():
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("version", metavar="VERSION")
    release = parser.parse_args().version
    if release != version("tankrbi"):
        parser.error(f"tankrbi {version('tankrbi')} is installed. Install {release} to freeze it.")
    if folder_of(release).exists():
        parser.error(f"{release} is frozen already, and a frozen release never changes.")

    with tempfile.TemporaryDirectory() as scratch:
        home, draft = Path(scratch) / "home", Path(scratch) / "frozen"
        draft.mkdir()
        for name in list(os.environ):
            if name.startswith("TANKRBI_") or name in ("DATABASE_URL", "REDIS_URL"):
                del os.environ[name]
        os.environ.update(TANKRBI_HOME=str(home), DJANGO_SETTINGS_MODULE="rbi_site.settings")
        # Modules that need Django are imported late, once it is set up in the temporary home.
        django.setup()
        freeze_installation(draft, home)
        freeze_surface(draft)
        freeze_methods(draft)
        shutil.copytree(draft, folder_of(release))
    print(f"Froze {release} in {folder_of(release)}.")


if __name__ == "__main__":
    main()
