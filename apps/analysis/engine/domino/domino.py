"""The `domino` method: every scenario of a site on every state of one tank's shell."""

import math
from collections.abc import Iterator

import numpy as np

from ..base import Notice, Step
from ..messages import message
from ..reliability.analysis import analyse
from ..reliability.simulation import count_estimate, standard_sample
from ..reliability.sobol import sobol_indices
from ..reliability.variables import Array, Samples, to_physical
from . import probits, scenarios
from .buckling import buckling_pressure_pa
from .curves import DIAGRAM_MS, FRAGILITY_KPA, Curves, state_curves
from .inputs import DominoInput, ShellState
from .limit_states import Mode, floored
from .notices import MEANING, about_scenario, shell_notices
from .results import DominoResult, FireProbit, ModeChance, Outcome, Sensitivity, StateResult
from .scenarios import Case
from .states import state_name

# Runs of the models that one tank may take, when the input leaves the sample size open.
RUN_BUDGET = 16_000
SAMPLE_RANGE = (64, 4000)
SOBOL_SAMPLES = 256
FORM_SAMPLES = 256
FORM_ITERATIONS = 12
DEFAULT_SIGNATURE = 1
DEFAULT_DURATION_MS = 50.0


def _outcome(case: Case, samples: int, seed: int) -> Outcome:
    # Every state meets the same random numbers, so that a difference between states is no noise.
    x = to_physical(case.variables, standard_sample(samples, len(case.variables), seed))
    ratios = case.log_ratios(x, case.modes)
    chances = {mode: count_estimate(int((r > 0).sum()), samples) for mode, r in ratios.items()}
    damaged = np.any([ratios[mode] > 0 for mode in case.counted], axis=0)
    damage = count_estimate(int(damaged.sum()), samples)
    return Outcome(
        name=case.name,
        kind=case.kind,
        modes=tuple(
            ModeChance(mode=mode, **each.model_dump(include=set(ModeChance.model_fields)))
            for mode, each in chances.items()
        ),
        damage=damage,
        governing_mode=max(case.counted, key=lambda m: (chances[m].probability, ratios[m].max())),
        damage_per_year=case.frequency_per_year * damage.probability,
    )


def _cases(inputs: DominoInput, state: ShellState) -> list[Case]:
    explosions = [scenarios.explosion_case(inputs, state, each) for each in inputs.explosions]
    return explosions + [scenarios.fragment_case(inputs, state, each) for each in inputs.fragments]


def _state_result(
    inputs: DominoInput, state: ShellState, outcomes: list[Outcome], curves: Curves
) -> StateResult:
    tank = scenarios.mean_tank(inputs, state)
    fragility, diagram = curves
    damaging = [outcome for outcome in outcomes if outcome.damage_per_year > 0]
    worst = max(damaging, key=lambda outcome: outcome.damage_per_year, default=None)
    return StateResult(
        name=state_name(state.name),
        mean_shell_mm=1000 * tank.shell_m[0],
        buckling_pressure_kpa=buckling_pressure_pa(tank, inputs.assumptions)[0] / 1000,
        outcomes=tuple(outcomes),
        damage_per_year=sum(outcome.damage_per_year for outcome in outcomes),
        damage_per_year_high=sum(
            case.frequency_per_year * outcome.damage.high
            for case, outcome in zip(_cases(inputs, state), outcomes, strict=True)
        ),
        governing_scenario=worst.name if worst else None,
        governing_mode=worst.governing_mode if worst else None,
        fragility=fragility,
        pressure_duration_kpa=diagram,
    )


def _sensitivity(
    case: Case, state: str, mode: Mode, samples: int, seed: int
) -> tuple[Sensitivity, list[Notice]]:
    def demand(x: Samples) -> Array:
        return floored(mode, case.log_ratios(x, [mode])[mode])

    found = analyse(lambda x: -demand(x), case.variables, FORM_SAMPLES, seed, FORM_ITERATIONS)
    sensitivity = Sensitivity(
        scenario=case.name,
        state=state_name(state),
        mode=mode,
        sobol=sobol_indices(demand, case.variables, min(samples, SOBOL_SAMPLES), seed),
        design_point=found.design_point,
        sorm_probability=found.sorm_probability,
    )
    return sensitivity, list(about_scenario(case.name, found.warnings))


def _notices(inputs: DominoInput, weakest: ShellState) -> Iterator[Notice]:
    tank = scenarios.mean_tank(inputs, weakest)
    yield MEANING
    if not inputs.cases:
        text = message(
            "domino.no_scenarios",
            "No explosion or fragment is given, so no frequency of damage was assessed.",
        )
        yield Notice(code="no_scenarios", message=text)
    yield from shell_notices(tank, inputs.assumptions)
    yield Notice(
        code="unconfirmed_probit",
        message=message("domino.unconfirmed_probit", "The blast probit is unconfirmed."),
    )
    for source in inputs.explosions:
        yield from scenarios.source_notices(source)
    for fragment in inputs.fragments:
        yield from scenarios.fragment_notices(inputs, tank, fragment)


def _frequency_step(inputs: DominoInput, state: ShellState, found: StateResult) -> Step:
    terms = zip(_cases(inputs, state), found.outcomes, strict=True)
    return Step(
        label=message(
            "domino.damage_frequency", "Frequency of damage, {state}", state=state_name(state.name)
        ),
        formula=message("domino.damage_frequency_formula", "sum of frequency x probability"),
        values=" + ".join(
            f"{c.frequency_per_year:.3g} x {o.damage.probability:.3g}" for c, o in terms
        ),
        result=message("domino.times_a_year", "{times:.3g} a year", times=found.damage_per_year),
        source="Monte Carlo",
    )


def _fire(inputs: DominoInput) -> FireProbit | None:
    if inputs.heat_flux_kw_m2 is None:
        return None
    volume_m3 = math.pi * inputs.diameter_m**2 / 4 * inputs.height_m
    seconds = probits.time_to_failure_s(inputs.heat_flux_kw_m2, volume_m3)
    return FireProbit(time_to_failure_s=seconds, probability=probits.fire_probit(seconds))


def domino(inputs: DominoInput) -> DominoResult:
    """Chance and yearly frequency of damage to a tank from explosions and fragments."""
    samples = inputs.samples or int(np.clip(RUN_BUDGET // max(inputs.cases, 1), *SAMPLE_RANGE))
    outcomes = {
        state: [_outcome(case, samples, inputs.seed) for case in _cases(inputs, state)]
        for state in inputs.states
    }
    weakest = max(
        reversed(inputs.states), key=lambda state: sum(o.damage_per_year for o in outcomes[state])
    )
    loads = [scenarios.blast_load(source) for source in inputs.explosions]
    cases = _cases(inputs, weakest)
    found = outcomes[weakest]
    # Among explosions that do no damage, the strongest leads.
    ranks = [(o.damage_per_year, o.damage.probability) for o in found]
    blasts = range(len(loads))
    fragments = range(len(loads), len(cases))
    blast = max(blasts, key=lambda i: (ranks[i], loads[i].overpressure_kpa), default=None)
    fragment = max(fragments, key=lambda i: ranks[i], default=None)

    sensitivities = []
    warnings = list(_notices(inputs, weakest))
    for i in (blast, fragment):
        if i is not None:
            sensitivity, notices = _sensitivity(
                cases[i], weakest.name, found[i].governing_mode, samples, inputs.seed
            )
            sensitivities.append(sensitivity)
            warnings += notices
    signature = DEFAULT_SIGNATURE if blast is None else loads[blast].signature
    ms = DEFAULT_DURATION_MS if blast is None else loads[blast].duration_ms
    curves = zip(inputs.states, state_curves(inputs, signature, ms), strict=True)
    states = {s: _state_result(inputs, s, outcomes[s], own) for s, own in curves}
    steps = [step for source in inputs.explosions for step in scenarios.source_steps(source)]
    return DominoResult(
        samples=samples,
        loads=tuple(loads),
        states=tuple(states.values()),
        sensitivities=tuple(sensitivities),
        curve_signature=signature,
        fragility_duration_ms=ms,
        fragility_kpa=FRAGILITY_KPA,
        probit_curve=tuple(round(probits.blast_probit(1000 * kpa), 4) for kpa in FRAGILITY_KPA),
        threshold_kpa=probits.THRESHOLD_KPA,
        diagram_ms=DIAGRAM_MS,
        fire=_fire(inputs),
        warnings=tuple(warnings),
        steps=(*steps, *(_frequency_step(inputs, *each) for each in states.items())),
    )
