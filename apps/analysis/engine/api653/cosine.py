"""Splits elevations around a shell into a rigid tilt and what is left out of plane."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

FLAT_MM = 1e-6


class CosineFit(NamedTuple):
    mean_mm: float
    amplitude_mm: float
    highest_at_deg: float
    r_squared: float
    fitted_mm: NDArray[np.float64]
    out_of_plane_mm: NDArray[np.float64]
    deflection_mm: NDArray[np.float64]


def fit_cosine(
    elevations_mm: tuple[float, ...], angles_deg: tuple[float, ...] | None = None
) -> CosineFit:
    """Least squares of z = a + b cos(theta) + c sin(theta), on four or more points (API 653).

    U = measured - fitted, and S_i = U_i - (U_(i-1) + U_(i+1)) / 2. A level shell has R2 = 1.
    Without `angles_deg` the points are evenly spaced; with them, take S from `spans.py`.

    >>> fit = fit_cosine((12, 10, 8, 10))
    >>> fit.mean_mm, round(fit.amplitude_mm, 6), round(fit.r_squared, 6)
    (10.0, 2.0, 1.0)
    """
    mean_mm = float(np.mean(elevations_mm))
    centred = np.asarray(elevations_mm) - mean_mm
    if angles_deg is None:
        turn = np.exp(2j * np.pi * np.arange(centred.size) / centred.size)
        # On an even grid the least-squares terms are the first Fourier coefficients.
        harmonic = 2 * np.mean(centred * turn)
        offset_mm = 0.0
    else:
        turn = np.exp(1j * np.radians(angles_deg))
        terms = np.column_stack([np.ones(centred.size), turn.real, turn.imag])
        offset_mm, cosine_mm, sine_mm = np.linalg.lstsq(terms, centred, rcond=None)[0].tolist()
        harmonic = complex(cosine_mm, sine_mm)
    mean_mm += offset_mm
    tilt = (harmonic * turn.conj()).real
    residual = centred - offset_mm - tilt
    level = np.ptp(centred) < FLAT_MM
    return CosineFit(
        mean_mm=mean_mm,
        amplitude_mm=float(abs(harmonic)),
        highest_at_deg=float(np.angle(harmonic, deg=True) % 360),
        r_squared=1.0 if level else max(1 - float(residual @ residual / (centred @ centred)), 0.0),
        fitted_mm=mean_mm + tilt,
        out_of_plane_mm=residual,
        deflection_mm=residual - (np.roll(residual, 1) + np.roll(residual, -1)) / 2,
    )


def lobes(
    out_of_plane_mm: NDArray[np.float64], angles_deg: tuple[float, ...] | None = None
) -> list[tuple[float, float]]:
    """Each stretch on one side of the curve: its length in mean spacings, and its depth in mm.

    >>> lobes(np.array([3.0, -3.0, 3.0, -3.0]))
    [(1.0, 3.0), (1.0, 3.0), (1.0, 3.0), (1.0, 3.0)]
    """
    count = out_of_plane_mm.size
    twice = np.tile(np.where(abs(out_of_plane_mm) < FLAT_MM, 0, out_of_plane_mm), 2)
    before = [i for i in range(count) if (twice[i] > 0) != (twice[i + 1] > 0)]
    crossings = [(i, float(i + twice[i] / (twice[i] - twice[i + 1]))) for i in before]
    crossings += [(i + count, at + count) for i, at in crossings[:1]]
    if angles_deg is not None:
        places = np.concatenate([np.add(angles_deg, 360 * turn) for turn in range(3)]) * count / 360
        crossings = [(i, float(np.interp(at, range(3 * count), places))) for i, at in crossings]
    return [
        (end - start, float(abs(twice[first + 1 : last + 1]).max()))
        for (first, start), (last, end) in pairwise(crossings)
        if end > start
    ]
