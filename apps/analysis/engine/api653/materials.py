"""Allowable stresses and joint efficiencies of a shell."""

from functools import cache
from typing import NamedTuple

from ..api581.terms import SteelKind
from ..base import InputError
from ..tables import read_table
from .steel_names import OTHER_STAINLESS, STAINLESS_316, grade_of, spellings
from .units import MM_PER_INCH, MPA_PER_PSI

UNKNOWN_STEEL = "Unknown"
WEAKEST_EUROPEAN_STEEL = "Fe 360"
THIN_EUROPEAN_MM = 16
THICKEST_EUROPEAN_MM = 40
RIVETED_STRESS_MPA = 21_000 * MPA_PER_PSI
GREATEST_TENSILE_MPA = 80_000 * MPA_PER_PSI


class Steel(NamedTuple):
    yield_mpa: float
    tensile_mpa: float
    product_stress_mpa: float
    hydrotest_stress_mpa: float


class Joint(NamedTuple):
    efficiency: float
    thickest_mm: float | None = None


def _steel_rows() -> dict[str, dict[str, str]]:
    return {row["material"]: row for row in read_table(__file__, "api653_allowable_stress_psi")}


def _european_rows() -> dict[str, dict[str, str]]:
    return {row["material"]: row for row in read_table(__file__, "european_steels_mpa")}


def material_names() -> tuple[str, ...]:
    """The steels in API 653's table, then the European ones."""
    return (*_steel_rows(), *_european_rows())


@cache
def _names_by_spelling() -> dict[str, str]:
    known = (name for name in material_names() if name != UNKNOWN_STEEL)
    return {spelling: name for name in known for spelling in spellings(name)}


def find_material(name: str) -> str | None:
    """The listed steel that a drawing or a register means, or None if it is not known.

    >>> [find_material(name) for name in ("ASTM A283 Gr. C", "S 355 J2+N", "fe42b", "A283")]
    ['A 283-C', 'S355', 'Fe 42', None]
    """
    return _names_by_spelling().get(grade_of(name))


def find_stainless(name: str) -> SteelKind | None:
    """The kind of stainless steel that a name means, or None for any other steel.

    One whose grade is not told is taken as 304, which resists less than 316.

    >>> [find_stainless(name) for name in ("AISI 316L", "1.4301", "acciaio inox", "S355")]
    ['stainless_316', 'stainless_304', 'stainless_304', None]
    """
    if STAINLESS_316.search(name):
        return "stainless_316"
    return "stainless_304" if OTHER_STAINLESS.search(name) else None


def has_unconfirmed_strengths(material: str) -> bool:
    """Whether the strengths listed for this steel were not checked against its standard."""
    row = _european_rows().get(material)
    return row is not None and row["confirmed"] == "no"


def is_thicker_than_listed(material: str, plate_mm: float | None) -> bool:
    """Whether the plate is thicker than any for which this steel's strengths are listed."""
    return material in _european_rows() and (plate_mm or 0) > THICKEST_EUROPEAN_MM


def listed_steel(material: str, course_number: int, plate_mm: float | None = None) -> Steel:
    """A steel's strengths and allowable stresses, by any spelling of its name.

    A European steel's yield falls as the plate thickens; an unknown thickness takes the lower one.

    >>> round(listed_steel("A36", 1).product_stress_mpa / MPA_PER_PSI)
    24900
    >>> listed_steel("S275JR", 1, 12).yield_mpa, listed_steel("S275JR", 1, 20).yield_mpa
    (275.0, 265.0)
    """
    is_unknown = material.strip().casefold() == UNKNOWN_STEEL.casefold()
    name = UNKNOWN_STEEL if is_unknown else find_material(material)
    if name is None:
        raise InputError("material", f"{material!r} is not in the table of steels")
    if row := _european_rows().get(name):
        is_thin = plate_mm is not None and plate_mm <= THIN_EUROPEAN_MM
        yield_mpa = float(row["yield_to_16mm" if is_thin else "yield_16_to_40mm"])
        return steel_from_strengths(yield_mpa, float(row["tensile"]), course_number)
    row = _steel_rows()[name]
    level = "lower_two" if course_number <= 2 else "upper"
    columns = ("yield", "tensile", f"product_{level}", f"hydro_{level}")
    return Steel(*(float(row[column]) * MPA_PER_PSI for column in columns))


def steel_from_strengths(yield_mpa: float, tensile_mpa: float, course_number: int) -> Steel:
    """Allowable stresses in MPa of a steel that the table lacks (API 653).

    Lower two courses: S = min(0.80 Y, 0.429 T), St = min(0.88 Y, 0.472 T).
    Upper courses:     S = min(0.88 Y, 0.472 T), St = min(0.90 Y, 0.519 T).
    T counts up to 80,000 psi.

    >>> round(steel_from_strengths(250, 400, 1).product_stress_mpa, 1)
    171.6
    """
    tensile = min(tensile_mpa, GREATEST_TENSILE_MPA)
    shares = ((0.80, 0.429), (0.88, 0.472), (0.90, 0.519))
    low, middle, high = (min(y * yield_mpa, t * tensile) for y, t in shares)
    stresses = (low, middle) if course_number <= 2 else (middle, high)
    return Steel(yield_mpa, tensile_mpa, *stresses)


def joints() -> dict[str, Joint]:
    """API 653's joints by "standard/edition/joint"; an unknown or riveted one has no edition."""
    return {
        f"{row['standard']}/{row['edition']}/{row['joint']}": Joint(
            float(row["E"]),
            float(row["max_thickness_in"]) * MM_PER_INCH if row["max_thickness_in"] else None,
        )
        for row in read_table(__file__, "api653_joint_efficiency")
    }


def listed_joint(name: str) -> Joint:
    """A joint's efficiency, and the thickest plate for which it holds.

    >>> listed_joint("unknown//butt").efficiency
    0.7
    """
    joint = joints().get(name)
    if joint is None:
        raise InputError("joint", f"{name!r} is not in API 653's table of joints")
    return joint


def intermittent_lap_efficiency(welded_fraction: float) -> float:
    """E = 0.5 + k / 5 for a lap joint whose second weld covers a fraction k (API 653, 2003).

    >>> intermittent_lap_efficiency(0.25)
    0.55
    """
    return 0.5 + welded_fraction / 5


def is_clear_of_joint(distance_mm: float, plate_mm: float, *, riveted: bool) -> bool:
    """Whether E = 1 applies: beyond max(1 in, 2 t) of a weld, or 6 in of rivets (API 653, 2003).

    >>> is_clear_of_joint(30, 20, riveted=False), is_clear_of_joint(41, 20, riveted=False)
    (False, True)
    """
    return distance_mm > (6 * MM_PER_INCH if riveted else max(MM_PER_INCH, 2 * plate_mm))
