"""Why the engine refused a tank's records, for a person: it names no field of the input."""

import pydantic

from apps.core.labels import label_of
from apps.core.messages import labelled

from .engine.base import InputError
from .engine.messages import joined


def cause_of(error: Exception) -> str:
    if isinstance(error, InputError):
        return error.message
    if not isinstance(error, pydantic.ValidationError):
        return str(error)
    fault = error.errors()[0]
    cause = fault.get("ctx", {}).get("error")
    text = cause_of(cause) if isinstance(cause, Exception) else fault["msg"]
    place = [label_of(step) for step in fault["loc"] if isinstance(step, str)]
    return labelled(joined(place), text) if place else text
