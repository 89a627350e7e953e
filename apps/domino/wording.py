"""The words in which pages and reports give results."""

from django.utils.translation import gettext_lazy as _

from apps.analysis.engine.domino.ageing import BUILT, FORECAST, MEASURED
from apps.core import numbers

from .models import Shell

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
    mantissa, exponent = f"{per_year:.1e}".split("e")
    return f"{mantissa}e{int(exponent)}"


def chance(probability: float, error: float, high: float) -> str:
    if probability == 0:
        return _("below %(bound)s") % {"bound": numbers.probability(high)}
    if probability == 1:
        return str(_("every sample"))
    if probability >= 0.995:
        return numbers.probability(probability)
    return (
        f"{numbers.probability(probability)} ±\N{NO-BREAK SPACE}{numbers.rounded(100 * error, 2)}"
    )
