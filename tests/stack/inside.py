"""Functions that a stack test runs inside the installation that it started."""

import hashlib
import json
import sys
from pathlib import Path

from django.apps import apps
from django.core.management import call_command
from django.db import connection

from apps.jobs.models import Job
from apps.sites.credentials import create_token
from apps.sites.log.write import save_record
from apps.sites.models import Site, User
from apps.sites.services import found_site
from apps.tanks.models import Tank
from rbi_site.backup.restore import restore_backup
from rbi_site.backup.tables import encode, own_models
from rbi_site.backup.write import write_backup
from tests.builders import add_member, add_tank, run_jobs


def seed():
    call_command("migrate", verbosity=0)
    site = found_site(User.objects.create_user("manager"), Site(name="Depot"))
    engineer = add_member(site, "engineer")
    add_tank(engineer, site)
    run_jobs()
    print(create_token(engineer, "test"))


def back_up_with_nul(path):
    """As an import of release 0.1.0 could: in a tag, and so in the sealed log and in JSON."""
    tank = Tank.objects.get()
    tank.tag, tank.notes = "T\0-1", "A backslash, then u0000: \\u0000"
    save_record(None, tank)
    Job.objects.filter(state="done").update(arguments={"nul": "a\0", "no nul": "\\u0000"})
    write_backup(Path(path))
    fingerprint()


def restore_and_edit(path):
    restore_backup(Path(path))
    # A new connection must find out by itself.
    connection.close()
    fingerprint()
    tank = Tank.objects.get(tag="T\0-1")
    tank.name = "North"
    save_record(None, tank)
    Job.objects.filter(state="done").update(arguments={"nul": "b\0"})
    run_jobs()
    call_command("check_log", stdout=sys.stderr)


def fingerprint():
    """Each table's row count and a hash of its values, as the ORM reads them."""

    def summary(model):
        rows = list(model._base_manager.order_by("pk").values_list())
        text = json.dumps(rows, default=encode, sort_keys=True)
        return len(rows), hashlib.sha256(text.encode()).hexdigest()

    print(json.dumps({model._meta.label_lower: summary(model) for model in own_models(apps)}))
