"""What every method's input and result are made of."""

from typing import Any

from pydantic import BaseModel, ConfigDict, GetCoreSchemaHandler

from .messages import Text, joined

DEFAULT_SEED = 653
DAYS_PER_YEAR = 365.25


def _set_fail_fast(schema: Any) -> None:
    if isinstance(schema, list):
        for each in schema:
            _set_fail_fast(each)
    # A model inside this one has seen to its own fields.
    elif isinstance(schema, dict) and schema.get("type") != "model":
        if schema.get("type") in ("tuple", "list", "dict"):
            schema["fail_fast"] = True
        for key in ("schema", "items_schema", "values_schema", "choices"):
            _set_fail_fast(schema.get(key))
        _set_fail_fast(list(schema.get("fields", {}).values()))


class FailsFast(BaseModel):
    """Its lists and mappings stop at their first fault: a million faults would take gigabytes."""

    @classmethod
    def __get_pydantic_core_schema__(cls, source: Any, handler: GetCoreSchemaHandler) -> Any:
        schema = handler(source)
        if not cls.__pydantic_complete__:
            own: Any = handler.resolve_ref_schema(schema)
            while own["type"] != "model":
                own = own["schema"]
            _set_fail_fast(own["schema"])
        return schema


class Model(FailsFast):
    """Immutable, closed to unknown fields, and free of NaN and infinity."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)


class Notice(Model):
    """A warning. Its code names its kind, which several messages may share."""

    code: str
    message: Text


class Step(Model):
    """One line of the calculation: `label: formula = values = result`."""

    label: Text
    formula: Text = ""
    values: Text = ""
    result: Text
    source: Text = ""


class Result(Model):
    warnings: tuple[Notice, ...] = ()
    steps: tuple[Step, ...] = ()


class InputError(ValueError):
    """An input that is well formed but that the method cannot use."""

    def __init__(self, field: str, message: str) -> None:
        super().__init__(joined([field, message], ": ") if field else message)
        self.field = field
        self.message = message
