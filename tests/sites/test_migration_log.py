"""A data migration, run on the models that migrations get, against the check of the log."""

from datetime import date
from functools import cache

import pytest
from django.db.migrations.loader import MigrationLoader

from apps.analysis.services.log_check import check_site
from apps.sites.log.migrating import MigrationLog
from apps.sites.models import Change
from apps.tanks.models import Product, Tank
from apps.tanks.services import save_product
from tests.approving import edit
from tests.builders import run_jobs


@cache
def historical():
    return MigrationLoader(None).project_state().apps


@pytest.fixture
def old_tank(tank):
    run_jobs()
    return historical().get_model("tanks", "Tank").objects.get(pk=tank.pk)


def test_an_unlogged_migration_reads_as_tampering(old_tank, site):
    old_tank.soil = "clay"
    old_tank.save()
    assert "differs from entry" in check_site(site).faults[0]


def test_a_logged_edit_passes_now_and_after_the_next_save(old_tank, engineer, site, tank):
    old_tank.soil = "clay"
    MigrationLog(historical()).save(old_tank)
    entry = site.changes.first()
    assert (entry.actor_name, entry.object_name, entry.tank_id) == (
        "tankrbi upgrade",
        "T-1",
        tank.pk,
    )
    assert Tank.objects.get().revision == tank.revision + 1
    assert check_site(site).faults == []
    edit(engineer, tank, notes="Later")
    assert check_site(site).faults == []


def test_adding_and_deleting_are_logged(old_tank, engineer, site):
    log, apps = MigrationLog(historical()), historical()
    spare = save_product(engineer, Product(site=site, name="Spare"))
    log.delete(apps.get_model("tanks", "Product").objects.get(pk=spare.pk))
    roof = apps.get_model("tanks", "Component")(
        tank=old_tank, kind="roof", in_service_on=date(2000, 1, 1)
    )
    log.add(roof, "Roof", beside=old_tank)
    assert list(site.changes.values_list("action", "object_name")[:2]) == [
        ("add", "Roof"),
        ("remove", "Spare"),
    ]
    assert check_site(site).faults == []


def test_nothing_is_logged_for_no_change(old_tank):
    count = Change.objects.count()
    MigrationLog(historical()).save(old_tank)
    assert Change.objects.count() == count


def test_a_migration_does_not_hide_earlier_tampering(old_tank, site):
    Tank.objects.update(diameter_m=10)
    old_tank.refresh_from_db()
    old_tank.soil = "clay"
    MigrationLog(historical()).save(old_tank)
    assert "changed outside tankrbi" in check_site(site).faults[0]
