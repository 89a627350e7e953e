"""What every method's input and result are made of."""

from pydantic import BaseModel, ConfigDict

DEFAULT_SEED = 653
DAYS_PER_YEAR = 365.25


class Model(BaseModel):
    """Immutable, closed to unknown fields, and free of NaN and infinity."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False)


class Notice(Model):
    """A warning. Messages write a quantity as "5.59 mm", which pages convert for US sites."""

    code: str
    message: str


class Step(Model):
    """One line of the working: `label: formula = values = result`."""

    label: str
    formula: str = ""
    values: str = ""
    result: str
    source: str = ""


class Result(Model):
    warnings: tuple[Notice, ...] = ()
    steps: tuple[Step, ...] = ()


class InputError(ValueError):
    """An input that is well formed but that the method cannot use."""

    def __init__(self, field: str, message: str) -> None:
        super().__init__(f"{field}: {message}" if field else message)
        self.field = field
        self.message = message
