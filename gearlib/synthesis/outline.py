"""From an outline in x and y to radii about a pivot."""

import math

import numpy as np
import shapely
from scipy.optimize import linprog

from gearlib.errors import Floats, GearError, degrees


def polar_samples(
    points: Floats, pivot: Floats | None, noise: float = 0
) -> tuple[Floats, Floats, list[str]]:
    """The angle and radius of each of the (n, 2) `points`, and notes on how they were taken.

    The outline may run either way. Wiggles within a few times `noise` do not count as overhangs.
    """
    distinct = points[np.sort(np.unique(points, axis=0, return_index=True)[1])]
    if len(distinct) < 3 or not shapely.MultiPoint(distinct).convex_hull.area:
        raise GearError("the points enclose no area; give at least three that are not in one line.")
    polygon, notes = shapely.Polygon(distinct), []
    if noise:
        polygon = polygon.simplify(6 * noise, preserve_topology=False) or polygon
    if not polygon.is_valid or not isinstance(polygon, shapely.Polygon):
        offsets = distinct - np.array(shapely.MultiPoint(distinct).convex_hull.centroid.coords[0])
        polygon = shapely.Polygon(distinct[np.argsort(np.arctan2(offsets[:, 1], offsets[:, 0]))])
        notes.append("The rows do not follow the outline, so they were sorted round its middle.")
    centre = np.array(polygon.centroid.coords[0]) if pivot is None else pivot
    _check_rays(shapely.get_coordinates(shapely.orient_polygons(polygon).exterior), centre)
    notes.append(f"The pivot is {'the centroid, ' * (pivot is None)}at {_point(centre, points)}.")
    z = (points - centre) @ [1, 1j]
    return np.angle(z) % math.tau, np.abs(z), notes


def _check_rays(ring: Floats, pivot: Floats) -> None:
    """A pitch curve has one radius in each direction, so its pivot is left of every edge."""
    edges = np.diff(ring, axis=0)
    inward = edges[:, ::-1] * [-1, 1] / np.hypot(*edges.T)[:, None]
    clearance = ((pivot - ring[:-1]) * inward).sum(axis=1)
    size = np.ptp(ring)
    if clearance.min() > 1e-9 * size:
        return
    place = ring[clearance.argmin()] + edges[clearance.argmin()] / 2
    limits = ((ring[:-1] - ring[0]) * inward).sum(axis=1) / size
    best = linprog(
        [0, 0, -1], np.column_stack([-inward, np.ones(len(edges))]), -limits, bounds=(None, None)
    )
    way_out = "no pivot sees all of this outline, so remove its overhangs"
    if best.success and best.x[2] > 1e-4:
        way_out = (
            f"use --pivot={_point(ring[0] + size * best.x[:2], ring).strip('()').replace(' ', '')}"
        )
    raise GearError(
        f"from the pivot {_point(pivot, ring)}, the ray at "
        f"{degrees(round(math.atan2(*(place - pivot)[::-1]) % math.tau, 3))} meets the outline "
        f"more than once, near {_point(place, ring)}; {way_out}."
    )


def _point(point: Floats, among: Floats) -> str:
    digits = 5 - math.floor(math.log10(np.ptp(among, axis=0).max()))
    return "({:.12g}, {:.12g})".format(*(np.round(point, digits) + 0.0))
