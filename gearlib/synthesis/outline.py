"""From an outline in x and y to radii about a pivot."""

import math

import numpy as np
import shapely
from scipy.optimize import linprog
from scipy.spatial import KDTree
from shapely.geometry.polygon import orient

from gearlib.errors import Floats, GearError, degrees


def polar_samples(
    points: Floats, pivot: Floats | None, noise: float = 0
) -> tuple[Floats, Floats, list[str]]:
    """The angle and radius of each of the (n, 2) `points`, and notes on how they were taken.

    The outline may run either way. Wiggles within a few times `noise` do not count as overhangs.
    """
    ring, notes = in_order(points, noise)
    centre, note = checked_pivot(ring, pivot, noise)
    return *polar(points, centre), [*notes, note]


def polar(points: Floats, pivot: Floats) -> tuple[Floats, Floats]:
    """The angles and radii of `points` about `pivot`."""
    z = (points - pivot) @ [1, 1j]
    return np.angle(z) % math.tau, np.abs(z)


def in_order(points: Floats, noise: float = 0) -> tuple[Floats, list[str]]:
    """The distinct `points` in their order along the outline, and a note if that is a new one."""
    ring = points[np.sort(np.unique(points, axis=0, return_index=True)[1])]
    hull = shapely.multipoints(ring).convex_hull
    if not hull.area:
        raise GearError("the points enclose no area; give at least three that are not in one line.")
    if shape(ring, noise).is_valid:
        return ring, []
    order = np.argsort(polar(ring, centroid(hull))[0])
    return ring[order], [
        "The rows do not follow the outline, so they were sorted round its middle."
    ]


def shape(ring: Floats, noise: float = 0) -> shapely.Polygon:
    """The polygon of `ring`, without the wiggles that `noise` explains."""
    whole = shapely.Polygon(ring)
    # However large the noise is said to be, the shape itself has to remain.
    wiggle = min(6 * noise, np.ptp(ring, axis=0).min() / 20)
    calm = shapely.LineString(whole.exterior).simplify(wiggle, preserve_topology=False)
    return shapely.Polygon(calm.coords) if noise and len(calm.coords) > 3 else whole


def centroid(area: shapely.Geometry) -> Floats:
    """The centre of `area`, as an array."""
    return shapely.get_coordinates(area.centroid)[0]


def checked_pivot(ring: Floats, pivot: Floats | None, noise: float = 0) -> tuple[Floats, str]:
    """`pivot` or else the centroid, if it sees the whole outline, and a note that names it."""
    centre = centroid(shapely.Polygon(ring)) if pivot is None else pivot
    check_rays(shape(ring, noise), centre)
    return centre, f"The pivot is {'the centroid, ' * (pivot is None)}at {named(centre, ring)}."


def check_rays(polygon: shapely.Polygon, pivot: Floats) -> None:
    """A pitch curve has one radius in each direction, so its pivot is left of every edge."""
    ring = shapely.get_coordinates(orient(shapely.remove_repeated_points(polygon)).exterior)
    edges = np.diff(ring, axis=0)
    inward = edges[:, ::-1] * [-1, 1] / np.hypot(*edges.T)[:, None]
    clearance = ((pivot - ring[:-1]) * inward).sum(axis=1)
    size = np.ptp(ring, axis=0).max()
    if clearance.min() > 1e-9 * size:
        return
    place = ring[clearance.argmin()] + edges[clearance.argmin()] / 2
    limits = ((ring[:-1] - ring[0]) * inward).sum(axis=1) / size
    best = linprog(
        [0, 0, -1], np.column_stack([-inward, np.ones(len(edges))]), -limits, bounds=(None, None)
    )
    nearest = "pass --nearest for the closest curve that can be a gear"
    way_out = f"no pivot sees all of this outline, so {nearest}"
    if best.success and best.x[2] > 1e-4:
        point = named(ring[0] + size * best.x[:2], ring).strip("()").replace(" ", "")
        way_out = f"{nearest}, or use --pivot={point}"
    raise GearError(
        f"from the pivot {named(pivot, ring)}, the ray at "
        f"{degrees(round(math.atan2(*(place - pivot)[::-1]) % math.tau, 3))} meets the outline "
        f"more than once, near {named(place, ring)}; {way_out}."
    )


def deviation(one: Floats, other: Floats) -> float:
    """The greatest distance from either closed polyline to the other, edges included."""
    rings = [shapely.LineString(np.vstack([ring, ring[0]])) for ring in (one, other)]
    rings = [ring.simplify(1e-6 * ring.length, preserve_topology=False) for ring in rings]
    dense = [shapely.get_coordinates(ring.segmentize(ring.length / 2000)) for ring in rings]
    farthest = 0.0
    for probes, marks, goal in zip(dense, dense[::-1], rings[::-1], strict=True):
        # The nearest mark is at most half their spacing too far, which rules out most probes.
        rough = KDTree(marks).query(probes)[0]
        likely = shapely.points(probes[rough >= rough.max() - goal.length / 4000])
        corners = shapely.get_coordinates(goal)
        edges = shapely.STRtree(shapely.linestrings(np.stack([corners[:-1], corners[1:]], axis=1)))
        farthest = max(farthest, edges.query_nearest(likely, return_distance=True)[1].max())
    return float(farthest)


def shared_area(one: Floats, other: Floats) -> float:
    """The area inside both closed polylines, over the area inside either."""
    first, second = (shapely.make_valid(shapely.polygons(ring)) for ring in (one, other))
    both = (first & second).area
    return both / (first.area + second.area - both)


def named(point: Floats, among: Floats) -> str:
    """`point` for a message, with the digits that matter `among` the others."""
    digits = 5 - math.floor(math.log10(np.ptp(among, axis=0).max()))
    return "({:.12g}, {:.12g})".format(*(np.round(point, digits) + 0.0))
