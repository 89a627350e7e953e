"""Depot rounds on the site's own checklist, and a recurring check."""

from django.utils import timezone


def add_checklists(depot):
    """Returns the site's own item of the routine round, and that of its recurring check."""
    api = depot.engineer
    own = depot.add("site-checklists/", name="Simulated additions", kind="round")
    drain = {"place": "Dike drain", "expected": "Shut and locked", "severity": "low"}
    trips = depot.add("site-checklists/", name="Simulated trips", kind="recurring", interval=12)
    return (
        api.post("checklist-items/", checklist=own["id"], **drain),
        api.post("checklist-items/", checklist=trips["id"], place="Valve", unit="s", high=60),
    )


def _record(depot, reports, **which):
    today = timezone.localdate()
    depot.operator.post("rounds/", site=depot.id, walked_on=today, tanks=reports, **which)


def walk(depot, tanks, failed_item=None):
    """The item fails on the last of the tanks."""
    reports = [{"tank": tank} for tank in tanks]
    if failed_item:
        answer = {"item": failed_item["key"], "verdict": "failed", "note": "Simulated: left open"}
        reports[-1]["answers"] = [answer]
    _record(depot, reports)


def make_recurring_check(depot, tank, item):
    report = {"tank": tank, "answers": [{"item": item["key"], "value": 42}]}
    _record(depot, [report], checklist=item["checklist"])
