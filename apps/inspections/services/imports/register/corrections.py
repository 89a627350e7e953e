"""Tells a corrected date from another inspection."""

from dataclasses import dataclass
from datetime import date
from typing import Any

from django.utils.translation import gettext_lazy as _

from ....models import Inspection

# Dates this close are of one outage or one campaign. These are our own choices.
SAME_VISIT_DAYS = {"internal": 270, "external_thickness": 90, "external_visual": 60, "routine": 0}
# No floor is inspected twice within this time, and found just as it was.
SAME_FINDINGS_DAYS = 2 * 366


@dataclass
class Verdict:
    """Whether a register's date `day` replaces the inspection `recorded`."""

    recorded: Inspection
    day: date
    replaces: bool
    why: Any
    in_doubt: bool = False
    tag: str = ""

    @property
    def key(self) -> str:
        """Its name in `ReadOptions.replaces`."""
        recorded = self.recorded
        return f"{self.tag} {recorded.kind} {recorded.inspected_on} {self.day.isoformat()}"


def _same_visit(recorded: Inspection, day: date) -> Verdict | None:
    old = recorded.inspected_on
    if abs((day - old).days) <= SAME_VISIT_DAYS[recorded.kind]:
        return Verdict(recorded, day, True, _("The two dates are too close for two inspections."))
    if recorded.kind == "routine":
        return None
    if old.year == day.year and (old.month, old.day) == (1, 1):
        return Verdict(recorded, day, True, _("The earlier register gave only the year."))
    if (old.year, old.month, old.day) == (day.year, day.day, day.month):
        return Verdict(recorded, day, True, _("Day and month have changed places."))
    return None


def judge_last(recorded: Inspection, day: date, same_findings: bool) -> Verdict:
    """`recorded` is what an earlier register gave as the last inspection, and `day` is that now."""
    old = recorded.inspected_on
    if verdict := _same_visit(recorded, day):
        return verdict
    if day < old:
        why = _("The last inspection is now an earlier one.")
        return Verdict(recorded, day, True, why, in_doubt=not same_findings)
    if same_findings:
        is_soon = recorded.kind == "internal" and (day - old).days <= SAME_FINDINGS_DAYS
        why = _("The date is later, but every thickness is as it was.")
        return Verdict(recorded, day, is_soon, why, in_doubt=True)
    if recorded.kind == "internal" and (old.month, old.day) == (day.month, day.day) != (1, 1):
        why = _("Only the year is later, so one of the two may be mistyped.")
        return Verdict(recorded, day, False, why, in_doubt=True)
    return Verdict(recorded, day, False, _("The date is later by more than one visit lasts."))


def judge_old(
    recorded: Inspection, day: date, same_findings: bool, is_restated: bool
) -> Verdict | None:
    """Of a history's row, and an inspection that the file does not list. None: they are unrelated.

    `is_restated` says that the file repeats some other inspection of the tank's history.
    """
    if verdict := _same_visit(recorded, day):
        return verdict
    if same_findings:
        why = _("The date differs, but every thickness is as it was.")
        return Verdict(recorded, day, recorded.from_history, why, in_doubt=True)
    if not recorded.from_history or recorded.kind == "routine":
        return None
    replaces = is_restated and day < recorded.inspected_on
    why = _("The history no longer lists the date on record.")
    return Verdict(recorded, day, replaces, why, in_doubt=is_restated)
