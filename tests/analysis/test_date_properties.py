"""Seeded walks through everything that people can do to a tank, with the real engine."""

import os
import random
from collections import Counter
from contextlib import suppress
from datetime import date, timedelta

import pytest
from django.core.exceptions import ValidationError

from apps.analysis.engine.assess.tank import assess_dates
from apps.analysis.models import DueDate
from apps.analysis.services.deferrals import deferral_terms
from apps.analysis.services.gather.tank import gather_inputs
from apps.analysis.services.log_check import check_site
from apps.inspections.models import Exclusion, ThicknessReading
from apps.inspections.services.inspections import add_readings, exclude_reading, restore_reading
from apps.tanks.models import Component, Tank
from apps.tanks.services import save_component
from tests.approving import approve, defer, edit, inspect, on_day, set_policy, undo, withdraw
from tests.builders import run_jobs

KINDS = ("internal", "external_thickness", "external_visual")
TODAY = date(2026, 6, 1)
STEPS = 40


class Walk:
    """Each step returns the kinds of date that it is entitled to move later."""

    def __init__(self, seed, engineer, manager, tank):
        self.pick, self.engineer, self.manager, self.tank = (
            random.Random(seed),
            engineer,
            manager,
            tank,
        )

    def day(self):
        return date(self.pick.randint(2008, 2025), 1, 1)

    def some(self, rows):
        if not (rows := list(rows.order_by("pk"))):
            raise ValidationError("Nothing to pick")
        return self.pick.choice(rows)

    def inspection(self):
        return self.some(self.tank.inspections.published())

    def record(self):
        kind = self.pick.choice([*KINDS, "internal", "routine"])
        least_mm = self.pick.uniform(4.5, 7.5) if kind == "internal" else None
        inspect(self.engineer, self.tank, self.day(), least_mm, kind)
        return {kind}

    def add_reading(self):
        floor = self.tank.components.get()
        reading = ThicknessReading(component=floor, thickness_mm=self.pick.uniform(4, 7.5))
        add_readings(self.engineer, self.inspection(), [reading])

    def exclude(self):
        exclude_reading(self.engineer, self.some(ThicknessReading.objects.published()), "Doubted")

    def restore(self):
        restore_reading(self.engineer, self.some(Exclusion.objects.all()))

    def withdraw(self):
        withdraw(self.engineer, self.inspection())

    def withdraw_the_last(self):
        withdraw(self.engineer, self.tank.inspections.published().first() or self.inspection())

    def undo(self):
        inspection = self.some(self.tank.inspections.filter(state="withdrawn"))
        undo(self.engineer, inspection)
        return {inspection.kind}

    def redate(self):
        edit(self.engineer, self.inspection(), inspected_on=self.day())

    def rekind(self):
        edit(self.engineer, self.inspection(), kind=self.pick.choice([*KINDS, "routine"]))

    def change_policy(self):
        basis = self.pick.choice(["fixed", "fixed", "remaining_life", "risk"])
        climate = self.pick.choice(["warm_humid", "temperate", "warm_dry"])
        set_policy(self.manager, self.tank.site, basis=basis, climate=climate)

    def change_tank(self):
        built_on = date(self.pick.randint(1995, 2007), 1, 1)
        edit(self.engineer, self.tank, built_on=built_on, release_barrier=self.pick.random() < 0.5)

    def change_floor(self):
        floor = Component.objects.get(tank=self.tank)
        floor.nominal_mm = self.pick.choice([7.6, 8, 9])
        save_component(self.engineer, floor)

    def retire_for_a_while(self):
        edit(self.engineer, self.tank, status="retired")
        self.change_policy()
        edit(self.engineer, self.tank, status="in_service")

    def approve(self):
        approve(self.engineer, self.manager, self.tank)
        return set(KINDS)

    def defer(self):
        kind = self.pick.choice(KINDS)
        start = max(deferral_terms(self.tank, kind).original_due_on, TODAY)
        day = start + timedelta(self.pick.randint(1, 1500))
        defer(self.engineer, self.manager, self.tank, day, kind)
        return {kind}


STEP_NAMES = [
    *("record", "record", "record", "defer", "defer", "approve", "add_reading", "exclude"),
    *("restore", "withdraw", "withdraw_the_last", "undo", "redate", "redate", "rekind"),
    *("change_policy", "change_tank", "change_floor", "retire_for_a_while"),
]


def routine_by_a_whole_run(tank):
    dues = assess_dates(gather_inputs(Tank.objects.get(pk=tank.pk))).dues
    return next(due.due_on for due in dues if due.kind == "routine")


def in_force():
    return {row.kind: row for row in DueDate.objects.in_force().select_related("deferral")}


@pytest.mark.parametrize("seed", range(int(os.environ.get("TANKRBI_WALKS", 3))))
def test_only_an_approval_a_deferral_or_a_new_inspection_extends(seed, engineer, manager, tank):
    walk, seen = Walk(seed, engineer, manager, tank), Counter()
    with on_day(TODAY):
        inspect(engineer, tank, date(2010, 1, 1), 7.0)
        approve(engineer, manager, tank)
        for name in walk.pick.choices(STEP_NAMES, k=STEPS):
            before, entitled = in_force(), None
            with suppress(ValidationError):
                entitled = getattr(walk, name)()
            run_jobs()
            after, latest = in_force(), tank.assessments.first().dates
            assert after["routine"].due_on == routine_by_a_whole_run(tank)
            for kind in KINDS:
                row, own = after[kind], latest[kind]
                undeferred_on = row.undeferred_on
                assert undeferred_on <= own.due_on, name
                assert row.due_on <= (own.minimum_on or date.max), name
                if kind not in (entitled or ()):
                    assert row.due_on <= before[kind].due_on, name
                elif name == "approve":
                    assert undeferred_on == own.due_on
                if row.deferral:
                    granted = row.deferral.assessment.dates[kind]
                    assert own.due_on >= granted.due_on, name
                    assert (own.minimum_on or date.max) >= (granted.minimum_on or date.max), name
                seen["held"] += undeferred_on < own.due_on
    assert seen["held"], "the walk never tried to extend a date"
    assert check_site(tank.site).faults == []
