"""What people have decided about a tank's risk. Only approved decisions reach the engine."""

from datetime import date

from pydantic import Field

from ...api581.consequence import Consequence
from ...api581.inputs import MAX_MONEY
from ...api581.terms import money
from ...base import Model, Step
from ...messages import message


class Override(Model):
    """An engineer's figure for a whole consequence, in the site's currency."""

    amount: float = Field(gt=0, le=MAX_MONEY)
    reason: str = Field(min_length=1, max_length=2000)


class Acceptance(Model):
    """A manager's acceptance of a risk that is over the target."""

    ends_on: date
    expired: bool = Field(False, description="That day has passed. An assessment has no clock")


class RiskDecisions(Model):
    floor_consequence: Override | None = None
    shell_consequence: Override | None = None
    acceptance: Acceptance | None = None


def overridden(
    consequence: Consequence, steps: list[Step], override: Override | None, currency: str
) -> tuple[Consequence, list[Step]]:
    """The consequence with the engineer's total. The calculated terms stay beside it."""
    if override is None:
        return consequence, steps
    step = Step(
        label=message("risk.override", "Consequence, as an engineer has overridden it"),
        values=override.reason,
        result=money(override.amount, currency),
        source=message("risk.override_source", "approved by a manager"),
    )
    changes = {"total": override.amount, "calculated_total": consequence.total}
    return consequence.model_copy(update=changes), [*steps, step]
