"""The words in which pages and reports give results."""

from typing import Any, NamedTuple

from django.utils.translation import gettext_lazy as _

from apps.analysis.engine.domino.ageing import BUILT, FORECAST, MEASURED
from apps.core import numbers
from apps.core.languages.formats import number

from .models import DominoAssessment, Shell

MEANING = _(
    "Damage means yield, tilt, buckling or a hole, and is not always a release. "
    "These figures set no inspection date and are no part of the corrosion risk."
)
SHELL_OF_STATE = {BUILT: Shell.BUILT, MEASURED: Shell.MEASURED, FORECAST: Shell.FORECAST}
VARIABLES = {
    "fill": _("Fill"),
    "thickness": _("Thickness"),
    "yield_strength": _("Yield strength"),
    "overpressure": _("Overpressure"),
    "duration": _("Duration"),
    "fragment_speed": _("Speed"),
    "fragment_diameter": _("Diameter"),
    "fragment_length": _("Length"),
    "fragment_wall": _("Wall"),
}


def frequency(per_year: float | None, high: float | None = None) -> str:
    """Never 0: where no sample failed, the sampling bound stands in."""
    if per_year is None:
        return "\N{EM DASH}"
    if per_year == 0:
        return _("below %(bound)s") % {"bound": frequency(high)} if high else str(_("none seen"))
    mantissa, exponent = number(per_year, ".1e").split("e")
    return f"{mantissa}e{int(exponent)}"


def _percent(share: float) -> str:
    return f"{numbers.rounded(100 * share, 2)}\N{NO-BREAK SPACE}%"


def chance(probability: float, error: float, high: float) -> str:
    """In per cent however small, as its error is."""
    if probability == 0:
        return _("below %(bound)s") % {"bound": _percent(high)}
    if probability == 1:
        return str(_("every sample"))
    if probability >= 0.995:
        return numbers.probability(probability)
    return f"{_percent(probability)} ±\N{NO-BREAK SPACE}{_percent(error)}"


class Unexposed(NamedTuple):
    """Why a tank has no frequency of damage, though nothing is lacking."""

    word: Any
    sentence: Any


NO_SOURCE = Unexposed(
    _("No source"), _("No recorded source acts on this tank, so it has no frequency of damage.")
)
OUT_OF_REACH = Unexposed(
    _("Out of reach"), _("This tank stands beyond the farthest flight of every recorded fragment.")
)


def unexposed(row: DominoAssessment | None, *, stale: bool, has_source: bool) -> Unexposed | None:
    """With the last source go the figures that it gave, without waiting for an assessment."""
    if row is None or (row.lacks and not row.unreached):
        return None
    if not has_source:
        return NO_SOURCE
    return OUT_OF_REACH if row.unreached and not stale else None
