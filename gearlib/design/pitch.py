"""From each kind of table to a pair of pitch curves. Notes for the reader are added to a list."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from gearlib import panels, placement
from gearlib.curve import PitchCurve
from gearlib.design import outlines, travel
from gearlib.design.options import Options
from gearlib.design.samples import LONGEST_INTERPOLATED, ROUNDING, Fitted, fitted
from gearlib.errors import Floats, GearError, degrees, whole
from gearlib.pair import MOST_RATIO, GearPair, mesh
from gearlib.placement import Pair
from gearlib.rack_pair import mesh_rack
from gearlib.reading import Table
from gearlib.synthesis import edges, fourier, outline, splines

DISTANCE = 100.0  # for tables that have no size of their own
CLOSES = 1e-4  # a speed law that misses by less is rounded
MOST_REPEATS = 24


class Draft(NamedTuple):
    """Pitch curves at the table's own size, and the outline that they follow, with its pivot."""

    pair: Pair
    notes: list[str]
    ring: Floats | None = None
    pivot: Floats | None = None
    eased: bool = False
    """Whether the curve was shaped to leave room for teeth."""


def drafts(table: Table, options: Options) -> Iterator[Draft]:
    """The pair that `table` describes and, for an outline, gentler ones to fall back on."""
    notes: list[str] = []
    if table.kind != "positions" and options.fit != "fourier":
        options.refuse(f"a table of {table.kind}", "fit")
    if options.rack and table.kind in ("positions", "ratio"):
        raise GearError(
            f"a table of {table.kind} describes a mate that turns; for a rack, give the headers "
            "'angle, travel', or 'angle, radius' with the travel in mm for each radian."
        )
    if options.rack or table.kind == "travel":
        options.refuse("a rack", "center_distance", "mate_lobes", "internal", "sweep")
    if table.kind == "outline":
        yield from _outline(table, options, notes)
        return
    options.refuse(f"a table of {table.kind}", "edges")
    if table.kind != "radius":
        options.refuse(f"a table of {table.kind}", "nearest")
    build = {"positions": _positions, "ratio": _ratio, "radius": _radius, "travel": _travel}[
        table.kind
    ]
    pair = build(table, options, notes)
    if not options.nearest:
        yield Draft(pair, notes)
        return
    if not pair.driver.closed:
        options.refuse("an open sector", "nearest")
    ring = placement.outline(pair.driver, 1e-5)[:-1]
    curves = outlines.nearest_curves(ring, replace(options, pivot=(0, 0)))
    options.refuse("--nearest", "driver_lobes")
    yield from _followed(curves, ring, options, notes)


def pitch_pair(table: Table, options: Options, notes: list[str]) -> Pair:
    """The pair that `table` describes, at its own size."""
    draft = next(drafts(table, options))
    notes += draft.notes
    return draft.pair


def _positions(table: Table, options: Options, notes: list[str]) -> GearPair:
    options.refuse("positions", "sweep", "rescale", "pivot")
    lobes = options.driver_lobes or 1
    mate_lobes = options.mate_lobes or lobes * (1 + options.internal)
    ends = np.array([math.tau / lobes, math.tau / mate_lobes])
    points = np.vstack([[0, 0], np.column_stack([table.first, table.second]), ends])
    points[(np.abs(points - ends) < ROUNDING).all(axis=1) & (points[:, 0] >= table.first.max())] = (
        ends
    )
    points, order = np.unique(points, axis=0, return_index=True)
    beyond = np.flatnonzero((table.first < 0) | (table.first > ends[0] + ROUNDING))
    if beyond.size:
        raise GearError(
            f"row {table.rows[beyond[0]]}, column driver: {degrees(table.first[beyond[0]])} is not "
            f"between 0° and {degrees(ends[0])}; count both angles from the start of one turn."
        )
    if options.smooth or (len(points) > LONGEST_INTERPOLATED and options.fit == "fourier"):
        mean = lobes / mate_lobes
        lead = points[:, 1] - mean * points[:, 0]
        tolerance = options.smooth and math.radians(options.smooth)
        spline, knots = splines.near(points[:, 0], lead, ends[0], tolerance)
        miss = np.abs(spline(points[:, 0]) - spline(0) - lead).max()
        notes.append(f"A spline of {knots.size - 1} pieces meets the rows within {degrees(miss)}.")
        fit = Fitted(lambda theta: mean + spline(theta, 1), knots, lobes)
        return _from_ratio(fit, mate_lobes, options.internal)
    faults = np.flatnonzero((np.diff(points, axis=0) < 1e-9).any(axis=1))
    if faults.size:
        names = ["the start", *(f"row {row}" for row in table.rows), "the end"]
        one, two = (
            f"{names[order[k]]} ({degrees(points[k, 0])}, {degrees(points[k, 1])})"
            for k in (faults[0], faults[0] + 1)
        )
        raise GearError(
            f"from {one} to {two} the two angles do not both increase; mend the rows, or set "
            "--mate-lobes so that the mate's turn ends where your table does."
        )
    driver, driven = points.T
    if options.fit == "positive" or len(points) > fourier.MOST_POSITIONS:
        ratio, knots = splines.positive_ratio(driver, driven)
        notes.append("The positions are met by a spline whose ratio cannot be negative.")
    else:
        law = _fourier_law(driver * lobes, driven * mate_lobes, notes)
        place, slowest = law.slowest()
        if slowest < 1 / MOST_RATIO:
            raise GearError(
                f"the positions increase, but the Fourier series through them would turn the mate "
                f"backwards near {degrees(round(place / lobes, 2))}; pass --fit positive for a "
                "smooth fit through the same positions whose ratio stays positive, or --smooth if "
                "they are measured or rounded."
            )
        ratio, knots = (
            lambda t: law(t * lobes, nu=1) * lobes / mate_lobes,
            np.linspace(0, ends[0], 17),
        )
    return _from_ratio(Fitted(ratio, knots, lobes), mate_lobes, options.internal)


def _fourier_law(driver: Floats, driven: Floats, notes: list[str]) -> fourier.FourierLaw:
    for odd_term in ("sine", "smallest"):
        try:
            law = fourier.fourier_law(driver, driven, odd_term)
        except GearError:
            continue
        if odd_term == "smallest":
            notes.append("The paper's odd term is singular here, so the smallest one is used.")
        return law
    raise GearError(
        "the positions are too unevenly spread for a Fourier series; pass --fit positive."
    )


def _ratio(table: Table, options: Options, notes: list[str]) -> GearPair:
    options.refuse("a speed law", "sweep", "pivot")
    fit = fitted(table, table.first, table.second, options, notes)
    ratio, knots, lobes, steps = fit
    if not lobes:
        options.refuse("an open sector", "mate_lobes", "rescale")
        return _from_ratio(fit, None, options.internal)
    nodes, weights = panels.quadrature(knots)
    turn = max(float(weights @ ratio(nodes)), 1e-300)
    repeats, mate_lobes = _closing(fit, turn, lobes, options)
    factor = math.tau / mate_lobes * repeats / turn
    # Smoothing moves the mean by up to the rows' error, and must not open a law that closed.
    slack = CLOSES + (options.smooth or 0) * (knots[-1] / turn) / math.sqrt(table.rows.size)
    if abs(factor - 1) > min(slack, 0.02) and not options.rescale:
        goal = factor * turn
        raise GearError(
            f"the speed law does not close: it turns the mate {degrees(turn)}, which is "
            f"{degrees(abs(turn - goal))} {'short of' if factor > 1 else 'past'} {degrees(goal)}; "
            f"pass --rescale to multiply every ratio by {factor:.6g}."
        )
    if abs(factor - 1) > 1e-9:
        notes.append(f"Every ratio was multiplied by {factor:.8g}, so that the mate closes.")
    period = knots[-1] / repeats
    if repeats > 1:
        notes.append(
            f"The law repeats every {degrees(period)}, so the driver has {lobes * repeats} lobes "
            f"and the mate {mate_lobes}."
        )
        knots = panels.distinct(knots % period, 0, period)

    def lobe(theta: Floats) -> Floats:
        return factor * np.mean([ratio(theta + k * period) for k in range(repeats)], axis=0)

    return _from_ratio(Fitted(lobe, knots, lobes * repeats, steps), mate_lobes, options.internal)


def _closing(fit: Fitted, turn: float, lobes: int, options: Options) -> tuple[int, int]:
    """How often a law that gives the mate `turn` is taken to repeat, and the mate's lobes."""
    ratio, knots = fit.function, fit.knots
    theta = (np.arange(720) + 0.382) / 720 * knots[-1]
    values = ratio(theta)
    alike = max(2 * (options.smooth or 0), 0.01 * np.ptp(values), 1e-9)

    def mate_lobes(repeats: int) -> int:
        nearest = round(repeats * math.tau / turn) if turn > 1e-3 else 0
        return options.mate_lobes or max(nearest, 1 + lobes * repeats * options.internal)

    def miss(repeats: int) -> float:
        return abs(math.tau / mate_lobes(repeats) * repeats / turn - 1)

    choices = [
        k
        for k in range(2, MOST_REPEATS + 1)
        if miss(k) < 0.05
        and np.abs(ratio((theta + knots[-1] / k) % knots[-1]) - values).max() < alike
    ]
    # More lobes have to close as they are, or to be the only near thing.
    closed = [k for k in (1, *choices) if miss(k) <= CLOSES]
    repeats = (closed or [k for k in (1, *choices) if miss(k) < 0.05] or [1])[0]
    return repeats, whole("mate_lobes", mate_lobes(repeats))


def _from_ratio(fit: Fitted, mate_lobes: int | None, internal: bool) -> GearPair:
    def radius(theta: Floats) -> Floats:
        value = fit.function(theta)
        for bad, cause in (
            (value < 1 / MOST_RATIO, "the mate would stop; add rows there, or ease the change"),
            (internal & (value > 0.999), "a ring is slower than its driver; raise --mate-lobes"),
        ):
            if bad.any():
                raise GearError(
                    f"the ratio is {value[bad][0]:.3g} at {degrees(theta[bad][0])}, but {cause}."
                )
        return DISTANCE * value / (1 - value if internal else 1 + value)

    curve = PitchCurve(panels.fit(radius, fit.knots), fit.lobes, fit.steps)
    if mate_lobes is None:
        return mesh(curve, center_distance=DISTANCE, internal=internal)
    pair = mesh(curve, lobes=mate_lobes, internal=internal)
    return pair.scaled(DISTANCE / pair.center_distance)


def _radius(table: Table, options: Options, notes: list[str]) -> Pair:
    options.refuse("a table of radii", "rescale", "pivot")
    return _from_radius(fitted(table, table.first, table.second, options, notes), options)


def _travel(table: Table, options: Options, notes: list[str]) -> Pair:
    options.refuse("a law of travel", "rescale", "pivot")
    return _from_radius(travel.pinion(table, options, notes), replace(options, rack=True))


def _outline(table: Table, options: Options, notes: list[str]) -> Iterator[Draft]:
    options.refuse("an outline", "rescale", "driver_lobes")
    ring = outlines.given_ring(table, options, notes)
    full = outlines.joined(table, ring, options, notes)
    if options.nearest:
        if full is None:
            nowhere = np.zeros(len(ring), dtype=bool)
            full = ring if options.smooth else edges.traced(ring, nowhere, nowhere)
        yield from _followed(outlines.nearest_curves(full, options), ring, options, notes)
        return
    noise = options.smooth or table.drawn_to or 0
    pivot = None if options.pivot is None else np.array(options.pivot, dtype=float)
    pivot, note = outline.checked_pivot(ring, pivot, noise)
    notes.append(note)
    if full is None:
        points = np.column_stack([table.first, table.second])
        smoothing = replace(options, smooth=noise or None)
        fit = fitted(table, *outline.polar(points, pivot), smoothing, notes)
        yield Draft(_from_radius(fit, options), notes, ring, pivot)
        return
    if full is not ring or len(ring) < 25 or edges.is_polygon(ring, noise):
        noise = 0  # The points' errors do not bend the edges between them.
    yield from _followed(outlines.roundings(full, pivot, noise), ring, options, notes)


def _followed(
    curves: Iterator[outlines.Following], ring: Floats, options: Options, notes: list[str]
) -> Iterator[Draft]:
    found = False
    for fit, pivot, more in curves:
        found = True
        yield Draft(_from_radius(Fitted(*fit, 1), options), notes + more, ring, pivot, eased=True)
    if not found:
        raise GearError(
            "the outline is too thin or too steep to be followed with rounded corners; pass "
            "--nearest for the closest curve that can be a gear."
        )


def _from_radius(fit: Fitted, options: Options) -> Pair:
    curve = PitchCurve(panels.fit(fit.function, fit.knots), fit.lobes, fit.steps)
    lobes, internal = fit.lobes, options.internal
    if options.rack:
        return mesh_rack(curve)
    if lobes:
        options.refuse("a closed curve", "sweep")
        return mesh(curve, lobes=options.mate_lobes or lobes * (1 + internal), internal=internal)
    options.refuse("an open sector", "mate_lobes")
    if options.center_distance and not options.sweep:
        return mesh(curve, center_distance=options.center_distance, internal=internal)
    sweep = options.sweep or (curve.span[1] - curve.span[0]) / (1 + internal)
    return mesh(curve, sweep=sweep, internal=internal)
