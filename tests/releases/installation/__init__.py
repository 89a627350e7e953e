"""Fills an empty database, through the API, with two small sites of simulated tanks."""

from datetime import timedelta

from django.utils import timezone

from rbi_site.demo.restrictions import RESTRICTED_TAG
from tests.releases.client import clock_from, work

from . import decisions, imports, jobs, people, planning, records, rounds
from .depot import Depot


def _start_metric_site(depot):
    records.choose_settings(depot)
    tanks = imports.import_register(depot)
    imports.import_surveys(depot, tanks["T-1"])
    imports.withdraw_and_reinstate(depot)
    records.correct_and_comment(depot, tanks["T-1"])
    imports.deliver_report(depot, tanks["T-2"])
    imports.deliver_campaign(depot)
    people.settle_in(depot)
    # This gives a second surveyed floor, so that each has a similar tank to learn from.
    planning.open_and_hand_back(depot, tanks["T-2"])
    decisions.override(depot, tanks["T-1"])
    return tanks


def _start_us_site(depot):
    records.delete_a_pack(depot)
    tank = records.add_us_tank(depot, "U-1")
    depot.add_blast(tank)
    # The demo's job restricts the tank of this tag.
    records.change_product(depot, records.add_bare_tank(depot, RESTRICTED_TAG, fill_height_m=11))
    records.remove_a_tank(depot)
    return tank


def fill():
    """Works for four months up to today. Returns each site's evidence pack, by a short name."""
    now, today = timezone.now(), timezone.localdate()

    def days_ago(days):
        return clock_from(now - timedelta(days=days))

    with days_ago(120):
        metric = Depot("metric", "Simulated depot", "metric", today)
        tanks = _start_metric_site(metric)
        metric.run(f"sites/{metric.id}/priors/")
        us = Depot("us", "Simulated terminal", "us", today)
        us_tank = _start_us_site(us)
        work()
        own_item, recurring_item = rounds.add_checklists(metric)
    with days_ago(100):
        decisions.restrict(metric, tanks["T-3"])
        decisions.approve_and_defer(metric, tanks["T-1"], waiting_tank=tanks["T-2"])
    for days, failed_item in ((90, None), (60, None), (30, own_item)):
        with days_ago(days):
            rounds.walk(metric, [tanks["T-1"], tanks["T-3"]], failed_item)
            work()
    rounds.make_recurring_check(metric, tanks["T-1"], recurring_item)
    planning.plan(metric, tanks["T-1"])

    packs = {"metric": metric.make_pack(), "us-italian": us.make_pack(language="it")}
    jobs.queue_one_of_each(metric, us, us_tank)
    return packs
