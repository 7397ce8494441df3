"""From each kind of table to a pair of pitch curves. Notes for the reader are added to a list."""

import math

import numpy as np
from scipy.interpolate import PPoly

from gearlib import panels
from gearlib.curve import PitchCurve, domain
from gearlib.design.options import Options
from gearlib.errors import Floats, GearError, degrees, whole
from gearlib.pair import MOST_RATIO, GearPair, mesh
from gearlib.reading.tables import KINDS, Table
from gearlib.synthesis import fourier, outline, splines

DISTANCE = 100.0  # for tables that have no size of their own
ROUNDING = 5e-3  # radians: 6.28 stands for a whole turn
LONGEST_INTERPOLATED = 5000


def pitch_pair(table: Table, options: Options, notes: list[str]) -> GearPair:
    """The pair that `table` describes, at its own size."""
    if table.kind != "positions" and options.fit != "fourier":
        options.refuse(f"a table of {table.kind}", "fit")
    build = {"positions": _positions, "ratio": _ratio, "radius": _radius, "outline": _outline}
    return build[table.kind](table, options, notes)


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
        fit = (lambda theta: mean + spline(theta, 1), knots)
        return _from_ratio(fit, lobes, mate_lobes, options.internal)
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
    return _from_ratio((ratio, knots), lobes, mate_lobes, options.internal)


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
    (ratio, knots), lobes = _fitted(table, table.first, table.second, options, notes)
    if not lobes:
        options.refuse("an open sector", "mate_lobes", "rescale")
        return _from_ratio((ratio, knots), None, None, options.internal)
    nodes, weights = panels.quadrature(knots)
    turn = float(weights @ ratio(nodes))
    nearest = round(math.tau / turn) if turn > 1e-3 else 0
    mate_lobes = whole(
        "mate_lobes", options.mate_lobes or max(nearest, 1 + lobes * options.internal)
    )
    factor = math.tau / mate_lobes / max(turn, 1e-300)
    if abs(factor - 1) > 1e-4 and not options.rescale:
        raise GearError(
            f"the speed law does not close: it turns the mate {degrees(turn)}, which is "
            f"{degrees(abs(turn - math.tau / mate_lobes))} {'short of' if factor > 1 else 'past'} "
            f"{360 / mate_lobes:g}°; pass --rescale to multiply every ratio by {factor:.6g}, "
            "or set --mate-lobes."
        )
    if abs(factor - 1) > 1e-9:
        notes.append(f"Every ratio was multiplied by {factor:.8g}, so that the mate closes.")
    return _from_ratio((lambda t: factor * ratio(t), knots), lobes, mate_lobes, options.internal)


def _from_ratio(
    fit: splines.Fit, lobes: int | None, mate_lobes: int | None, internal: bool
) -> GearPair:
    ratio, knots = fit

    def radius(theta: Floats) -> Floats:
        value = ratio(theta)
        for bad, cause in (
            (value < 1 / MOST_RATIO, "the mate would stop; add rows there, or ease the change"),
            (internal & (value > 0.999), "a ring is slower than its driver; raise --mate-lobes"),
        ):
            if bad.any():
                raise GearError(
                    f"the ratio is {value[bad][0]:.3g} at {degrees(theta[bad][0])}, but {cause}."
                )
        return DISTANCE * value / (1 - value if internal else 1 + value)

    curve = PitchCurve(panels.fit(radius, knots), lobes)
    if mate_lobes is None:
        return mesh(curve, center_distance=DISTANCE, internal=internal)
    pair = mesh(curve, lobes=mate_lobes, internal=internal)
    return pair.scaled(DISTANCE / pair.center_distance)


def _radius(table: Table, options: Options, notes: list[str]) -> GearPair:
    options.refuse("a table of radii", "rescale", "pivot")
    return _from_radius(*_fitted(table, table.first, table.second, options, notes), options)


def _outline(table: Table, options: Options, notes: list[str]) -> GearPair:
    options.refuse("an outline", "rescale", "driver_lobes")
    pivot = None if options.pivot is None else np.array(options.pivot, dtype=float)
    points = np.column_stack([table.first, table.second])
    angles, radii, more = outline.polar_samples(points, pivot, options.smooth or 0)
    notes += more
    return _from_radius(*_fitted(table, angles, radii, options, notes), options)


def _from_radius(fit: splines.Fit, lobes: int | None, options: Options) -> GearPair:
    curve, internal = PitchCurve(panels.fit(*fit), lobes), options.internal
    if lobes:
        options.refuse("a closed curve", "sweep")
        return mesh(curve, lobes=options.mate_lobes or lobes * (1 + internal), internal=internal)
    options.refuse("an open sector", "mate_lobes")
    if options.center_distance and not options.sweep:
        return mesh(curve, center_distance=options.center_distance, internal=internal)
    sweep = options.sweep or (curve.span[1] - curve.span[0]) / (1 + internal)
    return mesh(curve, sweep=sweep, internal=internal)


def _fitted(
    table: Table, angles: Floats, values: Floats, options: Options, notes: list[str]
) -> tuple[splines.Fit, int | None]:
    """A function of the angle with its knots, and the driver's lobes (None for a sector)."""
    if values.min() <= 0:
        raise GearError(
            f"row {table.rows[values.argmin()]}, column {KINDS[table.kind][1]}: "
            f"{values.min():g} is not positive; correct it."
        )
    order, period = np.lexsort((values, angles)), math.tau / (options.driver_lobes or 1)
    x, y, rows = angles[order], values[order], table.rows[order]
    if np.unique(x).size < 3:
        raise GearError(f"the table has {np.unique(x).size} different angles; give at least three.")
    gap, widest = period - (x[-1] - x[0]), np.diff(x).max()
    if gap < -ROUNDING:
        raise GearError(
            f"the angles of rows {rows[0]} and {rows[-1]} are {degrees(period - gap)} apart, more "
            f"than {degrees(period)}; give one turn (or one lobe), and check the unit."
        )
    closed = bool(options.driver_lobes) or table.kind == "outline" or gap <= 1.5 * widest
    if closed and abs(gap) < min(ROUNDING, np.median(np.diff(x)) / 2) or gap < 0:
        x, y, rows = np.append(x[0], x[:-1]), np.roll(y, 1), np.roll(rows, 1)
    if not closed:
        domain((x[0], x[-1]), None, ())
        notes.append(f"The angles cover {degrees(x[-1] - x[0])}, so the gears are open sectors.")
    if options.smooth or x.size > LONGEST_INTERPOLATED:
        function, knots = splines.near(x, y, period if closed else None, options.smooth)
        miss = np.abs(function(x) - y).max()
        notes.append(f"A spline of {knots.size - 1} pieces follows the rows to within {miss:.2g}.")
    else:
        repeated = np.diff(x) < 1e-9
        clash = np.flatnonzero(repeated & (np.abs(np.diff(y)) > 1e-7 * y.max()))
        if clash.size:
            k = clash[0]
            raise GearError(
                f"rows {rows[k]} and {rows[k + 1]} give {y[k]:.9g} and {y[k + 1]:.9g} for the same "
                f"direction, {degrees(x[k])}; remove one, or pass --smooth."
            )
        keep = np.append(True, ~repeated)
        function, knots = splines.through(x[keep], y[keep], period if closed else None)
        _refuse_overshoot(function)
    if closed:
        return (function, panels.distinct(knots % period, 0, period)), options.driver_lobes or 1
    return (function, knots), None


def _refuse_overshoot(spline: PPoly) -> None:
    (place, least), _ = panels.extremes(spline)
    if least <= 0:
        raise GearError(
            f"the rows are positive, but the spline through them swings to {least:.3g} at "
            f"{degrees(place)}; add rows where the change is sudden or, if they are measured or "
            "rounded, pass their typical error as --smooth."
        )
