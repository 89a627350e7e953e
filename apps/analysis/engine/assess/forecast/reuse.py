"""Spares the fits and forecasts whose inputs are those of an earlier run.

Nothing is reused outside `reusing`, so `calc` and `verify` always work everything out.
"""

import hashlib
import json
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from contextvars import ContextVar
from dataclasses import dataclass, field
from functools import cache
from types import SimpleNamespace
from typing import Any, TypeVar

from pydantic import TypeAdapter

from ...stored_messages import pack_messages, restorer
from ..inputs import TankInputs, ZoneKind

Fit = TypeVar("Fit")
# Fields of `TankInputs`, each whole or with those of its own fields that are read.
Fields = dict[str, Any]

SURVEYS: Fields = {"zones": True, "seed": True}
LINING: Fields = {
    "tank": dict.fromkeys(
        ("lining", "lining_applied_on", "lining_condition", "lining_life_years"), True
    )
}


@dataclass
class Fits:
    """JSON by key: what an earlier run left, and what this run has needed."""

    versions: str
    earlier: Mapping[str, bytes]
    needed: dict[str, bytes] = field(default_factory=dict)


_fits: ContextVar[Fits | None] = ContextVar("fits", default=None)


@contextmanager
def reusing(fits: Fits) -> Iterator[None]:
    token = _fits.set(fits)
    try:
        yield
    finally:
        _fits.reset(token)


def _only(record: Any, fields: Fields) -> Any:
    """The record without its other fields, so that nothing outside the key can be read."""
    values = {name: getattr(record, name) for name in fields}
    inner = {name: _only(values[name], own) for name, own in fields.items() if own is not True}
    return SimpleNamespace(**values | inner)


@cache
def _adapter(work: Callable[..., Any]) -> TypeAdapter[Any]:
    return TypeAdapter(work.__annotations__["return"])


def reused(
    work: Callable[..., Fit],
    inputs: TankInputs,
    reads: Fields,
    *minimum_mm: Mapping[ZoneKind, float],
) -> Fit:
    """`work(inputs, *minimum_mm)`, which sees only the fields in `reads`."""
    fits = _fits.get()
    if fits is None:
        return work(_only(inputs, reads), *minimum_mm)
    given = (work.__name__, fits.versions, json.dumps(minimum_mm))
    text = "\n".join((*given, inputs.model_dump_json(include=reads)))
    key = hashlib.sha256(text.encode()).hexdigest()
    if kept := fits.needed.get(key) or fits.earlier.get(key):
        fits.needed[key] = kept
        messages_json, _, fit_json = kept.partition(b"\n")
        return _adapter(work).validate_json(fit_json, context=restorer(messages_json.decode()))
    fit = work(_only(inputs, reads), *minimum_mm)
    fits.needed[key] = b"\n".join((pack_messages(fit).encode(), _adapter(work).dump_json(fit)))
    return fit
