"""Runs inside an installation of this version or of release 0.1.0, and so imports no sibling."""

import json
import time
from importlib import import_module

from apps.sites.changes import save_record
from django.urls import reverse

from apps.analysis.engine.assess.tank import assess
from apps.analysis.models import Assessment, TankState
from apps.jobs.models import Job
from apps.jobs.runner import run_oldest_job
from apps.sites.models import Site, User


def change_policy(values: dict[str, object]) -> None:
    """Prints the seconds and the processor seconds from the change until all dates are in force."""
    policy, stored = Site.objects.get().policy, Assessment.objects.count()
    for name, value in values.items():
        setattr(policy, name, value)
    # As in a worker that has been running: this loads every view, which a job's link needs.
    reverse("api:jobs-list")
    import_module("apps.analysis.tasks")
    started = time.perf_counter(), time.process_time()
    save_record(User.objects.get(), policy)
    while run_oldest_job():
        continue
    seconds = time.perf_counter() - started[0], time.process_time() - started[1]
    assert not Job.objects.exclude(state="done").exists()
    assert Assessment.objects.count() == stored + TankState.objects.count()
    print(json.dumps(seconds))


def count_unchanged(tanks: int) -> None:
    """Prints how many of the first tanks have, byte for byte, the result of a run from nothing."""
    latest = (state.assessment for state in TankState.objects.order_by("pk")[:tanks])
    print(sum(assess(one.inputs).model_dump_json() == one.result_json for one in latest if one))
