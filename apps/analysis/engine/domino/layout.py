"""What a tank's place on the plan says of the sources around it."""

import math


def share_of_directions(centres_apart_m: float, radius_m: float) -> float:
    """asin(R/r)/pi: the chance that a flight in a random direction crosses the tank's outline.

    It leaves out flights that fall short or pass over, and shielding, so it is an upper bound.

    >>> round(share_of_directions(20, 10), 4), share_of_directions(5, 10)
    (0.1667, 1.0)
    """
    return math.asin(radius_m / centres_apart_m) / math.pi if centres_apart_m >= radius_m else 1.0
