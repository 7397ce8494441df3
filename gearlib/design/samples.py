"""From rows of an angle and a value to a function of the angle, which may have steps."""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.interpolate import PPoly

from gearlib import panels
from gearlib.curve import domain
from gearlib.design.options import Options
from gearlib.errors import Floats, GearError, degrees
from gearlib.reading import KINDS, Table
from gearlib.synthesis import splines

ROUNDING = 5e-3  # radians: 6.28 stands for a whole turn
SAME_ANGLE = 1e-9
LONGEST_INTERPOLATED = 5000
LEAST_STEP = 0.01  # of the value: a smaller jump is more likely an error of measurement
MOST_STEPS = 24
SUDDEN = 5  # times the steepest change elsewhere: ends that differ so much are a step


class Fitted(NamedTuple):
    """A function of the angle with its knots, and the driver's lobes (None for a sector)."""

    function: Callable[..., Floats]
    knots: Floats
    lobes: int | None
    steps: bool = False


def fitted(
    table: Table, angles: Floats, values: Floats, options: Options, notes: list[str]
) -> Fitted:
    """The spline through the rows or, if they are many or measured, near them."""
    if values.min() <= 0:
        raise GearError(
            f"row {table.rows[values.argmin()]}, column {KINDS[table.kind][1]}: "
            f"{values.min():g} is not positive; correct it."
        )
    x, y, rows, period = _in_order(table, angles, values, options)
    if not period:
        domain((x[0], x[-1]), None, ())
        notes.append(f"The angles cover {degrees(x[-1] - x[0])}, so the gears are open sectors.")
    cuts = np.empty(0, dtype=int)
    if table.kind != "outline":
        x, y, rows, cuts = _steps(x, y, rows, period, options.smooth or 0)
    if cuts.size:
        notes.append(_told(x, y, rows, cuts, table.kind))
        function, knots = _in_pieces(x, y, rows, cuts, period, options.smooth, notes)
    else:
        function, knots = _spline(x, y, rows, period, options.smooth, notes)
    if period:
        knots = panels.distinct(knots % period, 0, period)
    return Fitted(function, knots, options.driver_lobes or 1 if period else None, bool(cuts.size))


def _in_order(
    table: Table, angles: Floats, values: Floats, options: Options
) -> tuple[Floats, Floats, NDArray, float | None]:
    """The rows by angle, with those that close the lobe moved to its start, and its period."""
    order, period = np.lexsort((values, angles)), math.tau / (options.driver_lobes or 1)
    x, y, rows = angles[order], values[order], table.rows[order]
    if np.unique(x).size < 3:
        raise GearError(f"the table has {np.unique(x).size} different angles; give at least three.")
    gap, spacing = period - (x[-1] - x[0]), np.diff(np.unique(x))
    if gap < -ROUNDING:
        raise GearError(
            f"the angles of rows {rows[0]} and {rows[-1]} are {degrees(period - gap)} apart, more "
            f"than {degrees(period)}; give one turn (or one lobe), and check the unit."
        )
    closed = bool(options.driver_lobes) or table.kind == "outline" or gap <= 1.5 * spacing.max()
    if closed and abs(gap) < min(ROUNDING, np.median(spacing) / 2) or gap < 0:
        x = np.where(x == x[-1], x[0], x)
        order = np.lexsort((y, x))
        x, y, rows = x[order], y[order], rows[order]
    return x, y, rows, period if closed else None


def _steps(
    x: Floats, y: Floats, rows: NDArray, period: float | None, noise: float
) -> tuple[Floats, Floats, NDArray, NDArray]:
    """The rows with each step's two sides in order, and the index at which each new side starts."""
    least = max(LEAST_STEP * y.max(), 6 * noise)
    cuts = np.flatnonzero((np.diff(x) < SAME_ANGLE) & (np.diff(y) > least)) + 1
    if cuts.size > MOST_STEPS or np.any(np.diff(x[cuts]) < SAME_ANGLE):
        return x, y, rows, cuts[:0]  # These are repeated measurements, which smoothing mends.
    order, backwards = np.arange(x.size), rows[x.argmax()] < rows[x < x.max()][-1]
    for k, cut in enumerate(cuts):
        first, end = np.searchsorted(x, [x[cut] - SAME_ANGLE, x[cut] + SAME_ANGLE])
        if not period and (first == 0 or end == x.size):
            return x, y, rows, cuts[:0]
        # Each side continues its neighbour. Between two steps, only the order of the rows tells.
        before, after, low, high = y[first - 1], y[end % x.size], y[first], y[end - 1]
        falls = abs(before - high) + abs(after - low) < abs(before - low) + abs(after - high)
        if np.isin([x[first - 1], x[end % x.size]], x[cuts]).any():
            closing = first == 0  # Its "before" comes last in the file.
            falls = (rows[end - 1] < rows[first]) ^ backwards ^ closing
        if falls:
            order[first:end], cuts[k] = order[first:end][::-1], first + end - cut
    x, y, rows = x[order], y[order], rows[order]
    if period and not (cuts.size and x[cuts[0]] == x[0]) and abs(y[-1] - y[0]) > least:
        apart = np.diff(x) > SAME_ANGLE
        slopes, gap = np.diff(y)[apart] / np.diff(x)[apart], x[0] + period - x[-1]
        last = y[-1] + slopes[-1] * gap
        if abs(y[-1] - y[0]) > SUDDEN * gap * np.abs(slopes).max() + least and last > 0:
            x, y, rows = np.append(x[0], x), np.append(last, y), np.append(rows[-1], rows)
            cuts = np.append(1, cuts + 1)
    return x, y, rows, cuts


def _told(x: Floats, y: Floats, rows: NDArray, cuts: NDArray, name: str) -> str:
    jumps = "; ".join(
        f"from {y[k - 1]:.6g} to {y[k]:.6g} at {degrees(x[k])} (rows {rows[k - 1]} and {rows[k]})"
        for k in cuts
    )
    meant = "a step" if cuts.size == 1 else f"{cuts.size} steps"
    return f"The {name} jumps {jumps}. This was read as {meant} in both gears."


def _in_pieces(
    x: Floats,
    y: Floats,
    rows: NDArray,
    cuts: NDArray,
    period: float | None,
    smooth: float | None,
    notes: list[str],
) -> splines.Fit:
    """One spline from each step to the next."""
    if period:  # Start at a step, so that no piece has to join its own start.
        start, cuts = cuts[0], cuts[1:] - cuts[0]
        x, y, rows = (
            np.append(x[start:], x[:start] + period),
            np.roll(y, -start),
            np.roll(rows, -start),
        )
    pieces = [
        _spline(
            part[0],
            part[1],
            part[2].astype(int),
            None,
            smooth if part.shape[1] > 4 else None,
            notes,
        )
        for part in np.split(np.array([x, y, rows]), cuts, axis=1)
    ]

    def function(theta: Floats) -> Floats:
        along = x[0] + (theta - x[0]) % period if period else theta
        which = np.searchsorted(x[cuts], along, side="right")
        return np.piecewise(along, [which == k for k in range(len(pieces))], [f for f, _ in pieces])

    return function, np.unique(np.concatenate([knots for _, knots in pieces]))


def _spline(
    x: Floats,
    y: Floats,
    rows: NDArray,
    period: float | None,
    smooth: float | None,
    notes: list[str],
) -> splines.Fit:
    if smooth or x.size > LONGEST_INTERPOLATED:
        function, knots = splines.near(x, y, period, smooth, positive=True)
        miss = np.abs(function(x) - y).max()
        notes.append(f"A spline of {knots.size - 1} pieces follows the rows to within {miss:.2g}.")
        return function, knots
    repeated = np.diff(x) < SAME_ANGLE
    jumps = np.abs(np.diff(y)) * repeated
    if jumps.max() > 1e-7 * y.max():
        k = jumps.argmax()
        raise GearError(
            f"rows {rows[k]} and {rows[k + 1]} give {y[k]:.9g} and {y[k + 1]:.9g} for the same "
            f"direction, {degrees(x[k])}; remove one, or pass --smooth {jumps[k]:.2g}."
        )
    keep = np.append(True, ~repeated)
    function, knots = splines.through(x[keep], y[keep], period)
    _refuse_overshoot(function)
    return function, knots


def _refuse_overshoot(spline: PPoly) -> None:
    (place, least), _ = panels.extremes(spline)
    if least <= 0:
        raise GearError(
            f"the rows are positive, but the spline through them swings to {least:.3g} at "
            f"{degrees(place)}; add rows where the change is sudden or, if they are measured or "
            "rounded, pass their typical error as --smooth."
        )
