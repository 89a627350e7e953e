"""A tank's API 581 risk over time, and the days on which it meets the site's target."""

from collections.abc import Sequence
from datetime import MAXYEAR, date

import numpy as np

from ...api581.consequence import risk_step
from ...api581.matrix import SEARCH_YEARS, consequence_category, days_to_target, likelihood_category
from ...api581.terms import Floats, Settlement, money
from ...api653.floor import interval_cap_years
from ...base import DAYS_PER_YEAR, Notice, Step
from ...dates import add_years
from ...messages import joined, message
from ..history import counted_from
from ..inputs import InspectionKind, TankInputs
from ..policy import Policy
from ..verdict import Mitigation, RiskPoint
from . import settings as risk_settings
from .curves import Curve, Tank
from .experience import BeyondExperience, beyond_experience
from .remedies import find_mitigations, recommend_grade
from .types import ComponentDamage, Recommendation, RiskOutlook, TargetDay, Thinning

__all__ = ["Recommendation", "RiskOutlook", "Thinning", "assess_risk", "recommend_grade"]

LEAST_YEARS_LISTED = 60
LISTED_AT_LEAST_TO = 2080


def _ordinals(days: Sequence[date]) -> Floats:
    return np.array([day.toordinal() for day in days], dtype=float)


def _listed_days(start: date) -> list[date]:
    last_year = min(max(start.year + LEAST_YEARS_LISTED + 1, LISTED_AT_LEAST_TO), MAXYEAR)
    return [start, *(date(year, 1, 1) for year in range(start.year + 1, last_year + 1))]


def _points(floor: Curve, shell: Curve | None, days: list[date], policy: Policy) -> list[RiskPoint]:
    """The tank's risk on each day, placed in the matrix by the greater of floor and shell."""
    curves = [floor, shell] if shell else [floor]
    ordinals = _ordinals(days)
    damages = np.array([curve.damage(ordinals) for curve in curves])
    risks = np.array([curve.risk(ordinals) for curve in curves])
    points = []
    for index, (day, greater) in enumerate(zip(days, risks.argmax(axis=0), strict=True)):
        curve = curves[greater]
        damage = float(damages[greater, index])
        points.append(
            RiskPoint(
                on=day,
                damage_factor=damage,
                failures_per_year=damage * curve.failures_per_damage,
                consequence=curve.consequence.total,
                risk_per_year=float(risks[:, index].sum()),
                floor_risk_per_year=float(risks[0, index]),
                likelihood_category=likelihood_category(damage),
                consequence_category=consequence_category(
                    curve.consequence.total, policy.cost_factor
                ),
            )
        )
    return points


def _damages(curve: Curve | None, days: list[date]) -> tuple[ComponentDamage, ...]:
    return tuple(
        ComponentDamage(
            name=part.thinning.name,
            measured_on=part.thinning.measured_on,
            damage_factor=float(part.damage_after(np.array(0.0))),
            damage_factors=tuple(part.damage(_ordinals(days)).round(4).tolist()),
        )
        for part in (curve.parts if curve else ())
    )


def _target_day(curve: Curve, other: Curve | None, policy: Policy, *, is_floor: bool) -> TargetDay:
    """When the floor's or the shell's `curve` meets the target, with the working for that day."""
    start = curve.measured_on.toordinal()
    target = policy.risk_target_per_year
    days = days_to_target(lambda days: curve.counted_risk(other, start + days), target)
    # Where the target is never met, the working shows the day of the longest usual cap.
    shown = start + (int(interval_cap_years(True) * DAYS_PER_YEAR) if days is None else days)
    day = date.fromordinal(min(shown, date.max.toordinal()))
    at = np.array(float(shown))
    part = max(curve.parts, key=lambda part: float(part.damage(at)))
    name = part.thinning.name
    damage = float(part.damage(at))
    own = float(curve.risk(at))
    counted = float(curve.counted_risk(other, at))

    failures_step = curve.frequency_step(damage)
    source = failures_step.source
    goal = money(target, policy.currency)
    if days is None and is_floor:
        reason = message(
            "risk.floor_stays_under",
            "Floor risk stays under the target of {goal} a year for {search_years} years "
            "({source})",
            goal=goal,
            source=source,
            search_years=SEARCH_YEARS,
        )
    elif days is None:
        reason = message(
            "risk.shell_stays_under",
            "Shell risk stays under the target of {goal} a year for {search_years} years "
            "({source})",
            goal=goal,
            source=source,
            search_years=SEARCH_YEARS,
        )
    elif days == 0:
        reason = message(
            "risk.over_from_start",
            "{name}: risk is over the target of {goal} a year from the start, in {year} ({source})",
            name=name,
            goal=goal,
            source=source,
            year=day.year,
        )
    elif is_floor:
        rate = max(part.thinning.rate_mm_per_year, 0)
        reason = message(
            "risk.reaches_target_at_rate",
            "{name}: risk reaches the target of {goal} a year in {year} at "
            "{rate_mm_per_year:.2f mm} a year ({source})",
            name=name,
            goal=goal,
            source=source,
            year=day.year,
            rate_mm_per_year=rate,
        )
    else:
        # A course's risk also grows with the weather, so no single rate explains it.
        reason = message(
            "risk.reaches_target",
            "{name}: risk reaches the target of {goal} a year in {year} ({source})",
            name=name,
            goal=goal,
            source=source,
            year=day.year,
        )

    failures = damage * curve.failures_per_damage
    label = (
        message("risk.floor_risk", "Floor risk")
        if is_floor
        else message("risk.shell_risk", "Shell risk")
    )
    steps = [
        Step(
            label=message("risk.highest_damage", "Highest damage factor on {day}", day=day),
            result=name,
        ),
        *part.steps_after(float(part.years(at))),
        failures_step,
        *curve.consequence_steps,
        risk_step(label, failures, curve.consequence.total, policy.currency),
    ]
    if counted > own:
        steps.append(
            Step(
                label=message("risk.tank_risk", "Tank risk"),
                formula=message(
                    "risk.floor_and_shell",
                    "its own, and the other of floor and shell up to as much",
                ),
                values=f"{own:.0f} + {counted - own:.0f}",
                result=message(
                    "risk.amount_a_year", "{amount} a year", amount=money(counted, policy.currency)
                ),
            )
        )
    warnings = [*curve.warnings, *(notice for part in curve.parts for notice in part.warnings)]
    return TargetDay(
        on=None if days is None else day,
        component=name,
        reason=reason,
        warnings=tuple(dict.fromkeys(warnings)),
        steps=tuple(steps),
    )


def target_days(tank: Tank) -> RiskOutlook:
    """Only the days on which risk meets the target, which is much quicker than `assess_risk`."""
    policy = tank.inputs.policy
    floor, lacks = tank.floor_curve()
    shell, shell_lacks = tank.shell_curve()
    return RiskOutlook(
        lacks=tuple(lacks),
        shell_lacks=tuple(shell_lacks),
        internal=_target_day(floor, shell, policy, is_floor=True) if floor else None,
        external=_target_day(shell, floor, policy, is_floor=False) if shell else None,
    )


def _held_until(
    inputs: TankInputs, internal: TargetDay | None, external: TargetDay | None
) -> date | None:
    """The end of the shortest run, if the tank is on the risk basis and over target before then."""
    if (inputs.tank.basis_override or inputs.policy.basis) != "risk":
        return None
    days: dict[InspectionKind, TargetDay | None] = {
        "internal": internal,
        "external_thickness": external,
    }
    for kind, target in days.items():
        ends_on = add_years(counted_from(inputs, kind), inputs.policy.shortest_run_years)
        if target and target.on and target.on < ends_on:
            return ends_on
    return None


def assess_risk(
    inputs: TankInputs,
    floor: Sequence[Thinning],
    courses: Sequence[Thinning],
    settlement: Settlement,
) -> RiskOutlook:
    """Risk by year if nothing is inspected again, and when it calls for each inspection."""
    return outlook_of(Tank(inputs, floor, courses, settlement))


def outlook_of(tank: Tank) -> RiskOutlook:
    """`assess_risk`, for a tank whose curves serve again afterwards."""
    inputs = tank.inputs
    policy = inputs.policy
    floor_curve, lacks = tank.floor_curve()
    shell_curve, shell_lacks = tank.shell_curve()
    internal = _target_day(floor_curve, shell_curve, policy, is_floor=True) if floor_curve else None
    external = (
        _target_day(shell_curve, floor_curve, policy, is_floor=False) if shell_curve else None
    )
    warnings = [notice for day in (internal, external) if day for notice in day.warnings]
    sources = risk_settings.policy_sources(inputs) if floor_curve or shell_curve else []

    days: list[date] = []
    points: list[RiskPoint] = []
    mitigations: tuple[Mitigation, ...] = ()
    held_until = _held_until(inputs, internal, external)
    beyond: list[BeyondExperience] = []
    if floor_curve:
        days = _listed_days(floor_curve.measured_on)
        points = _points(floor_curve, shell_curve, days, policy)
        mitigations = find_mitigations(tank, floor_curve.measured_on, held_until)
        setting = risk_settings.floor_setting(inputs, tank.settlement)
        sources += risk_settings.floor_sources(inputs, setting)
        beyond += beyond_experience(inputs, floor_curve.consequence, setting)
    if shell_curve:
        sources += risk_settings.shell_sources(inputs, tank.courses, tank.settlement)
        beyond += beyond_experience(inputs, shell_curve.consequence)
    elif floor_curve:
        text = message(
            "risk.shell_not_assessed",
            "The risk is the floor's alone. The shell's lacks: {shell_lacks}.",
            shell_lacks=joined(shell_lacks),
        )
        warnings.append(Notice(code="shell_not_assessed", message=text))
    warnings += [Notice(code="beyond_experience", message=each.text) for each in beyond]

    return RiskOutlook(
        points=tuple(points),
        lacks=tuple(lacks),
        shell_lacks=tuple(shell_lacks),
        internal=internal,
        external=external,
        floor_consequence=floor_curve.consequence if floor_curve else None,
        shell_consequence=shell_curve.consequence if shell_curve else None,
        zones=_damages(floor_curve, days),
        courses=_damages(shell_curve, days),
        mitigation_needed=bool(mitigations or held_until),
        beyond_experience=tuple(beyond),
        mitigations=mitigations,
        sources=tuple(sources),
        warnings=tuple(warnings),
    )
