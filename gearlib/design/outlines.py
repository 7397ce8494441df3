"""From an outline to pitch curves: first the closest, then gentler ones in case its teeth fail."""

import math
from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple

import numpy as np
import shapely

from gearlib.design.options import Options
from gearlib.errors import Floats, GearError
from gearlib.reading import Table
from gearlib.synthesis import edges, nearest, outline, splines

ROUNDINGS = (0.15, 0.23, 0.35, 0.5, 0.7)  # of corners, relative to the circle of the outline's area
SLOPES = (1.25, 1.1, 0.9, 0.7, 0.45, 0.2, 0.0)  # bounds on r′/r
TIGHTEST, TEETH = 0.18, 85  # the least radius of curvature, likewise relative, for so many teeth
SAFE_FORCE = math.radians(72)  # a little short of the angle at which a pair can jam


class Following(NamedTuple):
    """A radius about a pivot, and notes on how it follows the given ring of points."""

    fit: splines.Fit
    pivot: Floats
    notes: list[str]


def given_ring(table: Table, options: Options, notes: list[str]) -> Floats:
    """The table's points, in order."""
    points = np.column_stack([table.first, table.second])
    if table.drawn_to is not None:
        return points
    ring, more = outline.in_order(points, options.smooth or 0)
    notes += more
    return ring


def joined(table: Table, ring: Floats, options: Options, notes: list[str]) -> Floats | None:
    """`ring` with what lies between its points, or None if they sample one smooth curve."""
    noise, other = options.smooth or 0, "; --edges smooth puts a curve through them."
    if options.edges == "smooth":
        notes.append("The points were taken as samples of a smooth curve, as you asked.")
        return None
    if table.drawn_to is not None:
        notes.append("Straight edges and curves were taken as they are drawn.")
        return ring
    if options.edges or edges.is_polygon(ring, noise):
        how = ", as you asked." if options.edges else other
        notes.append(f"The points were joined by {len(ring):,} straight edges{how}")
        return ring
    corners, flats = edges.corners_and_flats(ring, noise)
    if corners.any() or flats.any():
        notes.append(
            f"The points were joined by curves, apart from straight edges ({flats.sum()}) and "
            f"corners ({corners.sum()}); --edges straight or smooth treats all alike."
        )
        return edges.traced(ring, corners, flats, noise)
    notes.append(
        "The points were taken as samples of a smooth curve; --edges straight joins them by lines."
    )
    return None


def roundings(ring: Floats, pivot: Floats, noise: float) -> Iterator[Following]:
    """The outline as it is, if it has no corners, and then with ever rounder ones."""
    whole = outline.shape(ring, noise / 3).buffer(0)
    size = math.sqrt(whole.area / math.pi)
    turns, lengths = edges.turns_and_lengths(ring)
    if turns.max() < math.radians(3) and not noise:
        sag = (turns * np.minimum(lengths, np.roll(lengths, 1))).max() / 8
        with suppress(GearError):  # A bend may be too tight for any spline.
            yield Following(_radius(whole, pivot, max(sag, 1e-6 * size)), pivot, [])
    for share in ROUNDINGS:
        shape = edges.rounded(shapely.Polygon(ring).buffer(0), share * size)
        if shape.is_empty:
            return
        try:
            outline.check_rays(outline.shape(shapely.get_coordinates(shape.exterior), noise), pivot)
            fit = _radius(shape, pivot, max(noise, 1.5e-3 * share * size))
        except GearError:
            continue
        note = f"Corners and tight bends were rounded to a radius of {share * size:.3g} mm."
        yield Following(fit, pivot, [note])


def nearest_curves(ring: Floats, options: Options) -> Iterator[Following]:
    """The nearest curves within ever stricter limits. The last is a circle."""
    shape = max(shapely.get_parts(shapely.Polygon(ring).buffer(0)), key=lambda part: part.area)
    shape = shape.simplify(5e-5 * math.sqrt(shape.area))
    teeth: float = options.teeth or TEETH
    if options.module and not options.teeth:
        radius = (options.center_distance or 0) / 2 or math.sqrt(shape.area / math.pi)
        teeth = 2 * radius / options.module
    tightest = TIGHTEST * max(TEETH / teeth, 0.5)
    steepest = math.tan(SAFE_FORCE - options.pressure_angle)
    if options.pivot is None:
        pivot = nearest.best_pivot(shape, SLOPES[1], min(tightest, 0.9))
    else:
        pivot = np.array(options.pivot, dtype=float)
        if not shape.convex_hull.contains(shapely.Point(pivot)):
            raise GearError(f"the pivot {outline.named(pivot, ring)} is off the shape; move it.")
    central = np.array_equal(pivot, outline.centroid(shape))
    place = f"The pivot is {'the centroid, ' * central}at {outline.named(pivot, ring)}."
    for rung, slope in enumerate(SLOPES):
        slope = min(slope, steepest)
        fit = nearest.nearest_curve(shape, pivot, slope, min(tightest * 1.2**rung, 0.9))
        note = (
            "The pitch curve is the nearest one that has room for teeth, and leans at most "
            f"{math.degrees(math.atan(slope)):.0f}° from a circle about the pivot."
        )
        yield Following(fit, pivot, [place, note])


def _radius(shape: shapely.Polygon, pivot: Floats, tolerance: float) -> splines.Fit:
    points = shapely.get_coordinates(shape.exterior.segmentize(shape.length / 3000))[:-1]
    return splines.near(*outline.polar(points, pivot), math.tau, tolerance, positive=True)
