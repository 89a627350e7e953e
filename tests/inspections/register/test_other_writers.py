"""A register is made ready outside the site's lock, while other people go on writing."""

import re
from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.utils import timezone

from apps.analysis.services import queue
from apps.analysis.services.log_check import check_site
from apps.inspections.models import Inspection, Withdrawal
from apps.inspections.services import uploads
from apps.inspections.services.imports.register.plan import RegisterPlan
from apps.inspections.services.inspections import save_inspection
from apps.jobs.runner import run_job
from apps.sites.log import batch
from apps.sites.log.write import save_record
from apps.tanks.models import Product, Tank
from apps.tanks.services import save_product, save_tank
from benchmarks.register_import.files import history, register
from tests.builders import add_tank, due, run_jobs

SIMPLE = "Tag,Product,Year built,Diameter (m)|T-1,Diesel,1990,{0}|T-2,Diesel,1990,{0}"


@pytest.fixture
def meanwhile(monkeypatch, transactional_db):
    """`meanwhile(write)` has another connection write each time that a plan has been prepared."""
    prepare = RegisterPlan.prepare

    def in_another_thread(write):
        try:
            write()
        finally:
            connection.close()

    def arrange(write):
        plans = []

        def prepare_and_wait(plan):
            prepare(plan)
            plans.append(plan)
            with ThreadPoolExecutor() as threads:
                threads.submit(in_another_thread, write).result(timeout=20)

        monkeypatch.setattr(RegisterPlan, "prepare", prepare_and_wait)
        return plans

    return arrange


def test_what_others_write_meanwhile_is_kept(load, site, engineer, meanwhile):
    load(SIMPLE.format(20))

    def edit_a_listed_tank_and_add_another():
        tank = Tank.objects.get(tag="T-1")
        tank.name, tank.diameter_m = "North", 25
        save_tank(engineer, tank)
        add_tank(engineer, site, "X-1")
        save_product(engineer, Product(site=site, name="Slops"))

    plans = meanwhile(edit_a_listed_tank_and_add_another)
    load(SIMPLE.format(30))
    assert len(plans) == 1
    tanks = site.tanks.filter(tag__startswith="T").values_list("name", "diameter_m", "revision")
    assert list(tanks) == [("North", 30, 3), ("", 30, 2)]

    def describe_the_product():
        product = site.tanks.get(tag="T-1").product
        product.viscosity_pa_s = product.revision / 100
        save_product(engineer, product)

    # An import that is outdated every time still ends.
    plans = meanwhile(describe_the_product)
    load("Tag,Specific gravity|T-1,0.9")
    product = site.tanks.get(tag="T-1").product
    assert len(plans) == uploads.PLANS_OUTSIDE_THE_LOCK
    assert (product.density_kg_m3, product.viscosity_pa_s) == (900, (product.revision - 2) / 100)

    # A tank that the file would add has come first, so the whole plan is made again.
    plans = meanwhile(lambda: site.tanks.filter(tag="T-4") or add_tank(engineer, site, "T-4"))
    load("Tag,Year built,Diameter (m)|T-4,2000,32")
    assert len(plans) == 2
    assert site.tanks.get(tag="T-4").diameter_m == 32
    assert not check_site(site).faults


def test_the_lock_is_held_for_the_same_queries_however_many_tanks(load, site, monkeypatch):
    save, counts = uploads._save, []

    def counted(*arguments):
        with CaptureQueriesContext(connection) as made:
            told = save(*arguments)
        # Edits are sent together, which only PostgreSQL counts as one query.
        counts.append(sum("UPDATE" not in query["sql"][:25] for query in made))
        return told

    monkeypatch.setattr(uploads, "_save", counted)
    today = timezone.localdate()
    for tanks, prefix in ((3, "A-"), (7, "B-")):
        files = register(tanks, today), register(tanks, today, revised=True), history(tanks, today)
        for text in files:
            load(
                re.sub("Diesel|Gasoline|Crude oil|Fuel oil|Kerosine", prefix, text).replace(
                    "T-", prefix
                )
            )
    assert counts[:3] == counts[3:]
    assert site.jobs.filter(handler=queue.ASSESS_HANDLER).count() == 10
    assert not check_site(site).faults
    for withdrawal in Withdrawal.objects.all():
        own = site.changes.get(sequence__range=(withdrawal.first_entry, withdrawal.last_entry))
        assert (own.model, own.object_id) == ("inspections.inspection", withdrawal.inspection_id)
    assert Withdrawal.objects.count() == 10


def test_a_failure_at_the_very_end_leaves_nothing(load, site, monkeypatch):
    monkeypatch.setattr(batch.batches_written, "send", lambda *sender, **told: 1 / 0)
    entries = site.changes.count()
    job = uploads.queue_import(load.user, load.upload(SIMPLE.format(20)))
    run_job(job.pk)
    job.refresh_from_db()
    assert job.state == "crashed"
    assert (site.tanks.count(), site.products.count(), site.changes.count()) == (0, 0, entries)


def test_outages_follow_a_register_as_they_follow_typed_records(load, site, engineer):
    day = timezone.localdate() - timedelta(days=30)
    typed = add_tank(engineer, site, "typed")

    def set_status(status):
        typed.status = status
        save_record(engineer, typed)

    def outages(tag):
        tank = site.tanks.get(tag=tag)
        return [
            *tank.outages.values_list("number", "state", "inspection__inspected_on"),
            *tank.openings.values_list("opened_on", "ending", "planned_days", "outage__number"),
        ]

    set_status("open")
    save_inspection(engineer, Inspection(tank=typed, kind="internal", inspected_on=day))
    load(f"Tag,Year built,Status,Last internal inspection|T-1,2000,open,{day}")
    assert outages("T-1") == outages("typed")
    set_status("in_service")
    load("Tag,Status|T-1,in service")
    assert outages("T-1") == outages("typed")
    assert outages("T-1")[:2] == [(1, "closed", day), (2, "next", None)]


def test_many_rounds_move_their_dates_in_a_job_and_leave_results_current(load, tank, monkeypatch):
    run_jobs()
    monkeypatch.setattr(queue, "MOST_ROUNDS_AT_ONCE", 0)
    today = timezone.localdate()
    load(f"Tag,Last routine inspection|{tank.tag},{today}")
    run_job(tank.site.jobs.get(state="queued").pk)
    assert due(tank, "routine").counted_from == today
    assert not Tank.objects.get().state.stale
