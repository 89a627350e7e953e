"""What every method's input and result are made of."""

from pydantic import BaseModel, ConfigDict

from .messages import Text, joined

DEFAULT_SEED = 653
DAYS_PER_YEAR = 365.25


class Model(BaseModel):
    """Immutable, closed to unknown fields, and free of NaN and infinity."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)


class Notice(Model):
    """A warning. Its code names its kind, which several messages may share."""

    code: str
    message: Text


class Step(Model):
    """One line of the working: `label: formula = values = result`."""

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
