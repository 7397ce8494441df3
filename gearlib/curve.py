"""Pitch curves in polar form."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.interpolate import CubicSpline, PPoly

from gearlib import panels
from gearlib.errors import (
    LARGEST,
    SMALLEST,
    Floats,
    GearError,
    degrees,
    finite_array,
    flag,
    instance,
    on_arrays,
    positive,
    shown,
    whole,
)

CORNER = 1e-4  # a smaller jump of the tangent, in radians, is not a corner
SLIVER = 1e-7  # on a narrower panel, in radians, rounding hides the slope
JUMP = 1e-8  # a smaller relative jump of the radius is rounding
THINNEST = 1e-7  # the least radius, relative to the greatest


@dataclass(frozen=True, eq=False, repr=False)
class PitchCurve:
    """A pitch curve r(θ) about its pivot: an open arc, or a closed curve of equal lobes.

    Make one with `from_function` or `from_points`. Calling it gives the radius or, with `nu`, a
    derivative, in the shape of the angles given.

    >>> oval = PitchCurve.from_function(lambda theta: 2 + np.cos(2 * theta) / 2, lobes=2)
    >>> print(f"{oval(0):.6f} {oval(np.pi / 4, nu=1):.6f}")
    2.500000 -1.000000
    """

    _radius: PPoly  # over the open arc, or over the first lobe
    lobes: int | None
    """The number of equal lobes, or None for an open arc."""

    def __post_init__(self) -> None:
        instance("radius", self._radius, PPoly, "use PitchCurve.from_function or from_points")
        (place, least), (_, most) = self.extremes
        if least <= THINNEST * abs(most):
            raise GearError(
                f"the radius falls to {least:.6g} at {degrees(place)}, so the curve reaches its "
                "pivot; keep the radius positive, or leave that angle out of the span."
            )
        if not SMALLEST <= most <= LARGEST:
            raise GearError(f"a radius of {most:g} is beyond computing with; use another unit.")
        start, end = panels.sides(self._radius)
        jumps = np.flatnonzero(np.abs(start[1:] - end[:-1]) > JUMP * most)
        if jumps.size:
            at = jumps[0]
            raise GearError(
                f"the radius jumps from {end[at]:.9g} to {start[at + 1]:.9g} at "
                f"{degrees(self._radius.x[at + 1])}; a pitch curve has no steps, so make the "
                "pieces meet (in a motion, the ratio must not jump)."
            )
        if self.closed and abs(start[0] - end[-1]) > JUMP * most:
            raise GearError(
                f"the lobe's ends do not meet: the radius is {start[0]:.9g} at 0° and "
                f"{end[-1]:.9g} at {degrees(self._radius.x[-1])}; make them equal, or pass "
                "span= for an open arc."
            )

    @classmethod
    def from_function(
        cls,
        r: Callable[..., Any],
        span: tuple[float, float] | None = None,
        lobes: int | None = None,
        breaks: ArrayLike = (),
    ) -> PitchCurve:
        """The curve of any callable r(θ), resolved to rounding error.

        With `span=(a, b)` it is an open arc. Otherwise it is closed, and `r` gives one of
        `lobes` (1 by default) on [0, 2π/lobes]. `breaks` names angles where `r` is not smooth;
        kinks left unnamed are found, at some cost in time.
        """
        edges, count = domain(span, lobes, breaks)
        return cls(panels.fit_unknown(on_arrays("r", r), edges), count)

    @classmethod
    def from_points(
        cls,
        angles: ArrayLike,
        radii: ArrayLike,
        lobes: int | None = None,
        closed: bool | None = None,
    ) -> PitchCurve:
        """The cubic spline through measured samples, given in any order.

        The curve is closed if `lobes` is given (the samples then cover one lobe), or if the
        samples go all round: the gap from the last to the first is at most 1.5 times the widest
        gap between them. `closed` overrules that. A sample may repeat the first one a lobe later.
        """
        theta, r = _samples(angles, radii)
        count = 1 if lobes is None else whole("lobes", lobes)
        period = math.tau / count
        gap = period - (theta[-1] - theta[0])
        if closed is None:
            closed = lobes is not None or -1e-9 <= gap <= 1.5 * np.diff(theta).max()
        if not flag("closed", closed):
            domain((theta[0], theta[-1]), lobes, ())
            return cls(CubicSpline(theta, r), None)
        if gap < -1e-9:
            raise GearError(
                f"the angles cover {degrees(period - gap)}, more than a lobe of "
                f"{degrees(period)}; give one lobe, or pass closed=False for an open arc."
            )
        if gap <= 1e-9:
            if abs(r[-1] - r[0]) > JUMP * r.max():
                raise GearError(
                    f"the lobe's ends do not meet: the radius is {r[0]:.9g} at "
                    f"{degrees(theta[0])} and {r[-1]:.9g} at {degrees(theta[-1])}; drop one of "
                    "the two, or pass closed=False for an open arc."
                )
            theta, r = theta[:-1], r[:-1]
        knots = np.append(theta, theta[0] + period)
        spline = CubicSpline(knots, np.append(r, r[0]), bc_type="periodic")
        return cls(panels.fit(spline, panels.distinct(theta % period, 0, period)), count)

    def __call__(self, theta: ArrayLike, nu: int = 0) -> Any:
        """The radius or its derivative of order `nu`. At a corner, the derivative just after it."""
        return self._radius(self._local(theta), whole("nu", nu, 0, 3))[()]

    def __repr__(self) -> str:
        extent = (
            f"lobes={self.lobes}" if self.closed else "span=({:.6g}, {:.6g})".format(*self.span)
        )
        return "PitchCurve({}, radius {:.6g} to {:.6g})".format(extent, *self.radius_range)

    @property
    def closed(self) -> bool:
        """Whether the curve goes all round and joins itself."""
        return self.lobes is not None

    @property
    def span(self) -> tuple[float, float]:
        """The first and last angle: (0, 2π) for a closed curve."""
        edges = self._radius.x
        return (0.0, math.tau) if self.closed else (float(edges[0]), float(edges[-1]))

    @property
    def radius_range(self) -> tuple[float, float]:
        """The least and the greatest radius."""
        return self.extremes[0][1], self.extremes[1][1]

    @property
    def length(self) -> float:
        """The length of the whole curve."""
        return float(self.arc_length(self.span[1]))

    @property
    def area(self) -> float:
        """The area inside a closed curve, or of the sector between an arc and its pivot."""
        square = panels.fit(lambda theta: self._radius(theta) ** 2, self._radius.x)
        return float(square.integrate(square.x[0], square.x[-1])) / 2 * (self.lobes or 1)

    @property
    def corners(self) -> tuple[float, ...]:
        """The angles, over the whole span, at which the tangent jumps."""
        return tuple(self.all_round(self.lobe_corners[0]).tolist())

    @property
    def corner_turns(self) -> tuple[float, ...]:
        """How far the tangent turns at each of `corners`: negative where it is concave."""
        return tuple(self.lobe_corners[1].tolist()) * (self.lobes or 1)

    def curvature(self, theta: ArrayLike) -> Any:
        """The signed curvature: positive where the curve is convex."""
        r, slope, bend = (self(theta, nu) for nu in range(3))
        return (r**2 + 2 * slope**2 - r * bend) / np.hypot(r, slope) ** 3

    def arc_length(self, theta: ArrayLike) -> Any:
        """The length along the curve from the start of its span to `theta`."""
        return self.accumulate(self.length_polynomial, theta)

    def scaled(self, k: float) -> PitchCurve:
        """The same shape, `k` times the size."""
        radius = PPoly.construct_fast(self._radius.c * positive("k", k), self._radius.x)
        return PitchCurve(radius, self.lobes)

    # What follows is for the library's own modules.

    @property
    def polynomial(self) -> PPoly:
        """The radius over the open arc or the first lobe. It checks no argument, so it is quick."""
        return self._radius

    @property
    def edges(self) -> Floats:
        """The angles, over the open arc or the first lobe, between which the radius is smooth."""
        return self._radius.x

    @cached_property
    def extremes(self) -> tuple[tuple[float, float], tuple[float, float]]:
        """`(angle, radius)` where the radius is least, and where it is greatest."""
        return panels.extremes(self._radius)

    @cached_property
    def length_polynomial(self) -> PPoly:
        """`arc_length` over the open arc or the first lobe."""
        radius = self._radius
        return panels.fit(lambda t: np.hypot(radius(t), radius(t, 1)), radius.x).antiderivative()

    @cached_property
    def lobe_corners(self) -> tuple[Floats, Floats]:
        """`corners` and `corner_turns` over the open arc or the first lobe."""
        after, before = np.arctan2(panels.sides(self._radius, 1), panels.sides(self._radius))
        widths = np.diff(self._radius.x)
        wide = widths >= min(SLIVER, widths.max())
        turn = np.roll(before[wide], 1) - after[wide]
        sharp = np.abs(turn) > CORNER
        sharp[0] &= self.closed
        return self._radius.x[:-1][wide][sharp], turn[sharp]

    def all_round(self, angles: Floats) -> Floats:
        """Angles in the first lobe, and their copies in the others."""
        return (angles + self._radius.x[-1] * np.arange(self.lobes or 1)[:, None]).ravel()

    def angle_at(self, length: ArrayLike) -> Any:
        """The inverse of `arc_length`."""
        invert = panels.repeated_inverse if self.closed else panels.inverse
        return invert(self.length_polynomial, finite_array("length", length))[()]

    _angle_at = angle_at
    _extremes = property(lambda self: self.extremes)
    _arc_length = property(lambda self: self.length_polynomial)

    def accumulate(self, total: PPoly, theta: ArrayLike) -> Any:
        """An antiderivative over the first lobe or the arc, at any angle the curve takes."""
        if self.closed:
            return panels.repeated(total, finite_array("theta", theta))[()]
        return total(self._local(theta))[()]

    def _local(self, theta: ArrayLike) -> Floats:
        """Angles brought into the first lobe, or checked against the arc's span."""
        angle = finite_array("theta", theta)
        start, end = self._radius.x[0], self._radius.x[-1]
        if self.closed:
            return angle % end
        inside = angle.clip(start, end)
        outside = np.abs(angle - inside) > 1e-9 * (end - start)
        if outside.any():
            raise GearError(
                f"theta={angle[outside][0]:.9g} is outside this open arc, which runs from "
                f"{start:.9g} to {end:.9g}; stay within its span (angles are in radians)."
            )
        return inside


def domain(span: Any, lobes: Any, breaks: Any) -> tuple[Floats, int | None]:
    """The edges of the smooth pieces, and the lobe count, that a user's arguments describe."""
    inner = finite_array("breaks", breaks).ravel()
    if span is None:
        count = 1 if lobes is None else whole("lobes", lobes)
        return panels.distinct(inner % (math.tau / count), 0, math.tau / count), count
    if lobes is not None:
        raise GearError(
            f"span={shown(span)} asks for an open arc and lobes={shown(lobes)} for a closed "
            "curve; give one of the two."
        )
    ends = finite_array("span", span)
    if ends.shape != (2,) or not ends[1] - ends[0] >= 1e-6 or np.abs(ends).max() > 16 * math.tau:
        raise GearError(
            f"span={shown(span)} is not two angles in increasing order, at least 1e-6 apart and "
            "within 16 turns of zero; pass (start, end) in radians."
        )
    stray = inner[(inner < ends[0] - 1e-9) | (inner > ends[1] + 1e-9)]
    if stray.size:
        raise GearError(f"the break at {stray[0]:g} is outside span={shown(span)}; remove it.")
    return panels.distinct(inner, *ends), None


def _samples(angles: ArrayLike, radii: ArrayLike) -> tuple[Floats, Floats]:
    """Samples checked and sorted by angle."""
    theta, r = finite_array("angles", angles), finite_array("radii", radii)
    if theta.ndim != 1 or theta.shape != r.shape or theta.size < 3:
        raise GearError(
            f"angles has shape {theta.shape} and radii {r.shape}; give two lists of one length, "
            "with at least 3 samples."
        )
    order = np.argsort(theta)
    theta, r = theta[order], r[order]
    domain((theta[0], theta[-1]), None, ())
    repeats = np.flatnonzero(np.diff(theta) < 1e-9)
    if repeats.size:
        raise GearError(
            f"the angle {degrees(theta[repeats[0]])} is given twice; keep one sample for each."
        )
    positive(f"the radius at {degrees(theta[r.argmin()])}", r.min())
    return theta, r
