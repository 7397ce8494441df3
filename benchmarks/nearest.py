"""The nearest gear to silhouettes that it was not tuned on

Set SILHOUETTES to a folder of SVG files, such as the solid icons of Font Awesome Free.
"""

import os
import time
from pathlib import Path

import numpy as np
import shapely

from gearlib import GearError
from gearlib.design import Options, design, read_table

COUNT, SEED = 60, 1


def measure(path):
    """Whether the pair is sound, its shared area, a circle's, and the processor time."""
    start = time.process_time()
    try:
        table = read_table(path)
        result = design(table, Options(nearest=True))
    except GearError:
        return False, 0, 0, time.process_time() - start
    seconds = time.process_time() - start
    shape = shapely.Polygon(np.column_stack([table.first, table.second]))
    circle = shape.centroid.buffer(np.sqrt(shape.area / np.pi), quad_segs=64)
    shares = [
        (shape & other).area / (shape | other).area
        for other in (shapely.Polygon(result.pitch_outline), circle)
    ]
    return result.sound, *shares, seconds


def run():
    paths = sorted(Path(os.environ.get("SILHOUETTES", "")).glob("*.svg"))
    if len(paths) < COUNT:
        yield f"not measured: set SILHOUETTES to a folder of {COUNT} or more SVG files", True
        return
    chosen = np.random.default_rng(SEED).choice(len(paths), COUNT, replace=False)
    sound, shared, circle, seconds = np.array([measure(paths[k]) for k in chosen]).T
    yield f"{sound.sum():.0f} of {COUNT} pairs are sound", sound.mean() >= 0.95
    yield (
        f"median shared area {np.median(shared):.3f} (a circle's {np.median(circle):.3f}), "
        f"lower quartile {np.quantile(shared, 0.25):.3f}, least {shared.min():.3f}",
        np.median(shared) >= 0.85,
    )
    yield f"median {np.median(seconds):.2f} s, longest {seconds.max():.2f} s", seconds.max() < 3
