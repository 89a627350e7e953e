"""Tanks, blasts and fragments as arrays in SI units, with one entry for each sample."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, fields, replace
from typing import Any, Self

import numpy as np

from ..reliability.variables import Array
from .assumptions import FragmentShape, TankInput

GRAVITY_M_S2 = 9.81
ATMOSPHERE_PA = 101_325.0
SOUND_M_S = 340.0
# The tensile strength, where it is not known, as a multiple of the yield strength.
TENSILE_OVER_YIELD = 1.5


@dataclass
class Batch:
    """A dataclass whose fields, given as numbers or arrays, are kept as arrays of one length."""

    def __post_init__(self) -> None:
        names = [each.name for each in fields(self)]
        columns = np.broadcast_arrays(*(np.atleast_1d(getattr(self, name)) for name in names))
        for name, column in zip(names, columns, strict=True):
            setattr(self, name, column.astype(float))

    def __len__(self) -> int:
        return len(getattr(self, fields(self)[0].name))

    @classmethod
    def joined(cls, batches: Sequence[Self]) -> Self:
        names = [each.name for each in fields(cls)]
        return cls(**{n: np.concatenate([getattr(each, n) for each in batches]) for n in names})

    def pieces(self, length: int, size: int) -> Iterator[Self]:
        """`length` samples in pieces of `size`; a batch of one is repeated."""
        for start in range(0, length, size):
            rows = np.arange(start, min(start + size, length)) % len(self)
            yield replace(self, **{f.name: getattr(self, f.name)[rows] for f in fields(self)})


@dataclass
class Tank(Batch):
    """A thin tube of one mean thickness; roof and floor are left out."""

    radius_m: Any
    height_m: Any
    shell_m: Any
    fill: Any
    yield_pa: Any
    modulus_pa: Any
    liquid_kg_m3: Any = 1000.0
    steel_kg_m3: Any = 7850.0
    tensile_ratio: Any = TENSILE_OVER_YIELD
    # For a stepped shell: the thicknesses that buckle and that are pierced, over the mean.
    buckling_ratio: Any = 1.0
    thinnest_ratio: Any = 1.0

    @classmethod
    def of(cls, inputs: TankInput, shell_mm: float, fill: float, **others: float) -> Self:
        return cls(
            radius_m=inputs.diameter_m / 2,
            height_m=inputs.height_m,
            shell_m=shell_mm / 1000,
            fill=fill,
            yield_pa=inputs.yield_mpa * 1e6,
            modulus_pa=inputs.youngs_modulus_mpa * 1e6,
            liquid_kg_m3=inputs.liquid_density_kg_m3,
            steel_kg_m3=inputs.assumptions.steel_density_kg_m3,
            **others,
        )

    @property
    def shell_kg(self) -> Array:
        return 2 * np.pi * self.radius_m * self.height_m * self.shell_m * self.steel_kg_m3

    @property
    def liquid_kg(self) -> Array:
        return np.pi * self.radius_m**2 * self.fill * self.height_m * self.liquid_kg_m3

    @property
    def mass_kg(self) -> Array:
        return self.shell_kg + self.liquid_kg

    @property
    def centre_height_m(self) -> Array:
        return self.height_m * (self.shell_kg + self.fill * self.liquid_kg) / (2 * self.mass_kg)

    @property
    def righting_moment_n_m(self) -> Array:
        """W R, about the leeward edge."""
        return self.mass_kg * GRAVITY_M_S2 * self.radius_m

    @property
    def edge_inertia_kg_m2(self) -> Array:
        """ms (3 R^2/2 + H^2/3) + ml (5 R^2/4 + hl^2/3), about the leeward edge."""
        r2 = self.radius_m**2
        h2 = self.height_m**2
        liquid = self.liquid_kg * (1.25 * r2 + self.fill**2 * h2 / 3)
        return self.shell_kg * (1.5 * r2 + h2 / 3) + liquid


@dataclass
class Wave(Batch):
    overpressure_pa: Any
    duration_s: Any


@dataclass
class Projectile(Batch):
    """A tube; a wall of half the diameter or more makes it a rod."""

    diameter_m: Any
    length_m: Any
    wall_m: Any
    speed_m_s: Any
    angle_rad: Any = 0.0
    steel_kg_m3: Any = 7850.0

    def __post_init__(self) -> None:
        super().__post_init__()
        self.wall_m = np.minimum(self.wall_m, self.diameter_m / 2)

    @classmethod
    def of(cls, shape: FragmentShape, steel_kg_m3: float) -> Self:
        wall_m = shape.wall_mm / 1000 if shape.wall_mm else shape.diameter_m
        angle_rad = np.radians(shape.angle_deg)
        return cls(
            shape.diameter_m, shape.length_m, wall_m, shape.speed_m_s, angle_rad, steel_kg_m3
        )

    @property
    def section_m2(self) -> Array:
        return np.pi * (self.diameter_m - self.wall_m) * self.wall_m

    @property
    def mass_kg(self) -> Array:
        return self.steel_kg_m3 * self.section_m2 * self.length_m

    @property
    def energy_j(self) -> Array:
        return self.mass_kg * self.speed_m_s**2 / 2
