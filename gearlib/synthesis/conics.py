"""Lobed conics that roll on each other (Bär's first method)."""

import math

import numpy as np

from gearlib import panels
from gearlib.centrodes import Centrodes
from gearlib.errors import Floats, GearError, finite, positive, whole
from gearlib.synthesis.revolutions import Revolution


def lobed_conics(n1: int, n2: int, m: float, center_distance: float = 1) -> Centrodes:
    """A conic of `n1` lobes rolling on one of `n2`, with t = φ1. `conic_class` says which kind.

    The sign of `m` only turns the first curve by half a lobe, and m = 0 gives two circles.

    Parameters
    ----------
    n1, n2
        The lobe counts of the first and the second curve.
    m
        The shape: any number but ±1. Below 1 in size it gives external ellipses.
    center_distance
        The distance between the pivots.

    Returns
    -------
    Centrodes
        Ellipses become gears with `to_pair()`. For a ring, check that pair's `overlap`.

    Examples
    --------
    >>> print(f"{lobed_conics(2, 3, 0.3).ratio(0):.6f}")
    -0.358974
    """
    n1, n2, m = _checked(n1, n2, m)
    k, sense = (m, -1) if abs(m) < 1 else (1 / m, 1)

    def second(t: Floats, nu: int) -> Floats:
        x = n1 * t
        # 1 + k exp(ix), written so that it keeps its digits where it nearly vanishes.
        z = (
            (1 - abs(k))
            + 2 * abs(k) * (np.cos if k > 0 else np.sin)(x / 2) ** 2
            + 1j * k * np.sin(x)
        )
        if nu == 0:
            return sense * (x - 2 * np.angle(z)) / n2
        size, slope, bend = np.abs(z) ** 2, -2 * k * np.sin(x), -2 * k * np.cos(x)
        shape = (1, -slope / size, 2 * (slope / size) ** 2 - bend / size)[nu - 1]
        return sense * n1**nu / n2 * (1 - k) * (1 + k) / size * shape

    span = (0.0, math.tau / n1)
    edges = panels.fit(lambda t: second(t, 1), np.linspace(*span, 9)).x
    return Centrodes(
        positive("center_distance", center_distance), span, True, (Revolution(1), second), edges
    )


def parabolic_m(n1: int, n2: int) -> float:
    """The paper's m*: the size of m at which both curves are parabolas. Infinite if n1 = n2.

    Parameters
    ----------
    n1, n2
        The lobe counts of the first and the second curve.

    Returns
    -------
    float
        (n1 + n2)/abs(n1 − n2).

    Examples
    --------
    >>> parabolic_m(2, 3)
    5.0
    """
    n1, n2, _ = _checked(n1, n2, 0)
    return (n1 + n2) / abs(n1 - n2) if n1 != n2 else math.inf


def conic_class(n1: int, n2: int, m: float) -> str:
    """One of "external ellipses", "hyperbolas", "parabolas" and "internal ellipses".

    Parameters
    ----------
    n1, n2
        The lobe counts of the first and the second curve.
    m
        The shape: any number but ±1. Below 1 in size it gives external ellipses.

    Returns
    -------
    str
        The class of both curves. Internal ellipses may still collide.

    Examples
    --------
    >>> conic_class(2, 3, 2)
    'hyperbolas'
    """
    size, border = abs(_checked(n1, n2, m)[2]), parabolic_m(n1, n2)
    if math.isclose(size, border, rel_tol=1e-12):
        return "parabolas"
    return (
        "external ellipses" if size < 1 else "hyperbolas" if size < border else "internal ellipses"
    )


def _checked(n1: int, n2: int, m: float) -> tuple[int, int, float]:
    lobes, shape = (whole("n1", n1), whole("n2", n2)), finite("m", m)
    if abs(abs(shape) - 1) < 1e-6:
        raise GearError(
            f"m={shape:.12g} is ±1 or within a millionth of it, where both conics collapse into "
            "straight spokes; use |m| below 1 for external gears, or above for the other classes."
        )
    return *lobes, shape
