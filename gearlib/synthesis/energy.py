"""Arcs of least mean kinetic energy, with a free or a prescribed time (Zhang and Fan).

Every one obeys r² = H (sec μ − k), where k = λ/(ω h3) is 0 for a free time. In the plane of θ
and ln r it is a hanging chain whose length is ωT, and finding it is a convex problem: there is one
solution, and two nested searches on monotonic functions reach it without a starting guess.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.optimize import brentq

from gearlib.curve import PitchCurve
from gearlib.errors import Floats, GearError, degrees, positive
from gearlib.synthesis.spiral import Spiral

WIDEST_RANGE = 1000  # of the radius along one arc


@dataclass(frozen=True)
class TimedArc:
    """The arc for a prescribed time, with the constants of the paper's Eqs. 22 and 23."""

    curve: PitchCurve
    h3: float
    multiplier: float
    """The paper's λ."""
    k: float
    """λ/(ω h3), which decides the branch."""
    mu_a: float
    mu_b: float

    @property
    def branch(self) -> str:
        """One of "logarithmic", "border", "arctangent", and "steep" (k ≥ 1, our extension)."""
        if abs(self.k + 1) < 1e-9:
            return "border"
        return "logarithmic" if self.k < -1 else "arctangent" if self.k < 1 else "steep"

    @property
    def h4(self) -> float:
        """The angle at which the curve, continued if need be, has μ = 0."""
        if self.k >= 1:
            raise GearError(f"k={self.k:.6g} is not below 1, so μ is never 0; use mu_a and mu_b.")
        half = -math.asinh(math.tan(self.mu_a)) / 2
        return _sweep(1 - self.k, math.sinh(half), (1 - self.k) * math.cosh(half))


def min_energy_arc(
    r_start: float,
    r_end: float,
    angle: float,
    time: float | None = None,
    mass: float = 1,
    omega: float = 1,
) -> PitchCurve:
    """The arc on [0, `angle`] between two radii that minimises ∫ r ds.

    With `time`, it does so among the arcs on which ∫ ds/(ωr) is that time, and so minimises the
    paper's mean kinetic energy. Without, `angle` must be below π/2. `mass` changes no shape.

    Parameters
    ----------
    r_start, r_end
        The radii at the two ends, within a factor of 1000 of each other.
    angle
        The angle between the ends, in radians.
    time
        Above `least_time`, or None to leave it free.
    mass
        The paper's m, which scales h3 and λ.
    omega
        The paper's angular velocity ω.

    Returns
    -------
    PitchCurve
        An open arc.

    Examples
    --------
    >>> print(f"{min_energy_arc(1, 1, math.pi / 4)(math.pi / 8) ** 2:.6f}")
    0.707107
    """
    if time is not None:
        return timed_arc(r_start, r_end, angle, time, mass, omega).curve
    positive("mass", mass), positive("omega", omega)
    return PitchCurve.from_function(free_spiral(r_start, r_end, angle), span=(0, angle))


def free_spiral(r_start: float, r_end: float, angle: float) -> Spiral:
    """The curve for a free time. Its `h` and `phase` are the paper's h1 and h2.

    Parameters
    ----------
    r_start, r_end
        The radii at the two ends, within a factor of 1000 of each other.
    angle
        The angle between the ends, in radians, below π/2.

    Returns
    -------
    Spiral
        The one with n = 2 through both ends.

    Examples
    --------
    >>> print(f"{free_spiral(1, 1, math.pi / 3).h:.6f}")
    0.500000
    """
    first, last, sweep = _ends(r_start, r_end, angle)
    if sweep > math.pi / 2 - 1e-5:
        raise GearError(
            f"angle={degrees(sweep)} is not below 90°, where the curve for a free time runs "
            "through the pivot; use a smaller angle, or prescribe time=."
        )
    phase = math.atan(((first / last) ** 2 - math.cos(2 * sweep)) / math.sin(2 * sweep))
    return Spiral(2, first**2 * math.cos(phase), phase)


def least_time(r_start: float, r_end: float, angle: float, omega: float = 1) -> float:
    """The time of the logarithmic spiral, which no other arc between the ends undercuts.

    Parameters
    ----------
    r_start, r_end
        The radii at the two ends, within a factor of 1000 of each other.
    angle
        The angle between the ends, in radians.
    omega
        The paper's angular velocity ω.

    Returns
    -------
    float
        The bound that a prescribed time has to exceed.

    Examples
    --------
    >>> least_time(1, 1, 2, omega=4)
    0.5
    """
    first, last, sweep = _ends(r_start, r_end, angle)
    return math.hypot(sweep, math.log(last / first)) / positive("omega", omega)


def timed_arc(
    r_start: float, r_end: float, angle: float, time: float, mass: float = 1, omega: float = 1
) -> TimedArc:
    """`min_energy_arc` for a prescribed time, with its constants.

    Parameters
    ----------
    r_start, r_end
        The radii at the two ends, within a factor of 1000 of each other.
    angle
        The angle between the ends, in radians.
    time
        The value of ∫ ds/(ωr), above `least_time`.
    mass
        The paper's m, which scales h3 and λ.
    omega
        The paper's angular velocity ω.

    Returns
    -------
    TimedArc
        The curve, its constants and its branch.

    Examples
    --------
    >>> arc = timed_arc(1, 1, 5 * math.pi / 3, time=5.5)
    >>> print(f"{arc.multiplier:.4f} {arc.branch}")
    0.2673 arctangent
    """
    first, last, sweep = _ends(r_start, r_end, angle)
    length, least = (
        positive("time", time) * positive("omega", omega),
        least_time(first, last, sweep),
    )
    if length < least * (1 + 1e-11):
        raise GearError(
            f"time={time:.12g} is not above {least / omega:.12g}, which the shortest arc between "
            "these ends takes; prescribe a longer time."
        )
    too_long = GearError(
        f"time={time:g} makes the arc dip to under a thousandth of its greatest radius; "
        "prescribe a shorter time."
    )
    if length > least + 2 * math.log(WIDEST_RANGE) + sweep:
        raise too_long
    inner, outer = sorted((first, last))

    def hang(log_s: float) -> _Chain:
        def chain(x: float) -> _Chain:
            return _chain(math.exp(log_s), math.sinh(x), (outer / inner) ** 2 - 1)

        return chain(
            brentq(
                lambda x: chain(x).length - length,
                -50,
                25 - min(log_s, 0) / 2,
                xtol=1e-40,
                maxiter=500,
            )
        )

    chain = hang(brentq(lambda x: hang(x).sweep - sweep, -45, 45, xtol=1e-15, maxiter=500))
    tension, k = inner**2 / chain.s, 1 - chain.slack
    q_a, q_b = (chain.q_low, chain.q_high) if first <= last else (-chain.q_high, -chain.q_low)
    if q_a * q_b < 0 and tension * chain.slack * WIDEST_RANGE**2 < outer**2:
        raise too_long

    def radius(theta: Floats) -> Floats:
        # 1/r² obeys a linear equation. Each half is followed from its own end, where r is known.
        early = theta < sweep / 2
        r, rise = np.where(early, first, last), np.where(early, math.sinh(q_a), -math.sinh(q_b))
        along, square = np.where(early, theta, sweep - theta), chain.slack * (2 - chain.slack)
        phase = np.emath.sqrt(square) * along
        cos, sin = np.cos(phase).real, along * np.sinc(phase / math.pi).real
        return (
            (cos**2 - square * sin**2 - 2 * rise * sin * cos) / r**2 + 2 * k * sin**2 / tension
        ) ** -0.5

    curve = PitchCurve.from_function(radius, span=(0, sweep), breaks=[sweep / 2])
    h3 = tension * positive("mass", mass) * omega / (2 * time)
    return TimedArc(
        curve, h3, k * omega * h3, k, math.atan(math.sinh(q_a)), math.atan(math.sinh(q_b))
    )


class _Chain(NamedTuple):
    """A solution from the inner end to the outer, with sinh q = tan μ and s = inner²/H."""

    s: float
    slack: float  # 1 − k
    q_low: float
    q_high: float
    sweep: float
    length: float


def _chain(s: float, p: float, growth: float) -> _Chain:
    """The chain that leaves the inner end at a slope that rises with p, until r² has grown."""
    share = 1 / (1 + p * p) if p < 0 else 1.0
    slack, low = s * (share if p < 0 else 1 - p * p), p * math.sqrt(s * share / 2)
    high = math.sqrt(low**2 + s * growth / 2)
    q_low, q_high = 2 * math.asinh(low), 2 * math.asinh(high)
    # Each form avoids the cancellation that the other suffers.
    if p < 0:
        half = (q_high - q_low) / 2
        across = slack * math.cosh(half) + 2 * low * high
    else:
        half = math.asinh(s * growth / (2 * math.sinh((q_low + q_high) / 2))) if growth else 0.0
        across = math.sinh(q_low) * math.sinh(half) + s * math.cosh(half)
    sweep = _sweep(slack, math.sinh(half), across)
    return _Chain(s, slack, q_low, q_high, sweep, half + (1 - slack) * sweep)


def _sweep(slack: float, along: float, across: float) -> float:
    """∫ dμ / (2 − 2k cos μ): an arctangent, a logarithm, or on the border a plain quotient."""
    square = slack * (2 - slack)
    root = math.sqrt(abs(square))
    if square > 0:
        return math.atan2(root * along, across) / root
    return math.atanh(min(root * along / across, 1 - 1e-16)) / root if square else along / across


def _ends(r_start: float, r_end: float, angle: float) -> tuple[float, float, float]:
    first, last, sweep = (
        positive("r_start", r_start),
        positive("r_end", r_end),
        positive("angle", angle),
    )
    if not 1e-3 <= sweep <= math.tau * (1 + 1e-12):
        raise GearError(
            f"angle={sweep:g} is not a sector's angle; use from 0.001 to 2π, in radians."
        )
    if max(first / last, last / first) > WIDEST_RANGE:
        raise GearError(
            f"r_start={first:g} and r_end={last:g} differ over a thousandfold; bring them closer."
        )
    return first, last, sweep
