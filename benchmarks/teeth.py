"""A toothed pair with its full report, against ncgears 0.3.1 (target 20x).

Both start from the driver's radius as a formula, with their default settings.
"""

import tempfile
import time

import ncgears
import numpy as np

import gearlib as gl
from benchmarks.timing import best_times
from gearlib.papers.fourier import TABLE_2
from gearlib.synthesis.fourier import fourier_law


def fourier_radius():
    coefficients = fourier_law(*np.radians(TABLE_2).T).coefficients.reshape(-1, 2).tolist()
    terms = (
        f"{n * a!r}*cos({n}*phi) + {n * b!r}*sin({n}*phi)"
        for n, (a, b) in enumerate(coefficients, 1)
    )
    return f"1 - 1/(2 + {' + '.join(terms)})"


def compare(name, formula, teeth):
    radius = eval(f"lambda phi: {formula}", {"cos": np.cos, "sin": np.sin})

    def ours():
        pair = gl.mesh(gl.PitchCurve.from_function(radius), lobes=1)
        return gl.cut_teeth(pair, teeth, module=1).report

    with tempfile.TemporaryDirectory() as folder:
        start = time.perf_counter()
        peer = ncgears.generate_from_centrode(formula, teeth=teeth, output_directory=folder)
        slow = time.perf_counter() - start
    (fast,), report = best_times(ours, rounds=3), ours()
    return (
        f"{name}: {slow / fast:.0f}x faster; {fast:.2f} s against {slow:.1f} s; "
        f"transmission error, each by its own report, {report.transmission_error:.0e} against "
        f"{peer.maximum_transmission_error:.0e} rad",
        slow >= 20 * fast and report.sound,
    )


def run():
    yield compare("ellipse, 31 teeth", "0.75/(1 - 0.5*cos(phi))", 31)
    yield compare("Fourier example 1, 48 teeth", fourier_radius(), 48)
