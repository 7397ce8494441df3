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
from scipy.optimize import Bounds, LinearConstraint, milp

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
    ring = shapely.get_coordinates(shape.exterior)[:: 1 if shape.exterior.is_ccw else -1]
    target = np.log(_reach((ring - pivot) / size).clip(*RADII))
    value, rise, bend = np.array([[1, 4, 1], [0, -1, 1], [1, -2, 1]]) / [[6], [STEP], [STEP**2]]
    # The curvature is about (1 − u″)/r, and r = e^u lies above any of its tangents.
    touch = np.exp(target / 2)
    r_slope, r_start = touch[:, None] * value, touch * (1 - target / 2)
    convex, concave = 1 / tightest, max(1 / tightest - BOTH_BENDS, -0.5)
    limits = _limits(
        (value, target, target),
        (rise, -slope, slope),
        (bend - concave * r_slope, -np.inf, concave * r_start + 1),
        (-bend - convex * r_slope, -np.inf, convex * r_start - 1),
    )
    cost = np.outer([0, 1, 1], np.exp(1.5 * target)).ravel()
    bounds = Bounds(*np.repeat([np.log(RADII), (0, np.inf), (0, np.inf)], KNOTS, axis=0).T)
    best = milp(cost, constraints=limits, bounds=bounds, options={"presolve": False})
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


def _limits(*kinds: tuple[Floats, Floats | float, Floats | float]) -> LinearConstraint:
    """Each kind has factors for the three coefficients round a ray, and its least and most.

    The unknowns are the coefficients, then how far the first kind is over, and how far under.
    """
    factors, (least, most) = np.zeros((len(kinds), KNOTS, 5)), np.empty((2, len(kinds), KNOTS))
    factors[0, :, 3:] = -1, 1
    for k, kind in enumerate(kinds):
        factors[k, :, :3], least[k], most[k] = kind
    row, which = np.nonzero(factors.reshape(-1, 5))
    column = (row + np.take([-1, 0, 1, 0, 0], which)) % KNOTS + KNOTS * (which - 2).clip(0)
    matrix = sparse.csc_array((factors[factors != 0], (row, column)))
    return LinearConstraint(matrix, least.ravel(), most.ravel())


def _reach(ring: Floats) -> Floats:
    """Along each ray from the origin, the crossing of the anticlockwise `ring` to stop at."""
    z, turn = ring @ [1, 1j], np.exp(-1j * THETA)
    left = (turn[:, None] * z).imag > 0
    ray, edge = np.nonzero(left[:, :-1] != left[:, 1:])
    start, end = z[edge] * turn[ray], z[edge + 1] * turn[ray]  # Each ray is now the real axis.
    r = (start + (end - start) * start.imag / (start.imag - end.imag)).real.clip(0)
    order = np.lexsort((r, ray))
    r, leaving = r[order], np.sign(end.imag - start.imag)[order]
    total = np.append(0, np.cumsum(leaving * r**2))
    inside = total[1:] - total[np.searchsorted(ray, ray)]
    gain = np.where(leaving > 0, inside - WASTE * (r**2 - inside), 0)
    best, reach = np.argsort(gain), np.zeros(KNOTS)
    best = best[gain[best] > 1e-9]
    reach[ray[best]] = r[best]  # Each ray's greatest gain is written last, and stays.
    return reach
