"""Sets the measured date beside each cautious one."""

from dataclasses import dataclass
from functools import cached_property

from ..dates.governing import chosen_basis
from ..dates.schedule import schedule
from ..details import SettlementDetail
from ..inputs import InspectionKind
from ..ledger import NoLedger
from ..other_checks.terms import Check
from ..risk.curves import Tank
from ..risk.outlook import target_days
from ..risk.thinnings import risk_parts
from ..risk.types import RiskOutlook
from ..verdict import Candidate, Due
from .readings import TwoReadings, dated_zones, measured_walls
from .settling import settling_facts


@dataclass
class MeasuredDates:
    """`outlook` is the cautious one. The forecast is slow, so both dates share it."""

    readings: TwoReadings
    settlement: SettlementDetail | None
    outlook: RiskOutlook
    forecast: Candidate
    checks: tuple[Check, ...] = ()

    def added_to(self, cautious: Due) -> Due:
        """The cautious date with its measured one, and the facts that keep them apart."""
        if not self.readings.facts:
            return cautious
        condition = self.readings.measured
        measured = schedule(
            condition.inputs,
            cautious.kind,
            dated_zones(self.readings),
            measured_walls(self.readings, cautious.kind),
            self._outlook_for(cautious.kind),
            self.forecast,
            NoLedger(),
            self.checks,
        )
        if measured.due_on < cautious.due_on:
            # An assumption that was meant to be cautious must never put a date back.
            return measured
        if measured.due_on == cautious.due_on:
            return cautious
        return cautious.model_copy(
            update={
                "measured_due_on": measured.due_on,
                "measured_basis": measured.basis,
                "measured_reason": measured.reason,
                "open_facts": settling_facts(self.readings, cautious, measured.due_on),
            }
        )

    def _outlook_for(self, kind: InspectionKind) -> RiskOutlook:
        """Risk is worked out again only where it set the cautious date."""
        outlook = self.outlook
        target = outlook.internal if kind == "internal" else outlook.external
        on_risk = chosen_basis(self.readings.cautious.inputs) == "risk"
        if not on_risk or target is None:
            return outlook
        return self._measured_outlook

    @cached_property
    def _measured_outlook(self) -> RiskOutlook:
        condition = self.readings.measured
        return target_days(Tank(condition.inputs, *risk_parts(condition, self.settlement)))
