"""What a form offers is what the engine takes."""

from typing import Literal, get_args, get_origin

import pytest

from apps.analysis.engine.api653.materials import UNKNOWN_STEEL, joints, material_names
from apps.analysis.engine.assess import inputs, verdict
from apps.analysis.engine.assess.policy import Policy as EnginePolicy
from apps.analysis.engine.assess.shell import design as shell_design
from apps.analysis.models import DateBasis
from apps.inspections.models import Grade, InspectionKind
from apps.sites.models import Policy
from apps.tanks import services
from apps.tanks.models import FLOOR_ZONES, Product, Tank
from apps.tanks.models.shell_choices import JOINTS, MATERIALS


def options(annotation):
    if get_origin(annotation) is Literal:
        return set(get_args(annotation))
    return set().union(*map(options, get_args(annotation)))


@pytest.mark.parametrize(
    ("model", "mirror"),
    [(Tank, inputs.TankFacts), (Product, inputs.Product), (Policy, EnginePolicy)],
)
def test_mirrored_fields_have_the_same_options(model, mirror):
    stored = {f.name: set(dict(f.choices)) for f in model._meta.fields if f.choices}
    taken = {name: options(field.annotation) for name, field in mirror.model_fields.items()}
    taken = {name: values for name, values in taken.items() if values}
    assert taken
    assert taken == {name: stored[name] for name in stored if name in mirror.model_fields}


@pytest.mark.parametrize(
    ("stored", "taken"),
    [
        (Grade.values, get_args(inputs.Grade)),
        (InspectionKind.values, get_args(inputs.InspectionKind)),
        (FLOOR_ZONES, get_args(inputs.ZoneKind)),
        # The operator's own date comes from the register, not from the engine.
        (DateBasis.values, (*get_args(verdict.DateBasis), "own_date")),
        ((*MATERIALS, UNKNOWN_STEEL), material_names()),
        (JOINTS, joints()),
        ([services.GREATEST_STACK_SHARE], [shell_design.GREATEST_STACK_SHARE]),
    ],
)
def test_other_lists_agree(stored, taken):
    assert set(stored) == set(taken)
