"""Where two pitch curves cut into each other as they roll."""

import numpy as np
import shapely

from gearlib import placement
from gearlib.pair import GearPair


def overlap(pair: GearPair, theta: float, tolerance: float = 1e-6) -> shapely.Geometry:
    """The region that both gears claim with the driver at `theta`, from polygons of `tolerance`."""
    points = placement.in_mesh(pair, theta, *placement.pitch_outlines(pair, tolerance))
    pivots = (np.zeros(2), placement.mate_pivot(pair))
    driver, mate = (
        shapely.make_valid(shapely.Polygon(rows if curve.closed else np.vstack([rows, pivot])))
        for rows, pivot, curve in zip(points, pivots, (pair.driver, pair.driven), strict=True)
    )
    return driver - mate if pair.internal and pair.closed else driver & mate


def deepest(pair: GearPair, positions: int | None = None) -> tuple[float, float]:
    """The driver's angle at which one pitch curve is deepest inside the other gear, and that depth.

    The depth is measured along the other gear's radius. It is 0 for a pair that rolls freely.
    """
    return pair.deepest_cut(positions)
