"""Where the two gears stand in the plane: the one convention for pictures, teeth and files.

The driver's pivot is the origin and the pitch point lies on the positive x axis, so an external
mate's pivot is at (A, 0) and a ring's at (−A, 0). The driver turns clockwise, a ring clockwise
too, and an external mate anticlockwise.

A gear's *own frame* has its pivot at the origin, and is the gear as it stands when its shaft's
angle is 0. Points are (n, 2) arrays.
"""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from gearlib.curve import PitchCurve
from gearlib.errors import Floats
from gearlib.pair import GearPair


def polar(radius: ArrayLike, angle: ArrayLike) -> Floats:
    """Points from polar coordinates."""
    return np.stack([radius * np.cos(angle), radius * np.sin(angle)], axis=-1)


def rotated(points: Floats, angle: float) -> Floats:
    """`points` turned anticlockwise about the origin."""
    cos, sin = np.cos(angle), np.sin(angle)
    return points @ np.array([[cos, sin], [-sin, cos]])


def mate_pivot(pair: GearPair) -> Floats:
    """Where the mate's shaft stands."""
    return np.array([-pair.center_distance if pair.internal else pair.center_distance, 0.0])


def mate_frame(pair: GearPair, points: Floats) -> Floats:
    """Points of `pair.driven`, drawn as a polar curve, in the mate's own frame.

    An external mate faces the driver and turns the other way, which makes it the mirror image.
    """
    return points if pair.internal else points * [-1.0, 1.0]


def turns(pair: GearPair, theta: ArrayLike) -> tuple[Any, Any]:
    """The anticlockwise rotations of driver and mate from their own frames, at `theta`."""
    driven = pair.driven_angle(theta)
    return -np.asarray(theta, dtype=float)[()], -driven if pair.internal else driven


def in_mesh(pair: GearPair, theta: float, driver: Floats, mate: Floats) -> tuple[Floats, Floats]:
    """Points from the two own frames, put where they stand with the driver at `theta`."""
    driver_turn, mate_turn = turns(pair, theta)
    return rotated(driver, driver_turn), rotated(mate, mate_turn) + mate_pivot(pair)


def outline(curve: PitchCurve, tolerance: float = 2e-4) -> Floats:
    """A polyline from end to end of `curve`, through its corners.

    No chord strays from the curve by much more than `tolerance` times its largest radius.
    """
    start, end = curve.span
    count = min(24 * max(curve.lobes or 1, 2), 2400)
    theta = np.union1d(np.linspace(start, end, count + 1), curve.corners)
    for _ in range(16):
        points = polar(curve(theta), theta)
        middle = (theta[:-1] + theta[1:]) / 2
        chord, bulge = np.diff(points, axis=0), polar(curve(middle), middle) - points[:-1]
        area = np.abs(chord[:, 0] * bulge[:, 1] - chord[:, 1] * bulge[:, 0])
        coarse = area > tolerance * curve.radius_range[1] * np.hypot(*chord.T)
        if not coarse.any() or theta.size > count + 50 / tolerance**0.5:  # Noise never settles.
            break
        theta = np.union1d(theta, middle[coarse])
    return points


def pitch_outlines(pair: GearPair, tolerance: float = 2e-4) -> tuple[Floats, Floats]:
    """Both pitch curves as polylines, each in its own frame."""
    return outline(pair.driver, tolerance), mate_frame(pair, outline(pair.driven, tolerance))
