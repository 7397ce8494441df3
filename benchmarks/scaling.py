"""Ten times the teeth, or the rows, against itself (target: at most 15x, under 500 MB).

Each size runs in a process of its own, whose peak memory includes Python and the libraries.
"""

import resource
import sys
from concurrent.futures import ProcessPoolExecutor
from multiprocessing import get_context

import numpy as np

import gearlib as gl
from benchmarks.timing import best_times
from gearlib.design import Options, design, read_table


def teeth(count):
    pair = gl.lobed_conics(1, 1, 0.5).to_pair()
    return lambda: gl.cut_teeth(pair, count)


def table_work(header, count, columns, **options):
    theta = np.linspace(0, 2 * np.pi, count, endpoint=False)
    content = "\n".join([header, *map("{:.9f},{:.9f}".format, *columns(theta))]).encode()
    return lambda: design(read_table(content), Options(teeth=48, **options))


def positions(count):
    return table_work("driver,driven", count, lambda t: np.degrees([t, t + 0.3 * np.sin(t)]))


def ratios(count):
    return table_work("angle,ratio", count, lambda t: (np.degrees(t), 1 + 0.3 * np.cos(t)))


def noisy_radii(count):
    noise = np.random.default_rng(1).normal(0, 0.1, count)
    return table_work(
        "angle,radius", count, lambda t: (np.degrees(t), 40 + 9 * np.cos(t) + noise), smooth=0.11
    )


def outline(count):
    return table_work("x,y", count, lambda t: (45 * np.cos(t), 35 * np.sin(t)))


def measure(make, count):
    peak_unit = 1e6 if sys.platform == "darwin" else 1e3
    return best_times(make(count), rounds=2)[0], resource.getrusage(
        resource.RUSAGE_SELF
    ).ru_maxrss / peak_unit


def run():
    cases = [
        (teeth, 31),
        (teeth, 200),
        *((make, 10_000) for make in (positions, ratios, noisy_radii, outline)),
    ]
    # A fresh interpreter's child would inherit this one's peak; a fork server's does not.
    with ProcessPoolExecutor(1, get_context("forkserver"), max_tasks_per_child=1) as pool:
        for make, count in cases:
            (small, _), (large, peak) = (
                pool.submit(measure, make, n).result() for n in (count, 10 * count)
            )
            line = f"{make.__name__}, {count:,} to {10 * count:,}: {large / small:.1f}x; "
            line += f"{large:.2f} s, {peak:.0f} MB"
            yield line, large <= 15 * small and peak < 500
