"""Splines for readers' data: through samples, near them, or with a positive slope."""

import math
from collections.abc import Callable

import numpy as np
from scipy import sparse
from scipy.interpolate import BSpline, CubicSpline
from scipy.sparse.linalg import spsolve

from gearlib import panels
from gearlib.errors import Floats, GearError, degrees

MOST_KNOTS = 2000
Fit = tuple[Callable[..., Floats], Floats]  # a function, and the knots between its pieces


def through(x: Floats, y: Floats, period: float | None) -> Fit:
    """The cubic spline through sorted, distinct samples."""
    if period is None:
        return CubicSpline(x, y), x
    return CubicSpline(np.append(x, x[0] + period), np.append(y, y[0]), bc_type="periodic"), x


def near(
    x: Floats, y: Floats, period: float | None, tolerance: float | None, positive: bool = False
) -> Fit:
    """The least-squares spline with the fewest even knots whose RMS miss is within `tolerance`.

    With no tolerance, the Bayesian information criterion tells the curve from the noise.
    With `positive`, a spline that dips below half the least sample is passed over.
    """
    misses = []
    # A pull between neighbours carries the spline across a gap. A firm one stops it swinging there.
    for pull, most in ((1e-9, x.size), (1e-3, 4 * x.size)):
        scored, dipped = [], False
        counts = np.geomspace(3, min(MOST_KNOTS, max(most, 4)), 28 if tolerance else 14)
        for count in np.unique(counts.round().astype(int)):
            knots = np.linspace(0 if period else x[0], period or x[-1], count + 1)
            spline, miss = _least_squares(x, y, knots, period, pull)
            if positive and spline(panels.quadrature(knots)[0]).min() < y.min() / 2:
                dipped = True
                continue
            if tolerance and miss <= tolerance:
                return spline, knots
            misses.append(miss)
            score = 2 * x.size * math.log(miss + 1e-300) + count * math.log(x.size)
            scored.append((score, spline, knots))
        if scored and not tolerance:
            return min(scored, key=lambda entry: entry[0])[1:]
        if not dipped:
            break
    excess = min(misses, default=y.std()) / (tolerance or y.std())
    raise GearError(
        f"the samples scatter {excess:.2g} times as much as the smoothing allows; "
        "raise it by more than that factor."
    )


def _least_squares(
    x: Floats, y: Floats, knots: Floats, period: float | None, pull: float
) -> tuple[BSpline, float]:
    basis, spline = _basis(knots, 3, period is not None)
    matrix = basis(x % period if period else x)
    size = matrix.shape[1]
    steps = sparse.eye(size - 1, size, 1) - sparse.eye(size - 1, size)
    weights = spsolve((matrix.T @ matrix + pull * steps.T @ steps).tocsc(), matrix.T @ y)
    return spline(weights), math.sqrt(np.mean((matrix @ weights - y) ** 2))


def positive_ratio(driver: Floats, driven: Floats) -> Fit:
    """A smooth periodic ratio whose integral meets increasing positions, from (0, 0) to a period.

    The ratio is the exponential of a quadratic spline, so it cannot be negative.
    """
    basis, spline = _basis(driver, 2, periodic=True)
    edges = panels.distinct(np.append(driver, np.linspace(0, driver[-1], 33)), 0, driver[-1])
    nodes, weights = panels.quadrature(edges)
    interval = (np.searchsorted(driver, nodes) - 1).clip(0, driver.size - 2)
    matrix, gains = basis(nodes), np.diff(driven)
    by_interval = sparse.csr_array((np.ones(nodes.size), (interval, np.arange(nodes.size))))

    def miss(coefficients: Floats) -> tuple[Floats, Floats]:
        pieces = weights * np.exp((matrix @ coefficients).clip(-200, 200))
        return np.log(by_interval @ pieces / gains), pieces

    coefficients = np.zeros(gains.size)
    error, pieces = miss(coefficients)
    for _ in range(60):
        if np.abs(error).max() < 1e-11:
            break
        shares = pieces / (by_interval @ pieces)[interval]
        step = spsolve((by_interval @ sparse.diags(shares) @ matrix).tocsc(), error)
        coefficients = coefficients - step / max(1, np.abs(step).max() / 2)
        error, pieces = miss(coefficients)
    else:
        raise GearError(
            f"the speed changes too abruptly after {degrees(driver[np.abs(error).argmax()])} for "
            "a smooth fit; ease the positions there."
        )
    logarithm = spline(coefficients)
    return lambda theta: np.exp(logarithm(theta)), driver


def _basis(knots: Floats, degree: int, periodic: bool) -> tuple[Callable, Callable]:
    """The B-splines on `knots`: their sparse values at any x, and the spline of any weights."""
    count, index = knots.size - 1, np.arange(-degree, knots.size + degree)
    padded = knots[index % count] + index // count * (knots[-1] - knots[0])
    padded[degree:-degree] = knots
    own = np.arange(count + degree) % (count if periodic else count + degree)
    fold = sparse.csr_array((np.ones(own.size), (np.arange(own.size), own)))
    return (
        lambda x: BSpline.design_matrix(x, padded, degree, extrapolate=True) @ fold,
        lambda weights: BSpline(padded, weights[own], degree, "periodic" if periodic else True),
    )
