"""The curve nearest to any shape among those that can carry teeth, by linear programming.

Write u = log r. Teeth jam where the slope u′ is large, and have no room where the bend u″ is.
For a periodic cubic spline both are bounded by differences of its coefficients, so the limits are
linear. So is the area between curve and shape, nearly: it is the sum of r² |u − target|.
"""

import math

import numpy as np
import shapely
from scipy import sparse
from scipy.interpolate import BSpline
from scipy.optimize import linprog
from shapely.geometry.polygon import orient

from gearlib.errors import Floats
from gearlib.synthesis import outline
from gearlib.synthesis.splines import Fit

KNOTS = 120
STEP = math.tau / KNOTS
THETA = STEP * np.arange(KNOTS)
RADII = (0.3, 2.2)  # the least and greatest, relative to the circle of the shape's area
BOTH_BENDS = 2.3  # about the sum of the two gears' curvatures: a hollow makes the mate sharp
WASTE = 0.85  # what area outside the shape costs, where area inside it earns 1
WORTH_MOVING = 0.02  # of the shared area: for less, the pivot stays at the centroid


def nearest_curve(shape: shapely.Polygon, pivot: Floats, slope: float, tightest: float) -> Fit:
    """The radius about `pivot` that shares most area with `shape`.

    Its |r′/r| is at most `slope`, and neither it nor its mate bends more tightly than `tightest`
    times the circle of the shape's area.
    """
    size = math.sqrt(shape.area / math.pi)
    reach = _reach((shapely.get_coordinates(orient(shape).exterior) - pivot) / size)
    target, one = np.log(reach.clip(*RADII)), sparse.identity(KNOTS, format="csr")
    ahead = one[np.roll(np.arange(KNOTS), -1)]
    value, rise = (ahead + 4 * one + ahead.T) / 6, (ahead - one) / STEP
    bend = (ahead - 2 * one + ahead.T) / STEP**2
    # The curvature is about (1 − u″)/r, and r = e^u lies above any of its tangents.
    touch = np.exp(target / 2)
    r_slope, r_start = sparse.diags(touch) @ value, touch * (1 - target / 2)
    convex, concave = 1 / tightest, max(1 / tightest - BOTH_BENDS, -0.5)
    rows, limits = zip(
        ([value, -one], target),
        ([-value, -one], -target),
        ([rise, None], slope),
        ([-rise, None], slope),
        ([bend - concave * r_slope, None], concave * r_start + 1),
        ([-bend - convex * r_slope, None], convex * r_start - 1),
        strict=True,
    )
    best = linprog(
        np.append(np.zeros(KNOTS), np.exp(1.5 * target)),
        sparse.bmat(rows),
        np.concatenate([np.broadcast_to(limit, KNOTS) for limit in limits]),
        bounds=[np.log(RADII)] * KNOTS + [(0, None)] * KNOTS,
    )
    u = best.x[:KNOTS] if best.success else np.zeros(KNOTS)  # A circle always works.
    spline = BSpline(
        STEP * np.arange(-3, KNOTS + 4), u[np.arange(-1, KNOTS + 2) % KNOTS], 3, "periodic"
    )
    return lambda theta: size * np.exp(spline(theta)), np.linspace(0, math.tau, KNOTS + 1)


def best_pivot(shape: shapely.Polygon, slope: float, tightest: float) -> Floats:
    """The centroid, unless a pivot nearer to the shape's thickest part does much better."""
    centre, ring = outline.centroid(shape), shapely.get_coordinates(shape.exterior)
    steps = np.linspace(ring.min(axis=0), ring.max(axis=0), 24)
    places = np.stack(np.meshgrid(*steps.T), axis=-1).reshape(-1, 2)
    depth = shapely.distance(shape.exterior, shapely.points(places))
    thickest = places[(depth * shapely.contains_xy(shape, *places.T)).argmax()]
    pivots, scores = (centre, (centre + thickest) / 2, thickest), []
    for pivot in pivots:
        z = nearest_curve(shape, pivot, slope, tightest)[0](THETA) * np.exp(1j * THETA)
        scores.append(outline.shared_area(ring, pivot + np.column_stack([z.real, z.imag])))
        if scores[0] > 0.9:
            break
    scores[0] += WORTH_MOVING
    return pivots[np.argmax(scores)]


def _reach(ring: Floats) -> Floats:
    """Along each ray from the origin, the crossing of the anticlockwise `ring` to stop at."""
    reach = np.zeros(KNOTS)
    for k, theta in enumerate(THETA):
        z = ring @ [1, 1j] * np.exp(-1j * theta)  # The ray is now the real axis.
        crosses = np.flatnonzero((z.imag[:-1] > 0) != (z.imag[1:] > 0))
        start, end = z[crosses], z[crosses + 1]
        r = (start + (end - start) * start.imag / (start.imag - end.imag)).real.clip(0)
        order = np.argsort(r)
        r, leaving = r[order], np.sign(end.imag - start.imag)[order]
        inside = np.cumsum(leaving * r**2)
        gain = np.where(leaving > 0, inside - WASTE * (r**2 - inside), 0)
        if gain.max(initial=0) > 0:
            reach[k] = r[gain.argmax()]
    return reach
