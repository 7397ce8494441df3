"""A toothed pair with its full report, against ncgears 0.3.1 with its default settings.

Both start from the driver's radius as a formula. The targets are 30x at equal transmission error,
and 100x at gearlib's default tolerance.
"""

import tempfile
import time
from functools import partial

import ncgears
import numpy as np

import gearlib as gl
from benchmarks.timing import best_times
from benchmarks.transmission import measured_error
from gearlib.papers.fourier import TABLE_2
from gearlib.synthesis.fourier import fourier_law

TOLERANCES = [factor * 10.0**-power for power in (5, 6, 7) for factor in (7, 5, 3, 2, 1.5, 1)]


def fourier_radius():
    coefficients = fourier_law(*np.radians(TABLE_2).T).coefficients.reshape(-1, 2).tolist()
    terms = (
        f"{n * a!r}*cos({n}*phi) + {n * b!r}*sin({n}*phi)"
        for n, (a, b) in enumerate(coefficients, 1)
    )
    return f"1 - 1/(2 + {' + '.join(terms)})"


def compare(name, formula, teeth):
    radius = eval(f"lambda phi: {formula}", {"cos": np.cos, "sin": np.sin})

    def ours(**options):
        pair = gl.mesh(gl.PitchCurve.from_function(radius), lobes=1)
        toothed = gl.cut_teeth(pair, teeth, module=1, **options)
        toothed.report.as_dict()  # Some of it is found only when read.
        return toothed

    def error(outlines):
        return measured_error(default.pair, *(outline @ [1, 1j] for outline in outlines))

    def tolerance_for(wanted):
        """The first of TOLERANCES at which both the report and the measurement keep to `wanted`."""
        for tolerance in TOLERANCES:
            toothed = ours(tolerance=tolerance)
            if (
                toothed.report.transmission_error <= wanted
                and error(toothed.own_outlines) <= wanted
            ):
                return tolerance
        raise AssertionError(f"no tolerance reaches {wanted:.1e} rad")

    with tempfile.TemporaryDirectory() as folder:
        start = time.process_time()
        peer = ncgears.generate_from_centrode(formula, teeth=teeth, output_directory=folder)
        slow = time.process_time() - start
    default = ours()
    # Its driver turns anticlockwise, so its gears are mirrored for the measurement.
    measured = error([peer.drive_outline * [1, -1], peer.driven_outline * [1, -1]])
    claimed = peer.maximum_transmission_error
    yield (
        f"{name}: ncgears takes {slow:.1f} s; error {measured:.1e} rad, reported {claimed:.1e}",
        True,
    )
    for label, tolerance, target in (
        ("equal error", tolerance_for(measured), 30),
        ("the error that ncgears reports", tolerance_for(claimed), 30),
        ("default", 1e-3, 100),
    ):
        work = partial(ours, tolerance=tolerance)
        (fast,), toothed = best_times(work, rounds=5, clock=time.process_time), work()
        found, reported = error(toothed.own_outlines), toothed.report.transmission_error
        yield (
            f"  {label}: {slow / fast:.0f}x faster; {fast:.3f} s at tolerance {tolerance:.2g}; "
            f"error {found:.1e} rad, reported {reported:.1e}",
            slow >= target * fast and toothed.report.sound,
        )


def run():
    yield from compare("ellipse, 31 teeth", "0.75/(1 - 0.5*cos(phi))", 31)
    yield from compare("Fourier example 1, 48 teeth", fourier_radius(), 48)
