"""Seeded variations of the pinned inputs of a `calc` method, to reach its rarer sentences."""

import json
import random
from typing import Literal, get_args, get_origin

from pydantic import BaseModel

from apps.analysis.engine.base import InputError
from apps.analysis.engine.registry import get_method
from tests.releases.folders import HERE

SHARE_CHANGED = 0.25
RING = {
    "kind": "annular",
    "remaining_mm": 9,
    "soil_rate_mm_per_year": 0.1,
    "product_rate_mm_per_year": 0,
}
ROUNDED_MM = [1.0] * 20 + [1.5] * 12 + [2.0] * 8 + [2.5] * 4 + [3.0] * 2
# Changes to a method's first pinned input, for sentences that no variation reaches.
CHANGES = {
    "floor-interval": [
        {
            "zones": [RING],
            "course_nominal_mm": 20,
            "course_stress_mpa": 150,
            "specific_gravity": 0.8,
            "annular_allowance_mm": 1,
        }
    ],
    "shell-risk": [
        {"external": {"atmosphere": "severe", "temperature_c": -5}, "fire_and_injury_cost": 1e6},
        {"external": {"atmosphere": "arid", "insulation": "perlite"}},
    ],
    "extremes": [{"maxima_mm": ROUNDED_MM, "names": None, "threshold_mm": None, "bootstrap": 0}],
}


def _choices(annotation):
    if annotation is bool:
        return [False, True]
    if get_origin(annotation) is Literal:
        return list(get_args(annotation))
    return [choice for part in get_args(annotation) for choice in _choices(part)]


def _varied(value, rng):
    if isinstance(value, tuple):
        return [_varied(each, rng) for each in value]
    if not isinstance(value, BaseModel):
        return value
    fields = {}
    for name, field in type(value).model_fields.items():
        old = getattr(value, name)
        fields[name] = _varied(old, rng)
        if isinstance(old, tuple) or rng.random() > SHARE_CHANGED:
            continue
        if choices := _choices(field.annotation):
            fields[name] = rng.choice(choices)
        elif field.default is None and rng.random() < 0.2:
            fields[name] = None
        elif isinstance(old, float):
            fields[name] = old * rng.choice([0.3, 0.8, 0.95, 1.2, 3])
    return fields


def varied_results(name, variations):
    """Each pinned input and `variations` of it, with its result. Refused ones are left out."""
    method = get_method(name)
    rng = random.Random(name)
    lines = (HERE / "calc_inputs" / f"{name}.jsonl").read_text().splitlines()
    cases = [json.loads(line)["input"] for line in lines]
    cases += [cases[0] | change for change in CHANGES.get(name, ())]
    for pinned in map(json.dumps, cases):
        yield pinned, method.run_json(pinned)
        inputs = method.input_type.model_validate_json(pinned)
        for _ in range(variations):
            varied = json.dumps(_varied(inputs, rng))
            try:
                yield varied, method.run_json(varied)
            except InputError:
                continue
