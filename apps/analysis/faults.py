"""Why the engine refused a tank's records, for a person: it names no field of the input."""

from numbers import Real

import pydantic
from pydantic_core import ErrorDetails

from apps.core.labels import label_of
from apps.core.messages import labelled

from .engine.base import InputError
from .engine.messages import joined, message


def fault_in_words(fault: ErrorDetails) -> str:
    """The faults that a stored value can have are messages, where pydantic has only English."""
    limit = next((each for each in fault.get("ctx", {}).values() if isinstance(each, Real)), 0)
    known = {
        "greater_than": message(
            "input.above", "Input should be greater than {limit:.12g}", limit=limit
        ),
        "greater_than_equal": message(
            "input.at_least", "Input should be greater than or equal to {limit:.12g}", limit=limit
        ),
        "less_than": message("input.below", "Input should be less than {limit:.12g}", limit=limit),
        "less_than_equal": message(
            "input.at_most", "Input should be less than or equal to {limit:.12g}", limit=limit
        ),
        "missing": message("input.missing", "Field required"),
    }
    return known.get(fault["type"], fault["msg"])


def cause_of(error: Exception) -> str:
    if isinstance(error, InputError):
        return error.message
    if not isinstance(error, pydantic.ValidationError):
        return str(error)
    fault = error.errors()[0]
    cause = fault.get("ctx", {}).get("error")
    text = cause_of(cause) if isinstance(cause, Exception) else fault_in_words(fault)
    place = [label_of(step) for step in fault["loc"] if isinstance(step, str)]
    return labelled(joined(place), text) if place else text
