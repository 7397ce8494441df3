"""A check of finished outlines that shares no code with the generator."""

import numpy as np
import shapely
from shapely import affinity


def solids(toothed, theta):
    """The material of both gears near the pitch point and elsewhere, in mesh at `theta`."""
    driver, mate = map(shapely.Polygon, toothed.outlines(theta))
    if toothed.pair.internal and toothed.pair.closed:
        mate = shapely.Polygon(mate.envelope.buffer(toothed.module).exterior, [mate.exterior])
    return driver, mate


def overlap(first, second):
    """How deep the deepest vertex of either polygon lies inside the other."""
    depth = 0.0
    for one, other in ((first, second), (second, first)):
        points = shapely.get_coordinates(one)
        inside = points[shapely.contains_xy(other, *points.T)]
        depth = shapely.distance(other.boundary, shapely.points(inside)).max(initial=depth)
    return depth


def near_mesh(toothed, theta, *shapes):
    x, reach = toothed.pair.driver(theta), 6 * toothed.module
    return [shapely.clip_by_rect(shape, x - reach, -reach, x + reach, reach) for shape in shapes]


def nudged(toothed, theta, mate, length):
    """The mate turned further, so that its pitch curve moves on by `length`."""
    pair = toothed.pair
    pivot = -pair.center_distance if pair.internal else pair.center_distance
    lean = np.hypot(1, pair.driver(theta, 1) / pair.driver(theta))
    turn = length * lean / abs(pivot - pair.driver(theta))
    return affinity.rotate(mate, turn, (pivot, 0), use_radians=True)


def worst_fit(toothed, positions):
    """The greatest overlap and gap in modules, and whether every small turn collides."""
    deepest, widest, tight = 0.0, 0.0, True
    for theta in np.linspace(*toothed.pair.driver.span, positions):
        driver, mate = solids(toothed, theta)
        deepest = max(deepest, overlap(driver, mate))
        driver, mate = near_mesh(toothed, theta, driver, mate)
        widest = max(widest, driver.distance(mate))
        for way in (-0.008, 0.008):
            tight &= (
                overlap(driver, nudged(toothed, theta, mate, way * toothed.module))
                > 0.003 * toothed.module
            )
    return deepest / toothed.module, widest / toothed.module, tight


def is_loose(toothed, theta, length):
    """Whether the mate can turn by `length`, one way or the other, without touching."""
    driver, mate = solids(toothed, theta)
    return not all(driver.intersects(nudged(toothed, theta, mate, s * length)) for s in (-1, 1))
