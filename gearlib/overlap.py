"""Where two pitch curves cut into each other as they roll."""

import math

import numpy as np
import shapely

from gearlib import placement
from gearlib.errors import Floats
from gearlib.placement import Pair
from gearlib.rack_pair import RackPair


def overlap(pair: Pair, theta: float, tolerance: float = 1e-6) -> shapely.Geometry:
    """The region that both gears claim with the driver at `theta`, from polygons of `tolerance`."""
    return between(pair, theta, *placement.pitch_outlines(pair, tolerance))


def between(pair: Pair, theta: float, own_driver: Floats, own_mate: Floats) -> shapely.Geometry:
    """`overlap` for outlines that are traced already."""
    if not pair.driver.closed:
        own_driver = np.vstack([own_driver, [0, 0]])
    bodies = placement.in_mesh(pair, theta, own_driver, _mate_body(pair, theta, own_mate))
    driver, mate = (shapely.make_valid(shapely.polygons(rows)) for rows in bodies)
    return driver - mate if pair.internal and pair.closed else driver & mate


def _mate_body(pair: Pair, theta: float, line: Floats) -> Floats:
    """The mate's pitch curve, closed into a polygon: a closed ring's is its opening."""
    if pair.closed:
        return line
    reach = 2 * pair.driver.radius_range[1]
    if isinstance(pair, RackPair):
        if pair.driver.closed:
            laps = theta // math.tau + np.arange(-2, 3)
            line = np.vstack([line + np.array([0, lap * pair.stroke]) for lap in laps])
        return np.vstack([line, [reach, line[-1, 1]], [reach, line[0, 1]]])
    if pair.sweep >= math.tau:  # It winds over itself: keep the turn round the pitch point.
        angles = np.unwrap(np.arctan2(*placement.mate_frame(pair, line).T[::-1]))
        line = line[np.abs(angles - pair.driven_angle(theta)) < math.pi]
    if not pair.internal:
        return np.vstack([line, [0, 0]])
    rim = line * ((pair.center_distance + reach) / np.hypot(*line.T))[:, None]
    return np.vstack([line, rim[::-1]])


def deepest(pair: Pair, positions: int | None = None) -> tuple[float, float]:
    """The driver's angle at which one pitch curve is deepest inside the other gear, and that depth.

    The depth is measured along the other gear's radius. It is 0 for a pair that rolls freely.
    """
    return pair.deepest_cut(positions)
