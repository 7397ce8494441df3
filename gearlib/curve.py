"""Pitch curves in polar form."""

from __future__ import annotations

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike
from scipy.interpolate import PPoly

from gearlib import panels, samples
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
HAIR = 1e-11  # in radians: this far before a step is before it, and a tenth as far is on it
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
    _may_step: bool = False

    def __post_init__(self) -> None:
        instance("radius", self._radius, PPoly, "use PitchCurve.from_function or from_points")
        low, high = self.enclosure
        if not (low > max(THINNEST * high, SMALLEST) and high <= LARGEST):
            self._check_size()
        if not self._may_step and self.lobe_steps[0].size:
            self._refuse_steps()

    @classmethod
    def from_function(
        cls,
        r: Callable[..., Any],
        span: tuple[float, float] | None = None,
        lobes: int | None = None,
        breaks: ArrayLike = (),
        steps: bool = False,
    ) -> PitchCurve:
        """The curve of any callable r(θ), resolved to rounding error.

        Parameters
        ----------
        r : callable
            The radius for an angle in radians.
        span : (float, float), optional
            The ends of an open arc. Without it the curve is closed.
        lobes : int, optional
            How many equal lobes a closed curve has: 1 by default. `r` gives the first, on
            [0, 2π/lobes].
        breaks : array_like
            Angles where `r` is not smooth. Those left unnamed are found, at some cost in time.
        steps : bool
            Whether the radius may jump, at breaks and where one lobe meets the next.

        Returns
        -------
        PitchCurve

        Examples
        --------
        >>> nautilus = PitchCurve.from_function(lambda t: 20 * 3 ** (t / math.tau), steps=True)
        >>> nautilus.steps, np.round(nautilus.step_radii, 9).tolist()
        ((0.0,), [[60.0, 20.0]])
        """
        edges, count = domain(span, lobes, breaks)
        steps = flag("steps", steps)
        return cls(panels.fit_unknown(on_arrays("r", r), edges, steps), count, steps)

    @classmethod
    def from_points(
        cls,
        angles: ArrayLike,
        radii: ArrayLike,
        lobes: int | None = None,
        closed: bool | None = None,
        steps: bool = False,
    ) -> PitchCurve:
        """The cubic spline through measured samples.

        Parameters
        ----------
        angles, radii : array_like
            The samples, in any order. One may repeat the first a lobe later.
        lobes : int, optional
            The samples cover one of this many lobes of a closed curve.
        closed : bool, optional
            By default the curve is closed if `lobes` is given, or if the samples go all round:
            the gap from the last to the first is at most 1.5 times the widest gap between them.
        steps : bool
            Whether an angle given twice, or a lobe whose ends differ, is a jump of the radius.

        Returns
        -------
        PitchCurve

        Examples
        --------
        >>> PitchCurve.from_points(np.radians([0, 90, 180, 270]), [3, 2, 3, 2])
        PitchCurve(lobes=1, radius 2 to 3)
        """
        steps = flag("steps", steps)
        theta, r = samples.checked(angles, radii, steps)
        domain((theta[0], theta[-1]), None, ())
        count = 1 if lobes is None else whole("lobes", lobes)
        if closed is None:
            gap = math.tau - (theta[-1] - theta[0])
            closed = lobes is not None or -samples.SAME_ANGLE <= gap <= 1.5 * np.diff(theta).max()
        if flag("closed", closed):
            return cls(samples.lobe(theta, r, count, steps), count, steps)
        domain((theta[0], theta[-1]), lobes, ())
        return cls(samples.arc(theta, r), None, steps)

    def __call__(self, theta: ArrayLike, nu: int = 0) -> Any:
        """The radius or its derivative of order `nu`: at a corner or step, that just after it.

        Parameters
        ----------
        theta : array_like
            Angles: any for a closed curve, and within its span for an arc.
        nu : int
            The order of the derivative, from 0 to 3.

        Returns
        -------
        float or ndarray
            In the shape of `theta`.

        Examples
        --------
        >>> circle = PitchCurve.from_function(lambda theta: 10)
        >>> circle([0, 1]).round(9).tolist()
        [10.0, 10.0]
        """
        return self._radius(self._on_panel(theta), whole("nu", nu, 0, 3))[()]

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
        """The first and last angle, which are (0, 2π) for a closed curve."""
        edges = self._radius.x
        return (0.0, math.tau) if self.closed else (float(edges[0]), float(edges[-1]))

    @property
    def radius_range(self) -> tuple[float, float]:
        """The least and the greatest radius."""
        return self.extremes[0][1], self.extremes[1][1]

    @property
    def length(self) -> float:
        """The length of the whole curve that rolls, which leaves out the faces of its steps."""
        return float(self.arc_length(self.span[1]))

    @property
    def area(self) -> float:
        """The area inside a closed curve, or of the sector between an arc and its pivot."""
        square = panels.fit(lambda theta: self._radius(theta) ** 2, self._radius.x)
        return float(square.integrate(square.x[0], square.x[-1])) / 2 * (self.lobes or 1)

    @cached_property
    def corners(self) -> tuple[float, ...]:
        """The angles, over the whole span, at which the tangent jumps and the radius does not."""
        return tuple(self.all_round(self.lobe_corners[0]).tolist())

    @property
    def corner_turns(self) -> tuple[float, ...]:
        """How far the tangent turns at each of `corners`, negative where it is concave."""
        return tuple(self.lobe_corners[1].tolist()) * (self.lobes or 1)

    @cached_property
    def steps(self) -> tuple[float, ...]:
        """The angles, over the whole span, at which the radius jumps."""
        return tuple(self.all_round(self.lobe_steps[0]).tolist())

    @property
    def step_radii(self) -> tuple[tuple[float, float], ...]:
        """The radius just before and just after each of `steps`."""
        _, before, after = self.lobe_steps
        return tuple(zip(before.tolist(), after.tolist(), strict=True)) * (self.lobes or 1)

    def curvature(self, theta: ArrayLike) -> Any:
        """The signed curvature: positive where the curve is convex.

        Parameters
        ----------
        theta : array_like
            Angles: any for a closed curve, and within its span for an arc.

        Returns
        -------
        float or ndarray
            One over the radius of the bend.

        Examples
        --------
        >>> circle = PitchCurve.from_function(lambda theta: 10)
        >>> print(f"{circle.curvature(1):.6f}")
        0.100000
        """
        angle = self._on_panel(theta)
        r, slope, bend = (self._radius(angle, nu) for nu in range(3))
        return (r**2 + 2 * slope**2 - r * bend) / np.hypot(r, slope) ** 3

    def arc_length(self, theta: ArrayLike) -> Any:
        """The length along the curve from the start of its span to `theta`.

        Parameters
        ----------
        theta : array_like
            Angles: any for a closed curve, and within its span for an arc.

        Returns
        -------
        float or ndarray
            On a closed curve it goes on past a whole turn.

        Examples
        --------
        >>> circle = PitchCurve.from_function(lambda theta: 10)
        >>> print(f"{circle.arc_length(7):.6f}")
        70.000000
        """
        return self.accumulate(self.length_polynomial, theta)

    def scaled(self, k: float) -> PitchCurve:
        """The same shape, `k` times the size.

        Parameters
        ----------
        k : float
            The factor, which is positive.

        Returns
        -------
        PitchCurve

        Examples
        --------
        >>> PitchCurve.from_function(lambda theta: 10).scaled(3)
        PitchCurve(lobes=1, radius 30 to 30)
        """
        radius = PPoly.construct_fast(self._radius.c * positive("k", k), self._radius.x)
        return PitchCurve(radius, self.lobes, self._may_step)

    # What follows is for the library's own modules.

    @property
    def polynomial(self) -> PPoly:
        """The radius over the open arc or the first lobe. It checks no argument, so it is quick."""
        return self._radius

    @cached_property
    def edges(self) -> Floats:
        """The angles, over the open arc or the first lobe, between which the radius is smooth."""
        return self._radius.x

    @cached_property
    def enclosure(self) -> tuple[float, float]:
        """A range that holds `radius_range`. It is quicker to find, and settles most checks."""
        return panels.enclosure(self._radius)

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
        starts = self.edges[:-1][wide]
        sharp &= ~np.isin(starts, self.lobe_steps[0])
        return starts[sharp], turn[sharp]

    @cached_property
    def lobe_steps(self) -> tuple[Floats, Floats, Floats]:
        """`steps` over the open arc or the first lobe, the radii before them, and those after."""
        after, ends = panels.sides(self._radius)
        before = np.concatenate([ends[-1:] if self.closed else after[:1], ends[:-1]])
        jumps = np.abs(after - before) > panels.JUMP * max(after.max(), ends[-1])
        return self.edges[:-1][jumps], before[jumps], after[jumps]

    @cached_property
    def vertices(self) -> Floats:
        """The angles that a polyline must not miss: the corners, and both sides of each step."""
        steps = np.array(self.steps)
        before = (steps - HAIR) % math.tau if self.closed else steps - HAIR
        return np.concatenate([self.corners, steps, before])

    @cached_property
    def bend_range(self) -> tuple[float, float]:
        """The least and greatest curvature at the samples; unbounded with a corner or a step."""
        if self.steps or self.corners:
            return -math.inf, math.inf
        bends = self.curvature(panels.quadrature(self.edges)[0])
        return float(bends.min()), float(bends.max())

    def all_round(self, angles: Floats) -> Floats:
        """Angles in the first lobe, and their copies in the others."""
        return (angles + self._radius.x[-1] * np.arange(self.lobes or 1)[:, None]).ravel()

    def angle_at(self, length: ArrayLike) -> Any:
        """The inverse of `arc_length`.

        Parameters
        ----------
        length : array_like
            Lengths along the curve, from the start of its span.

        Returns
        -------
        float or ndarray
            The angles at which they end.

        Examples
        --------
        >>> circle = PitchCurve.from_function(lambda theta: 10)
        >>> print(f"{circle.angle_at(15):.6f}")
        1.500000
        """
        return self.reaching(self.length_polynomial, length, "length")

    def reaching(self, total: PPoly, values: ArrayLike, name: str) -> Any:
        """The inverse of `accumulate`, for an argument called `name`."""
        if self.closed:
            return panels.repeated_inverse(total, finite_array(name, values))[()]
        return panels.inverse(total, _within(name, values, 0, float(total(total.x[-1]))))[()]

    def accumulate(self, total: PPoly, theta: ArrayLike) -> Any:
        """An antiderivative over the first lobe or the arc, at any angle the curve takes."""
        if self.closed:
            return panels.repeated(total, finite_array("theta", theta))[()]
        return total(self._local(theta))[()]

    def _check_size(self) -> None:
        (place, least), (_, most) = self.extremes
        if least <= THINNEST * abs(most):
            raise GearError(
                f"the radius falls to {least:.6g} at {degrees(place)}, so the curve reaches its "
                "pivot; keep the radius positive, or leave that angle out of the span."
            )
        if not SMALLEST <= most <= LARGEST:
            raise GearError(f"a radius of {most:g} is beyond computing with; use another unit.")

    def _refuse_steps(self) -> None:
        for place, before, after in zip(*self.lobe_steps, strict=True):
            if place > self.edges[0]:
                raise GearError(
                    f"the radius jumps from {before:.9g} to {after:.9g} at {degrees(place)}; make "
                    "the pieces meet (in a motion, the ratio must not jump), or pass steps=True "
                    "for a gear with a step."
                )
        before, after = self.step_radii[0]
        raise GearError(
            f"the lobe's ends do not meet: the radius is {after:.9g} at 0° and {before:.9g} at "
            f"{degrees(self.edges[-1])}; make them equal, or pass span= for an open arc, or "
            "steps=True for a gear with a step."
        )

    def _on_panel(self, theta: ArrayLike) -> Floats:
        """Like `_local`, but rounding does not put a step's own angle before the step."""
        angle = self._local(theta)
        if not self._may_step:
            return angle
        nudged = self._local(angle + HAIR / 10) if self.closed else angle + HAIR / 10
        panel = np.searchsorted(self.edges[:-1], nudged, side="right") - 1
        return np.where(nudged < angle, 0, np.maximum(angle, self.edges[panel]))

    def _local(self, theta: ArrayLike) -> Floats:
        """Angles brought into the first lobe, or checked against the arc's span."""
        if self.closed:
            return finite_array("theta", theta) % self.edges[-1]
        return _within("theta", theta, self.edges[0], self.edges[-1])


def _within(name: str, values: ArrayLike, start: float, end: float) -> Floats:
    """`values`, if only rounding puts any beyond an open arc's ends."""
    given = finite_array(name, values)
    inside = given.clip(start, end)
    outside = np.abs(given - inside) > 1e-9 * (end - start)
    if outside.any():
        raise GearError(
            f"{name}={given[outside][0]:.9g} is outside this open arc, which runs from "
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
