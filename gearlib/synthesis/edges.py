"""What lies between an outline's points: straight edges, corners, or a smooth curve.

A ring is an (n, 2) array whose last point joins its first. Edge k runs from point k to the next.
"""

import math

import numpy as np
import shapely
from numpy.typing import NDArray
from scipy.interpolate import CubicSpline, splev, splprep

from gearlib.errors import Floats

POLYGON, KINK, SHARP = map(math.radians, (35, 10, 70))
LONG = 4  # times the usual edge


def turns_and_lengths(ring: Floats) -> tuple[Floats, Floats]:
    """How far, either way, the outline turns at each point, and the length of each edge."""
    steps = (np.roll(ring, -1, axis=0) - ring) @ [1, 1j]
    return np.abs(np.angle(steps / np.roll(steps, 1))), np.abs(steps)


def is_polygon(ring: Floats, noise: float = 0) -> bool:
    """Whether the points turn too sharply, as a rule, to be samples of a smooth curve."""
    turns, lengths = turns_and_lengths(ring)
    sharp = np.median(turns) >= POLYGON or np.mean(turns >= SHARP) >= 1 / 3
    return bool(sharp and (len(ring) <= 24 or np.median(lengths) > max(10 * noise, _fine(ring))))


def corners_and_flats(ring: Floats, noise: float = 0) -> tuple[NDArray, NDArray]:
    """Which points are corners among smoother neighbours, and which edges are straight."""
    turns, lengths = turns_and_lengths(ring)
    before, after = np.roll(turns, 1), np.roll(turns, -1)
    corners = turns > np.maximum(KINK, 5 * np.maximum(before, after))
    corners |= turns > np.maximum(POLYGON, 3 * np.minimum(before, after))
    corners |= turns > SHARP
    # Errors turn short edges too, whether they are stated or show in the usual turn.
    corners &= turns > 8 * noise / np.minimum(lengths, np.roll(lengths, 1))
    if len(ring) > 60:
        corners &= turns > 8 * np.median(turns)
    short, usual = np.quantile(lengths, [0.25, 0.5])
    flats = lengths > LONG * usual * (
        1 if usual < 1.3 * short else 2.5
    )  # Uneven samples have gaps.
    flats &= lengths > 3 * np.minimum(np.roll(lengths, 1), np.roll(lengths, -1))
    flats &= lengths * np.maximum(turns, after) > 0.003 * lengths.sum()  # A curve would bulge.
    flats &= lengths > 0.03 * lengths.sum()
    return corners, flats | corners & np.roll(corners, -1)


def traced(ring: Floats, corners: NDArray, flats: NDArray, noise: float = 0) -> Floats:
    """`ring` with points of a spline added along each run between its corners and flats."""
    stops = np.flatnonzero(corners | flats | np.roll(flats, 1))
    ends = [*stops, stops[0] + len(ring)] if stops.size else [0, len(ring)]
    step, runs = turns_and_lengths(ring)[1].sum() / 2000, []
    for start, end in zip(ends[:-1], ends[1:], strict=True):
        run = ring[np.arange(start, end + 1) % len(ring)]
        way = np.append(0, np.hypot(*np.diff(run, axis=0).T).cumsum())
        if noise and len(run) > 4:
            weights = np.r_[100, np.ones(len(run) - 2), 100]  # The ends stay where they are.
            fit = splprep(run.T, weights, way, s=len(run) * noise**2, full_output=True)[0][0]
            run[1:-1] = np.transpose(splev(way[1:-1], fit))
        spline = CubicSpline(way, run, bc_type="not-a-knot" if stops.size else "periodic")
        runs.append(spline(np.linspace(0, way[-1], math.ceil(way[-1] / step), endpoint=False)))
    return np.vstack(runs)


def rounded(polygon: shapely.Polygon, radius: float) -> shapely.Polygon:
    """What a disc of `radius` reaches from inside, with the hollows that it misses filled."""
    result = polygon.simplify(radius / 2000)
    for growth in (-radius, 2 * radius, -radius):
        result = result.buffer(growth, quad_segs=24)
    parts = shapely.get_parts(result.simplify(radius / 2000))
    return max(parts, key=lambda part: part.area, default=shapely.Polygon())


def _fine(ring: Floats) -> float:
    """Edges shorter than this belong to a tracing, whose turns are its errors."""
    return float(np.ptp(ring, axis=0).max()) / 25
