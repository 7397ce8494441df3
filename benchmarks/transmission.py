"""Transmission error measured on any program's outlines, by turning the mate until it touches."""

import numpy as np
import shapely

POSITIONS = 401
REACH = 5  # modules round the pitch point, in which teeth can touch


def measured_error(pair, driver, mate):
    """The mate's greatest free turn from its exact angle, either way, in radians.

    The outlines are complex points about their own pivots, as they stand at the start, with a
    module of 1. The driver turns clockwise.
    """
    worst = 0.0
    for theta in np.linspace(0, 2 * np.pi, POSITIONS, endpoint=False):
        pitch_point, pivot = pair.driver(theta), pair.center_distance
        held = driver * np.exp(-1j * theta)
        held = _polyline(_near(held, pitch_point))
        shapely.prepare(held)
        free = _near(mate * np.exp(1j * pair.driven_angle(theta)), pitch_point - pivot)

        def touches(turn, held=held, free=free, pivot=pivot):
            return held.intersects(_polyline(free * np.exp(1j * turn) + pivot))

        for way in (-1, 1):
            worst = _first(lambda turn, way=way: touches(way * turn), worst)
    return worst


def _first(touches, known):
    """The turn at which the mate first `touches`, to 0.1%, or `known` if that is more."""
    if touches(known):
        return known
    clear, blocked = max(known, 1e-10), 1e-2
    while blocked > 1.001 * clear:
        middle = np.sqrt(clear * blocked)
        clear, blocked = (clear, middle) if touches(middle) else (middle, blocked)
    return clear


def _near(outline, x):
    """The stretch of a closed outline that passes the point `x`."""
    outline = np.roll(outline, outline.size // 2 - np.abs(outline - x).argmin())
    inside = np.flatnonzero(np.abs(outline - x) < REACH)
    return outline[inside[0] : inside[-1] + 1]


def _polyline(points):
    return shapely.linestrings(points.real, points.imag)
