"""The rack, and the path that it rolls on. Lengths are in modules, points are complex numbers."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray
from scipy.interpolate import PPoly

from gearlib import panels
from gearlib.curve import PitchCurve
from gearlib.errors import Floats

Points = NDArray[np.complex128]

PITCH = math.pi
ADDENDUM, DEDENDUM, TIP_RADIUS = 1.0, 1.25, 0.38


@dataclass(frozen=True)
class Rack:
    """A standard rack. A point of it has a place u along its pitch line and a height v above."""

    angle: float
    backlash: float

    @property
    def half_tooth(self) -> float:
        """Half the thickness that it leaves a gear's tooth, at the pitch curve."""
        return (PITCH - self.backlash) / 4

    @property
    def roll(self) -> float:
        """How far it rolls while the contact on a flank climbs one module."""
        return 1 / (math.sin(self.angle) * math.cos(self.angle))

    @property
    def tip_radius(self) -> float:
        """The radius of its rounded corners, less than standard where its tip is too narrow."""
        half_tip = PITCH / 4 - DEDENDUM * math.tan(self.angle)
        return min(TIP_RADIUS, 0.95 * half_tip / math.tan(math.pi / 4 - self.angle / 2))

    @property
    def form_depth(self) -> float:
        """How far its flanks are straight. The rounding starts there."""
        return DEDENDUM - self.tip_radius * (1 - math.sin(self.angle))


@dataclass(frozen=True, eq=False)
class Path:
    """A pitch curve by its arc length s, in the frame in which it is a polar curve."""

    curve: PitchCurve
    ring: bool = False

    @cached_property
    def length(self) -> float:
        """The length of the curve."""
        return self.curve.length

    def frame(self, s: Floats) -> tuple[Points, Points, Floats]:
        """The point, the unit tangent and the curvature, positive where the gear is convex.

        Past its ends an open arc goes on as its circle of curvature, so that end teeth are whole.
        """
        radius = self.curve._radius
        if self.curve.closed:
            lobes, on_curve = np.divmod(s, self._angle.x[-1])
        else:
            lobes, on_curve = np.zeros_like(s), np.clip(s, 0, self.length)
        theta = self._angle(on_curve)
        r, slope, bend = (radius(theta, nu) for nu in range(3))
        speed, outward = np.hypot(r, slope), np.exp(1j * (theta + lobes * radius.x[-1]))
        point, tangent = r * outward, (slope + 1j * r) / speed * outward
        curvature = (speed**2 + slope**2 - r * bend) / speed**3
        if not self.curve.closed:
            turn = curvature * (s - on_curve)
            point = point + tangent * (s - on_curve) * np.sinc(turn / math.tau) * np.exp(
                0.5j * turn
            )
            tangent = tangent * np.exp(1j * turn)
        return point, tangent, -curvature if self.ring else curvature

    def place(self, s: Floats, along: Floats | float, height: Floats | float) -> Points:
        """The point `along` the tangent at s and `height` above it, away from the gear's body."""
        point, tangent, _ = self.frame(s)
        return point + tangent * (along + self._up * height)

    def locate(self, points: Points, s: Floats) -> tuple[Floats, Floats]:
        """Arc length and height of `points`, which lie near the curve at `s`."""
        for _ in range(8):
            point, tangent, curvature = self.frame(s)
            offset = (points - point) / tangent
            height = (offset / self._up).real
            s = s + (offset.real / np.maximum(1 + curvature * height, 0.3)).clip(-1, 1)
        return s, height

    @property
    def _up(self) -> complex:
        return 1j if self.ring else -1j

    @cached_property
    def _angle(self) -> PPoly:
        total = self.curve._arc_length
        return panels.fit(lambda s: panels.inverse(total, s), total(total.x))
