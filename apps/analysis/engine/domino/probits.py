"""Empirical rules of escalation. They ignore the shell, and are shown only for comparison."""

import math

from scipy.special import ndtr

# French practice takes a tank as lost at this side-on overpressure.
THRESHOLD_KPA = 20.0


def blast_probit(overpressure_pa: float) -> float:
    """Phi(Y - 5), with Y = -18.96 + 2.44 ln(dP in Pa), for an atmospheric tank. Unconfirmed.

    >>> round(blast_probit(15_000), 3)
    0.309
    """
    if overpressure_pa <= 0:
        return 0.0
    return float(ndtr(-18.96 + 2.44 * math.log(overpressure_pa) - 5))


def time_to_failure_s(heat_flux_kw_m2: float, volume_m3: float) -> float:
    """exp(9.877 - 1.13 ln(flux) - 2.667e-5 volume), in a fire (Landucci et al. 2009).

    >>> round(time_to_failure_s(15, 10_000))
    699
    """
    return math.exp(9.877 - 1.13 * math.log(heat_flux_kw_m2) - 2.667e-5 * volume_m3)


def fire_probit(failure_after_s: float) -> float:
    """Phi(Y - 5), with Y = 9.25 - 1.847 ln(minutes): 90 % at 5 minutes and 10 % at 20.

    >>> round(fire_probit(300), 2)
    0.9
    """
    return float(ndtr(9.25 - 1.847 * math.log(failure_after_s / 60) - 5))
