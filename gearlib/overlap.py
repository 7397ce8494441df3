"""Where two pitch curves cut into each other as they roll."""

import math

import numpy as np
import shapely

from gearlib import placement
from gearlib.errors import Floats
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


def deepest(pair: GearPair, positions: int = 240) -> tuple[float, float]:
    """The driver's angle at which one pitch curve is deepest inside the other gear, and that depth.

    The depth is measured along the other gear's radius. It is 0 for a pair that rolls freely.
    """
    start, end = pair.driver.span
    theta = np.linspace(start, start + (end - start) / (pair.driver.lobes or 1), positions)[:, None]
    driver_turn, mate_turn = (np.exp(1j * turn) for turn in placement.turns(pair, theta))
    pivot = placement.mate_pivot(pair)[0]
    driver, mate = (rows @ [1, 1j] for rows in placement.pitch_outlines(pair, 1e-3))
    in_mate = (driver * driver_turn - pivot) / mate_turn
    in_driver = (mate * mate_turn + pivot) / driver_turn
    depths = np.maximum(
        _depth(pair, in_driver, of_mate=False),
        _depth(pair, in_mate if pair.internal else -in_mate.conj(), of_mate=True),
    )
    depth = float(depths.max())
    return float(theta[depths.argmax(), 0]), depth if depth > 1e-9 * pair.center_distance else 0.0


def _depth(pair: GearPair, points: Floats, of_mate: bool) -> Floats:
    curve = pair.driven if of_mate else pair.driver
    start, end = curve.span
    angle = start + (np.angle(points) - start) % math.tau
    depth = curve(np.minimum(angle, end)) - np.abs(points)
    return np.where(angle <= end, -depth if of_mate and pair.internal else depth, 0).max(axis=1)
