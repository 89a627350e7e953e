"""Units and their exact factors."""

from django.utils.translation import gettext as _

MM_PER = {"mm": 1.0, "cm": 10.0, "m": 1000.0, "um": 0.001, "in": 25.4, "mil": 0.0254, "ft": 304.8}
M3_PER = {"m3": 1.0, "l": 0.001, "gal": 0.003785411784, "bbl": 0.158987294928}
SHARE_PER = {"percent": 0.01, "fraction": 1.0}
# A unit's place here is its code in arrays.
UNITS = ("", *MM_PER, *SHARE_PER, *M3_PER, "deg", "rad", "kg/m3")
WALL_UNITS = ("mm", "in", "mil")


def unit_choices(*units: str) -> list[tuple[str, str]]:
    labels = {
        "mm": _("millimetres"),
        "cm": _("centimetres"),
        "m": _("metres"),
        "um": _("micrometres"),
        "in": _("inches"),
        "mil": _("mils"),
        "ft": _("feet"),
        "percent": _("percent of nominal (25 is a quarter)"),
        "fraction": _("fraction of nominal (0.25 is a quarter)"),
        "m3": _("cubic metres"),
        "l": _("litres"),
        "gal": _("US gallons"),
        "bbl": _("barrels"),
        "deg": _("degrees"),
        "rad": _("radians"),
        "kg/m3": _("kilograms a cubic metre"),
    }
    return [(unit, labels[unit]) for unit in units or labels]
