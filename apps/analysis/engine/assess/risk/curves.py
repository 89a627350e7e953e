"""The risk of the floor and of the shell as functions of the day, which is a date's ordinal."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from datetime import date
from functools import cached_property, partial

import numpy as np
from pydantic import ValidationError

from ...api581 import floor_damage, shell, shell_damage
from ...api581.consequence import Consequence, Term
from ...api581.floor import floor_consequence
from ...api581.floor_inputs import FloorSetting
from ...api581.floor_leak import floor_leak
from ...api581.terms import Floats, Settlement
from ...base import DAYS_PER_YEAR, Notice, Step
from ...messages import message
from ..inputs import TankInputs
from . import settings as risk_settings
from .decisions import Override, overridden
from .hazards import burns
from .surroundings import warnings_about_fire
from .types import Thinning


@dataclass(frozen=True)
class Part:
    """A zone or course. Its functions take the years since it was measured."""

    thinning: Thinning
    damage_after: Callable[[Floats], Floats]
    steps_after: Callable[[float], list[Step]]
    warnings: list[Notice]

    def years(self, days: Floats) -> Floats:
        # Before it was measured, a part counts as already that thin.
        return np.maximum(days - self.thinning.measured_on.toordinal(), 0) / DAYS_PER_YEAR

    def damage(self, days: Floats) -> Floats:
        return self.damage_after(self.years(days))


@dataclass(frozen=True)
class Curve:
    """The floor or the shell. Its worst part governs."""

    name: str
    parts: list[Part]
    failures_per_damage: float
    frequency_step: Callable[[float], Step]
    consequence: Consequence
    consequence_steps: list[Step]
    warnings: list[Notice]

    @property
    def measured_on(self) -> date:
        return max(part.thinning.measured_on for part in self.parts)

    def damage(self, days: Floats) -> Floats:
        return np.max([part.damage(days) for part in self.parts], axis=0)

    def risk(self, days: Floats) -> Floats:
        return self.damage(days) * self.failures_per_damage * self.consequence.total

    def counted_risk(self, other: "Curve | None", days: Floats) -> Floats:
        """What is held against the target, which is the whole tank's.

        The greater of floor and shell answers for both. The lesser answers for as much again as
        its own, so that no fall in one's risk can bring the other's inspection forward.
        """
        own = self.risk(days)
        if other is None:
            return own
        return own + np.minimum(own, other.risk(days))


@dataclass(frozen=True)
class Tank:
    """All that the risk of one tank is worked out from."""

    inputs: TankInputs
    floor: Sequence[Thinning]
    courses: Sequence[Thinning]
    settlement: Settlement

    def floor_curve(self) -> tuple[Curve | None, list[str]]:
        """The curve, or else what it lacks."""
        return self._built_floor

    def shell_curve(self) -> tuple[Curve | None, list[str]]:
        return self._built_shell

    def inspected_curve(self, before: Curve, *, is_floor: bool) -> Curve | None:
        """The curve of a tank that differs from `before`'s by an inspection, for its risk alone.

        An inspection changes no consequence, so that is not worked out again.
        """

        def curve() -> Curve:
            if not is_floor:
                return replace(before, parts=self._shell_parts(warn=False)[0])
            setting = risk_settings.floor_setting(self.inputs, self.settlement)
            return replace(before, parts=self._floor_parts(setting, warn=False))

        return _build(curve, [])[0]

    @cached_property
    def _built_floor(self) -> tuple[Curve | None, list[str]]:
        return _build(self._floor_curve, risk_settings.floor_lacks(self.inputs, self.floor))

    @cached_property
    def _built_shell(self) -> tuple[Curve | None, list[str]]:
        return _build(self._shell_curve, risk_settings.shell_lacks(self.inputs, self.courses))

    def _priced(
        self, cost: Consequence, steps: list[Step], override: Override | None, *, may_burn: bool
    ) -> tuple[Consequence, list[Step]]:
        """Marks the terms that lack their input, and applies an engineer's override."""
        policy = self.inputs.policy
        fire = cost.fire
        lacks: dict[Term, bool] = {
            "downtime": self.inputs.tank.outage_cost_per_day is None
            and not policy.outage_cost_per_day,
            "fire_damage": may_burn and (fire is None or fire.equipment_cost is None),
            "injury": may_burn and (fire is None or fire.injury_cost is None),
        }
        marked = cost.model_copy(update={"not_assessed": tuple(t for t in lacks if lacks[t])})
        return overridden(marked, steps, override, policy.currency)

    def _floor_parts(self, setting: FloorSetting, *, warn: bool) -> list[Part]:
        parts = []
        for zone in self.floor:
            plate = risk_settings.floor_plate(self.inputs, zone)
            parts.append(
                Part(
                    zone,
                    partial(floor_damage.floor_damage_factor, setting, plate),
                    partial(floor_damage.floor_damage_steps, setting, plate),
                    floor_damage.floor_damage_warnings(zone.name, setting, plate, 0)
                    if warn
                    else [],
                )
            )
        return parts

    def _floor_curve(self) -> Curve:
        setting = risk_settings.floor_setting(self.inputs, self.settlement)
        parts = self._floor_parts(setting, warn=True)
        leak = floor_leak(setting)
        override = self.inputs.risk_decisions.floor_consequence
        return Curve(
            message("risk.floor", "Floor"),
            parts,
            floor_damage.floor_failures_per_year(setting, 1),
            partial(floor_damage.floor_frequency_step, setting),
            *self._priced(*floor_consequence(setting, leak), override, may_burn=False),
            list(leak.warnings),
        )

    def _shell_parts(self, *, warn: bool) -> tuple[list[Part], shell_damage.ShellSetting]:
        """With the last course's setting, which differs from the others' only outside."""
        parts = []
        for thinning in self.courses:
            setting = risk_settings.shell_setting(self.inputs, thinning)
            course = risk_settings.shell_course(thinning)
            parts.append(
                Part(
                    thinning,
                    partial(shell_damage.course_damage_factor, setting, course),
                    partial(shell_damage.course_damage_steps, setting, course),
                    shell_damage.course_damage_warnings(thinning.name, setting, course, 0)
                    if warn
                    else [],
                )
            )
        return parts, setting

    def _shell_curve(self) -> Curve:
        parts, setting = self._shell_parts(warn=True)
        cost, steps = shell.course_consequence(setting, lower_edge_m=0)
        override = self.inputs.risk_decisions.shell_consequence
        return Curve(
            message("risk.shell", "Shell"),
            parts,
            shell.shell_failures_per_year(setting, 1),
            partial(shell.shell_frequency_step, setting),
            *self._priced(cost, steps, override, may_burn=burns(self.inputs.product)),
            shell.shell_warnings(setting, warnings_about_fire(self.inputs)),
        )


_OTHER_INPUT = message("risk.input_other", "an input")
_INPUT_NAMES = {
    "diameter_m": message("risk.lacks_diameter", "diameter"),
    "fill_height_m": message("risk.lacks_fill_height", "fill height"),
    "density_kg_m3": message("risk.lacks_density", "product density"),
    "viscosity_pa_s": message("risk.lacks_viscosity", "product viscosity"),
    "detection_days": message("risk.input_detection", "detection days"),
    "groundwater_depth_m": message("risk.input_groundwater", "depth to groundwater"),
    "temperature_c": message("risk.input_temperature", "temperature"),
    "nominal_mm": message("risk.input_nominal", "nominal thickness"),
    "thickness_mm": message("risk.input_thickness", "measured thickness"),
    "minimum_mm": message("risk.input_minimum", "required thickness"),
    "rate_mm_per_year": message("risk.input_rate", "corrosion rate"),
    "outage_cost_per_day": message("risk.input_outage_cost", "daily cost of an outage"),
}


def _build(curve: Callable[[], Curve], lacks: list[str]) -> tuple[Curve | None, list[str]]:
    if lacks:
        return None, lacks
    try:
        return curve(), []
    except ValidationError as error:
        # One wild value must not cost the tank the dates that do not depend on it.
        return None, [
            message(
                "risk.value_out_of_range",
                "a value of {field} within API 581's range, which {given} is not",
                field=_INPUT_NAMES.get(str(fault["loc"][-1]), _OTHER_INPUT),
                given=str(fault["input"]),
            )
            for fault in error.errors()
        ]
