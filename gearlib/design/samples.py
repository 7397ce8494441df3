"""From rows of an angle and a value to a function of the angle."""

import math

import numpy as np
from scipy.interpolate import PPoly

from gearlib import panels
from gearlib.curve import domain
from gearlib.design.options import Options
from gearlib.errors import Floats, GearError, degrees
from gearlib.reading import KINDS, Table
from gearlib.synthesis import splines

ROUNDING = 5e-3  # radians: 6.28 stands for a whole turn
LONGEST_INTERPOLATED = 5000


def fitted(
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
        function, knots = splines.near(x, y, period if closed else None, options.smooth, True)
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
