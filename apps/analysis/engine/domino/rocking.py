"""The tank as a rigid, unanchored block that rocks about its leeward edge."""

import numpy as np

from ..reliability.variables import Array
from .loads import History
from .tank import Tank


def toppling_angle_rad(tank: Tank) -> Array:
    """The tilt at which the centre of mass stands over the edge of the base."""
    return np.arctan2(tank.radius_m, tank.centre_height_m)


def peak_tilt_rad(history: History, tank: Tank, lever_m: Array) -> Array:
    """The greatest th of I0 th'' = F(t) za - W (R cos th - zg sin th), from rest.

    The tank stays down while F za < W R, and stops when it lands. After the load, the energy left
    sets the peak. It is at most the toppling angle. All the liquid counts as ballast.
    """
    toppling = toppling_angle_rad(tank)
    righting = tank.righting_moment_n_m / tank.edge_inertia_kg_m2
    gravity = righting / np.sin(toppling)
    pushes = history.force_n * lever_m / tank.edge_inertia_kg_m2
    tilt, speed, peak = np.zeros((3, len(toppling)))
    lifting = (pushes > righting).any(axis=1)
    if not lifting.any():
        return peak
    spans = np.diff(history.times_s, axis=0)
    for step in range(max(int(lifting.argmax()) - 1, 0), len(spans)):
        span = spans[step]
        before = pushes[step] - gravity * np.sin(toppling - tilt)
        # A tank that is down starts to move within the step, when the net moment passes zero.
        down = (tilt == 0) & (before < 0)
        excess = np.maximum(pushes[step + 1] - righting, 0)
        span = np.where(down, span * excess / np.where(down, excess - before, 1), span)
        before = np.where(down, 0, before)
        guess = np.clip(tilt + span * (speed + before * span / 2), 0, toppling)
        after = pushes[step + 1] - gravity * np.sin(toppling - guess)
        new_speed = speed + span * (before + after) / 2
        turning = (speed > 0) & (new_speed < 0)
        crest = tilt + turning * span * speed**2 / np.where(turning, 2 * (speed - new_speed), 1)
        tilt = np.clip(tilt + span * (speed + span * (before / 3 + after / 6)), 0, toppling)
        speed = np.where(tilt > 0, new_speed, 0)
        peak = np.maximum(peak, np.maximum(tilt, crest))
    height = np.cos(toppling - tilt) + np.maximum(speed, 0) ** 2 / (2 * gravity)
    coasting = np.where(speed > 0, toppling - np.arccos(np.minimum(height, 1)), 0)
    return np.minimum(np.maximum(peak, coasting), toppling)
