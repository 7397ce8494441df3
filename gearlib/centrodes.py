"""The centrodes of two planes that turn about fixed points, with signed ratios and radii (Bär)."""

import math
from collections.abc import Callable
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy.optimize import brentq

from gearlib import panels
from gearlib.curve import PitchCurve
from gearlib.errors import MOST_LOBES, Floats, GearError, degrees, finite_array, whole
from gearlib.pair import MOST_RATIO, GearPair, mesh

Angle = Callable[
    [Floats, int], Floats
]  # an angle of revolution at t, or a derivative up to the third


class Form(NamedTuple):
    """The three things that an engineer asks of a centrode."""

    rotation_index: int | None
    """How often its tangent turns round; None if it does not close, or has a cusp."""
    greatest_curvature: float
    """In size; infinite at a cusp."""
    convex: bool


@dataclass(frozen=True, eq=False)
class Centrodes:
    """The two curves that roll on each other in a motion φ1(t), φ2(t).

    Make them with `lobed_conics` or `from_revolutions`. Both angles count anticlockwise, so the
    ratio is negative for an external pair. Radii have signs, and may be zero or infinite.
    """

    center_distance: float
    """From the first pivot to the second."""
    span: tuple[float, float]
    """The range of t, which is one period, if `repeats`."""
    repeats: bool
    """Whether both speeds repeat after `span`, so that any t is allowed."""
    _angles: tuple[Angle, Angle] = field(repr=False)
    _edges: Floats = field(repr=False)  # panels over the span that resolve both speeds

    def __post_init__(self) -> None:
        first, second = self._speeds(self.grid)
        if np.abs(second - first).max() <= 1e-9 * np.abs(first).max():
            raise GearError(
                "both planes turn at the same speed all the time, so the pole stays at infinity; "
                "give them different speeds (the same speed in opposite senses is a ratio of −1)."
            )

    def angles(self, t: ArrayLike) -> tuple[Any, Any]:
        """φ1 and φ2.

        Parameters
        ----------
        t
            A number or an array, within `span` unless the motion repeats.

        Returns
        -------
        tuple
            The two angles in radians, each of the shape of `t`.

        Examples
        --------
        >>> from gearlib import lobed_conics
        >>> print("{:.4f} {:.4f}".format(*lobed_conics(1, 2, 0.3).angles(math.tau)))
        6.2832 -3.1416
        """
        at = self._checked(t)
        return self._angles[0](at, 0)[()], self._angles[1](at, 0)[()]

    def ratio(self, t: ArrayLike) -> Any:
        """ω = dφ2/dφ1. It is infinite where the first plane is at rest.

        Parameters
        ----------
        t
            A number or an array, within `span` unless the motion repeats.

        Returns
        -------
        float or ndarray
            Negative where the planes turn against each other.

        Examples
        --------
        >>> from gearlib import lobed_conics
        >>> print(f"{lobed_conics(1, 1, 0.5).ratio(math.pi):.4f}")
        -3.0000
        """
        first, second = self._moving(t)
        with np.errstate(divide="ignore"):
            return (second / first)[()]

    def radii(self, t: ArrayLike) -> tuple[Any, Any]:
        """The pole's signed distances r1 and r2 from the pivots, infinite where ω = 1.

        Parameters
        ----------
        t
            A number or an array, within `span` unless the motion repeats.

        Returns
        -------
        tuple
            r1 and r2, measured to the right, so that r1 − r2 is the centre distance.

        Examples
        --------
        >>> from gearlib import lobed_conics
        >>> print("{:.4f} {:.4f}".format(*lobed_conics(1, 1, 0.5).radii(0)))
        0.2500 -0.7500
        """
        first, second = self._moving(t)
        with np.errstate(divide="ignore"):
            size = self.center_distance / (second - first)
        return (size * second)[()], (size * first)[()]

    def slope(self, t: ArrayLike) -> Any:
        """The angle, from 0 up to π, of the common tangent against the line of the pivots.

        Parameters
        ----------
        t
            A number or an array, within `span` unless the motion repeats.

        Returns
        -------
        float or ndarray
            Bär's α0, in radians.

        Examples
        --------
        >>> from gearlib import lobed_conics
        >>> print(f"{math.degrees(lobed_conics(1, 1, 0.5).slope(0)):.1f}")
        90.0
        """
        (v1, v2), (a1, a2) = self._moving(t), self._speeds(self._checked(t), 2)
        return (np.arctan2(v1 * v2 * (v2 - v1), a2 * v1 - a1 * v2) % math.pi)[()]

    @property
    def periodicity(self) -> tuple[int, int] | None:
        """The fewest whole turns (n1, n2) after which the motion starts again, if there are any."""
        first, second = self.turns
        if first is None or second is None:
            return None
        periods = math.lcm(first.denominator, second.denominator)
        n1, n2 = int(first * periods), int(second * periods)
        common = math.gcd(n1, n2) if self.steady else 1
        return n1 // common, n2 // common

    @cached_property
    def infinite_at(self) -> tuple[float, ...]:
        """The t within `span` at which the ratio is 1, and the pole at infinity."""
        first, second = self._angles
        return self._zeros(lambda t, nu: second(t, nu) - first(t, nu))

    @property
    def asymptotes(self) -> list[tuple[float, float]]:
        """Each t at which the pole passes through infinity, with the height of the asymptote.

        At that instant both centrodes share it, and it is parallel to the line of the pivots.
        A pole that only touches infinity, as on a parabola, has none.
        """
        t = np.array(self.infinite_at)
        products, gains = self._speeds(t).prod(axis=0), np.diff(self._speeds(t, 2), axis=0)[0]
        return [
            (float(at), float(-self.center_distance * product / gain))
            for at, product, gain in zip(t, products, gains, strict=True)
            if abs(gain) > 1e-5
        ]

    @property
    def exchanged(self) -> "Centrodes":
        """The same motion with the two planes exchanged, which is the picture after half a turn."""
        return replace(self, _angles=self._angles[::-1])

    def form(self, gear: int) -> Form:
        """The rotation index, greatest curvature and convexity of centrode 1 or 2.

        Parameters
        ----------
        gear
            1 or 2.

        Returns
        -------
        Form
            The three answers.

        Examples
        --------
        >>> from gearlib import lobed_conics
        >>> [lobed_conics(2, 2, m).form(1).convex for m in (0.3, 0.4)]
        [True, False]
        """
        index = whole("gear", gear, 1, 2) - 1
        # The pole stands still, and both centrodes have a cusp, where a plane stops and goes on.
        stops = zip(self._angles, self._stops, strict=True)
        rests = [np.abs(angle(np.array(where), 2)) for angle, where in stops if where]
        if any((rest < 1e-6).any() for rest in rests):
            return Form(None, math.inf, False)
        t = self.grid
        heading, curvature = self._bending(t, index)
        for _ in range(3):  # Look closer at the peak, and wherever the tangent turns fast.
            fast = np.abs(np.sin(np.diff(heading))) > 0.2
            fast[np.abs(curvature[1:]).argmax()] = fast[np.abs(curvature[:-1]).argmax()] = True
            more = (t[:-1][fast, None] + np.diff(t)[fast, None] * np.arange(1, 32) / 32).ravel()
            every = np.hstack([[t, heading, curvature], [more, *self._bending(more, index)]])
            t, heading, curvature = every[:, np.argsort(every[0])]
        greatest, turns = float(np.abs(curvature).max()), self.turns[index]
        if self.infinite_at or turns is None:
            return Form(None, greatest, False)
        winding = round(np.diff(np.unwrap(heading)).sum() * turns.denominator / math.tau)
        convex = abs(winding) == 1 and (curvature * winding).min() >= -1e-9 * greatest
        return Form(abs(winding), greatest, bool(convex))

    def to_pair(self) -> GearPair:
        """The same motion as gears, with the first plane as the driver, or the reason against.

        Returns
        -------
        GearPair
            Its curves roll, but they may collide away from the pitch point: see its `overlap`.

        Examples
        --------
        >>> from gearlib import lobed_conics
        >>> [lobed_conics(2, 3, m).to_pair().overlap > 0 for m in (7, 15)]
        [True, False]
        """
        first, second = self._angles
        places = {
            "the pole is at infinity": self.infinite_at,
            "the driver stops": self._stops[0],
            "the mate stops": self._stops[1],
        }
        for cause, where in places.items():
            if where:
                raise GearError(
                    f"{cause} at t = {where[0]:.6g}, which gears cannot do; keep the ratio away "
                    "from 0 and 1, or take a span that leaves that t out."
                )
        start, ratio = np.array(self.span[0]), self.ratio(self.grid)
        if ratio[0] > 1:
            raise GearError(
                f"the ratio is {ratio[0]:.4g}, above 1, so the first plane is a ring, and a pair's "
                "driver is always the inner gear; exchange the two planes (or n1 and n2)."
            )
        if not 1 / MOST_RATIO < np.abs(ratio).min() <= np.abs(ratio).max() < MOST_RATIO:
            raise GearError(
                f"the ratio runs from {ratio.min():.3g} to {ratio.max():.3g}, so a radius all but "
                "vanishes; keep its size between a millionth and a million."
            )
        sense = np.sign(first(start, 1))
        turned = panels.fit(lambda t: sense * (first(t, 0) - first(start, 0)), self._edges)
        sweep = float(turned(self.span[1]))

        def radius(theta: Floats) -> Floats:
            t = panels.inverse(turned, theta) if not self.steady else theta * 0 + start
            return np.abs(self.radii(t)[0])

        lobes, turns = None, self.turns[0]
        if self.repeats:
            whole_lobes = all(turn and abs(turn.numerator) == 1 for turn in self.turns)
            if not whole_lobes and not self.steady:
                mate = abs(np.diff(second(np.array(self.span), 0))[0])
                raise GearError(
                    f"the planes turn {degrees(sweep)} and {degrees(mate)} in a period, so a "
                    "centrode does not close after one turn; make both angles go into 360°."
                )
            lobes = turns.denominator if turns and not self.steady else 1
        end = math.tau / lobes if lobes else sweep
        curve = PitchCurve(panels.fit(radius, panels.distinct(turned(turned.x), 0, end)), lobes)
        return mesh(curve, center_distance=self.center_distance, internal=bool(ratio[0] > 0))

    @cached_property
    def grid(self) -> Floats:
        """Values of t over `span`, close enough together to resolve both speeds."""
        return np.union1d(panels.quadrature(self._edges)[0], self._edges)

    @cached_property
    def steady(self) -> bool:
        """Whether the motion repeats with a constant ratio, so that the centrodes are circles."""
        ratio = np.arctan2(*self._speeds(self.grid))
        return self.repeats and bool(np.ptp(ratio) < 1e-10)

    @cached_property
    def turns(self) -> list[Fraction | None]:
        """Each plane's turns in one period, if they are a fraction."""
        exact = [np.diff(angle(np.array(self.span), 0))[0] / math.tau for angle in self._angles]
        near = [Fraction(turns).limit_denominator(MOST_LOBES) for turns in exact]
        return [
            f if self.repeats and abs(f - x) < 1e-10 else None
            for f, x in zip(near, exact, strict=True)
        ]

    @cached_property
    def _stops(self) -> list[tuple[float, ...]]:
        """For each plane, the t at which it rests."""
        return [self._zeros(angle) for angle in self._angles]

    def _checked(self, t: ArrayLike) -> Floats:
        at, (start, end) = finite_array("t", t), self.span
        outside = np.abs(at - at.clip(start, end)) > 1e-9
        if not self.repeats and outside.any():
            raise GearError(
                f"t={at[outside][0]:g} is outside the span {self.span}; stay within it."
            )
        return at

    def _speeds(self, t: Floats, nu: int = 1) -> Floats:
        return np.array([angle(t, nu) for angle in self._angles])

    def _moving(self, t: ArrayLike) -> Floats:
        at = self._checked(t)
        speeds = self._speeds(at)
        resting = ~speeds.any(axis=0)
        if resting.any():
            raise GearError(
                f"both planes rest at t={at[resting][0]:g}, so there is no pole; avoid it."
            )
        return speeds

    def _zeros(self, angle: Angle) -> tuple[float, ...]:
        """Where the speed of `angle` is zero, whether it changes sign there or only touches."""

        def crossings(t: Floats, nu: int, noise: float) -> list[float]:
            values = angle(t, nu)
            t, values = t[np.abs(values) > noise], values[np.abs(values) > noise]
            return [
                brentq(lambda x: angle(np.array(x), nu), t[i], t[i + 1], xtol=1e-14)
                for i in np.flatnonzero(values[:-1] * values[1:] < 0)
            ]

        speeds = angle(self.grid, 1)
        if np.abs(speeds).min() > 2 * np.abs(np.diff(speeds)).max():  # It comes nowhere near.
            return ()
        noise = 1e-11 * np.abs(speeds).mean()
        turning = np.array([*crossings(self.grid, 2, 1e3 * noise), *self.span])
        touching = turning[np.abs(angle(turning, 1)) <= noise]
        found = np.sort([*touching, *crossings(np.union1d(self.grid, turning), 1, noise)])
        found = found[np.diff(found, prepend=-np.inf) > 1e-9]
        return tuple(found[found < self.span[1] - 1e-9 * self.repeats + 1e-12].tolist())

    def _bending(self, t: Floats, index: int) -> tuple[Floats, Floats]:
        """A centrode's direction and curvature, which are finite even where its radius is not."""
        v, a, j = (self._speeds(t, nu) for nu in (1, 2, 3))
        d, d1, other = v[1] - v[0], a[1] - a[0], 1 - index
        # With P = r exp(−iφ) and r = A v/d, the velocity is A exp(−iφ) w/d².
        w = a[other] * d - v[other] * d1 - 1j * v[0] * v[1] * d
        w1 = j[other] * d - v[other] * (j[1] - j[0])
        w1 = w1 - 1j * ((a[0] * v[1] + v[0] * a[1]) * d + v[0] * v[1] * d1)
        w = np.where(w == 0, 1e-100, w)
        curvature = ((w1 / w).imag - v[index]) * d**2 / (self.center_distance * np.abs(w))
        return np.angle(w) - self._angles[index](t, 0), curvature
