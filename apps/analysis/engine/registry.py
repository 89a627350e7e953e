"""Names each method once. The command, the REST route and their schemas all start here."""

import importlib
import inspect
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache
from typing import Any, get_type_hints

from pydantic import ValidationError

from .base import InputError, Model, Result
from .json_shape import check_shape

# Modules load on first use, so that one method does not pay for the imports of all.
METHODS = {
    "extremes": "extremes.method:analyse_extremes",
    "gumbel-life": "growth.gumbel.method:gumbel_life",
    "forecast": "growth.forecast:forecast",
    "gamma-process": "growth.gamma.method:gamma_process",
    "floor-interval": "api653.floor:floor_interval",
    "first-interval": "api653.first_interval:first_interval",
    "fixed-intervals": "api653.eemua159:fixed_intervals",
    "shell-thickness": "api653.shell:shell_thickness",
    "shell-buckling": "api653.buckling:shell_buckling",
    "settlement": "api653.settlement:settlement",
    "floor-risk": "api581.floor:floor_risk",
    "shell-risk": "api581.shell:shell_risk",
    "floor-rate": "api581.floor_rate:floor_rate",
    "effectiveness": "api581.effectiveness:grade_inspection",
    "blast": "domino.blast:blast",
    "impact": "domino.impact:impact",
    "domino": "domino.domino:domino",
    "repair-plan": "assess.repairs.plan:repair_plan",
    "assess": "assess.tank:assess",
}

# Raise a method's version when the same input would give other numbers, dates or codes.
# A method whose results are stored names the constant that is stored with them.
VERSIONS: dict[str, int | str] = {
    "extremes": 2,
    "gumbel-life": 1,
    "forecast": 1,
    "gamma-process": 1,
    "floor-interval": 2,
    "first-interval": 1,
    "fixed-intervals": 1,
    "shell-thickness": 1,
    "shell-buckling": 1,
    "settlement": 2,
    "floor-risk": 1,
    "shell-risk": 1,
    "floor-rate": 1,
    "effectiveness": 1,
    "blast": 1,
    "impact": 1,
    "domino": "domino.results:DOMINO_VERSION",
    "repair-plan": "assess.result:ASSESSMENT_VERSION",
    "assess": "assess.result:ASSESSMENT_VERSION",
}


@dataclass(frozen=True)
class Method:
    name: str
    summary: str
    input_type: type[Model]
    result_type: type[Result]
    function: Callable[[Any], Result]

    @property
    def version(self) -> int:
        return method_version(self.name)

    def run_json(self, text: str | bytes) -> Result:
        """Validate a JSON object and run on it. Raises `InputError` on bad input."""
        check_shape(text, self.input_type)
        try:
            inputs = self.input_type.model_validate_json(text, strict=True)
        except ValidationError as error:
            raise first_fault(error) from None
        return self.function(inputs)


def first_fault(error: ValidationError) -> InputError:
    fault = error.errors()[0]
    path = [str(part) for part in fault["loc"]]
    cause = fault.get("ctx", {}).get("error")
    if isinstance(cause, InputError):
        return InputError(".".join([*path, cause.field]), cause.message)
    return InputError(".".join(path), fault["msg"].removeprefix("Value error, "))


def _load(address: str) -> Any:
    module, attribute = address.split(":")
    return getattr(importlib.import_module(f"{__package__}.{module}"), attribute)


def method_version(name: str) -> int:
    """The version of a method's numbers, dates and codes. Its wording has none."""
    version = VERSIONS[name]
    return version if isinstance(version, int) else _load(version)


@cache
def get_method(name: str) -> Method:
    function = _load(METHODS[name])
    input_type, result_type = get_type_hints(function).values()
    summary = (inspect.getdoc(function) or "").partition("\n")[0]
    return Method(name, summary, input_type, result_type, function)
