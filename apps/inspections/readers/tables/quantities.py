"""Whether a floor's readings are metal lost or thickness that remains."""

import numpy as np
from django.utils.translation import gettext as _

from ..errors import Question, quoted
from ..units import MM_PER, SHARE_PER, UNITS
from .body import Body
from .columns import READINGS, Column
from .facts import Facts
from .readings import drop_derived_minimum


def settle_quantities(body: Body, facts: Facts, nominal_mm: np.ndarray) -> list[Column]:
    """The columns of readings, each now known to hold loss or remaining thickness."""
    table = body.table
    for column in table.having("remaining"):
        if _may_be_loss(body, column, nominal_mm):
            column.role = "reading"
    for column in table.having("reading"):
        if table.column("nominal") and column.phrase.has("measured", "min"):
            share = typical_share(body, column, nominal_mm)
            column.role = "remaining" if 0.6 < share < 1.25 else column.role
    for column in table.having("reading"):
        if len(facts.quantities) != 1:
            raise Question(
                _(
                    "is this the metal lost or the thickness that remains? Say which, or use a "
                    'header such as "loss (mm)" or "remaining (mm)".'
                ),
                "quantity",
                [("loss", _("Metal lost")), ("remaining", _("Remaining thickness"))],
                table.header_row,
                column.name,
            )
        (column.role,) = facts.quantities
        table.report.warn(
            "column_guessed",
            _("The column %(name)s was read as: %(role)s, as a line above the table says.")
            % {"name": quoted(column.name), "role": table.layout.roles[column.role].label},
        )
    drop_derived_minimum(body)
    return table.having(*READINGS)


def typical_share(body: Body, column: Column, nominal_mm: np.ndarray) -> float:
    share = body.numbers[column.index].value * MM_PER.get(column.unit or "mm", np.nan) / nominal_mm
    share = share[~np.isnan(share)]
    return float(np.median(share)) if len(share) else np.nan


def _may_be_loss(body: Body, column: Column, nominal_mm: np.ndarray) -> bool:
    """Pipelines give loss as "% WT", and a "corroded thickness" may be what is gone."""
    words = column.phrase
    if column.role_chosen or body.table.options.quantity or words.has("remaining"):
        return False
    in_percent = (body.numbers[column.index].unit == UNITS.index("percent")).any()
    if column.unit in SHARE_PER or (in_percent and not column.unit) or words.has("corrosion"):
        return True
    return bool(words.unknown) and not typical_share(body, column, nominal_mm) > 0.6
