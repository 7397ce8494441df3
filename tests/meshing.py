"""A check of finished outlines that shares no code with the generator."""

import numpy as np
import shapely
from shapely import affinity


def is_rack(toothed):
    return hasattr(toothed.pair, "travel")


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


def advanced(toothed, mate, amount):
    """The mate ahead of its place by an angle, or a rack by a length."""
    pair = toothed.pair
    if is_rack(toothed):
        return affinity.translate(mate, 0, -amount)
    side = -1 if pair.internal else 1
    return affinity.rotate(mate, side * amount, (side * pair.center_distance, 0), use_radians=True)


def nudged(toothed, theta, mate, length):
    """The mate moved further, so that its pitch curve moves on by `length`."""
    pair, r = toothed.pair, toothed.pair.driver(theta)
    arm = 1 if is_rack(toothed) else pair.center_distance + (r if pair.internal else -r)
    return advanced(toothed, mate, length * np.hypot(1, pair.driver(theta, 1) / r) / arm)


def worst_fit(toothed, positions):
    """The greatest overlap and gap in modules, and whether every small turn collides.

    `positions` is a number of them over the driver's span, or the driver's angles.
    """
    if np.isscalar(positions):
        positions = np.linspace(*toothed.pair.driver.span, positions)
    deepest, widest, tight = 0.0, 0.0, True
    for theta in positions:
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


def deepest_overlap(toothed, angles):
    """The greatest overlap in modules, anywhere on the two gears."""
    return max(overlap(*solids(toothed, theta)) for theta in angles) / toothed.module


def is_loose(toothed, theta, length):
    """Whether the mate can turn by `length`, one way or the other, without touching."""
    driver, mate = solids(toothed, theta)
    return not all(driver.intersects(nudged(toothed, theta, mate, s * length)) for s in (-1, 1))


def free_advance(toothed, theta, clear, blocked, rounds=14):
    """Where the mate touches, between an advance at which it is `clear` and one that is not."""
    driver, mate = solids(toothed, theta)
    shapely.prepare(driver)
    for _ in range(rounds):
        middle = (clear + blocked) / 2
        if driver.intersects(advanced(toothed, mate, middle)):
            blocked = middle
        else:
            clear = middle
    return clear


def lag_under_load(toothed, angles, notch):
    """How far a mate that moves only when pushed, a `notch` at a time, falls behind at most."""
    pair, way = toothed.pair, np.sign(angles[-1] - angles[0])
    places = way * pair.driven_angle(angles)
    lag = worst = 0.0
    for theta, step in zip(angles[1:], np.diff(places), strict=True):
        driver, mate = solids(toothed, theta)
        lag += step
        while lag and overlap(driver, advanced(toothed, mate, -way * lag)) > 0.01 * toothed.module:
            lag = max(lag - notch, 0)
        worst = max(worst, lag)
    return worst
