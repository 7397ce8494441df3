"""Static figures in Matplotlib, in the book's one style."""

import textwrap
from collections.abc import Sequence
from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import PathPatch
from matplotlib.path import Path
from shapely import LinearRing

from gearlib import placement
from gearlib.curve import PitchCurve
from gearlib.errors import Floats
from gearlib.pair import GearPair
from gearlib.view.scene.model import COLORS, Plot, Role, Scene, Shape, pieces
from gearlib.view.scene.pairs import curve_shapes, pair_scene
from gearlib.view.scene.ticks import ticks

WIDTH = 5.8  # inches: any wider, and the lettering is too small on a phone
DASHES = (0, (4, 1.6))


def subplots(
    rows: int = 1, columns: int = 1, height: float = 3.2, **options: Any
) -> tuple[Figure, Any]:
    """A figure of the book's width and its axes, like `pyplot.subplots` without its state."""
    fig = Figure(figsize=(WIDTH, height), layout="constrained")
    axes = fig.subplots(rows, columns, **options)
    for ax in fig.axes:
        ax.spines[["top", "right"]].set_visible(False)
    return fig, axes


def pi_axis(ax: Axes, which: str = "x", most: int = 5) -> None:
    """Tick the "x" or "y" axis at multiples of π, within its present limits."""
    axis = ax.xaxis if which == "x" else ax.yaxis
    low, high = axis.get_view_interval()
    labels = ticks(low, high, in_pi=True, most=most)
    axis.set_ticks(list(labels), list(labels.values()))


def draw_curve(ax: Axes, curve: PitchCurve, role: Role = "driver", label: str = "") -> None:
    """One pitch curve about its pivot, as a polar curve on x and y axes."""
    for shape in curve_shapes(curve, placement.outline(curve), role, label):
        _draw_shape(ax, shape, np.asarray(shape.points, dtype=float))
    ax.set(aspect="equal", xlabel="x", ylabel="y")


def draw_pair(ax: Axes, pair: GearPair, theta: float | None = None) -> None:
    """Both pitch curves in mesh, with the driver at `theta` (by default, its start)."""
    start, end = pair.driver.span
    time = 0.0 if theta is None else (theta - start) / (end - start)
    draw_scene(ax, pair_scene(pair, plots=()), time % 1 if pair.closed else time)


def draw_scene(ax: Axes, scene: Scene, time: float = 0.0) -> None:
    """The bodies of `scene` at a fraction `time` of its motion. Call `legend` for their names."""
    times = scene.times
    for body in scene.bodies:
        x, y, angle = (float(np.interp(time, times, row)) for row in body.track(times.size))
        for shape in body.shapes:
            if shape.appears <= time:
                own = np.asarray(shape.points, dtype=float).reshape(-1, 2)
                _draw_shape(ax, shape, placement.rotated(own, angle) + [x, y])
    ax.set(aspect="equal", xlabel="x", ylabel="y")
    if scene.window:
        ax.axis(scene.window)


def draw_plot(ax: Axes, plot: Plot) -> None:
    """The lines of `plot`, without its marker."""
    for line in plot.lines:
        style: dict[str, Any] = {"ls": DASHES if line.dashed else "-"}
        if line.dots:
            style = {"ls": "", "marker": "o", "ms": 5}
        ax.plot(line.x, line.y, color=COLORS[line.role], label=line.label or None, **style)
    ax.set(xlabel=plot.xlabel, ylabel=plot.ylabel, ylim=plot.ylim, xmargin=0)
    ax.grid(alpha=0.25)
    for which, in_pi in (("x", plot.x_pi), ("y", plot.y_pi)):
        if in_pi:
            pi_axis(ax, which)
    if any(line.label for line in plot.lines):
        ax.legend(frameon=False)


def flow_chart(ax: Axes, rows: Sequence[Sequence[str]]) -> None:
    """Rows of boxes from top to bottom. Rows of equal length join in parallel; others fan out."""
    above: list[Any] = []
    for level, row in enumerate(rows):
        boxes = [
            ax.text(
                (place + 0.5) / len(row),
                1 - (level + 0.5) / len(rows),
                "\n".join(textwrap.fill(part, 60 // len(row)) for part in text.split("\n")),
                ha="center",
                va="center",
                bbox={"boxstyle": "round,pad=0.4", "fc": "#f1f3f5", "ec": COLORS["guide"]},
            )
            for place, text in enumerate(row)
        ]
        for i, source in enumerate(above):
            for target in [boxes[i]] if len(boxes) == len(above) else boxes:
                arrow = {"arrowstyle": "-|>", "color": COLORS["ink"], "shrinkA": 5, "shrinkB": 5}
                ax.annotate("", (0.5, 1), (0.5, 0), target, source, arrowprops=arrow)
        above = boxes
    ax.set_axis_off()


def _draw_shape(ax: Axes, shape: Shape, points: Floats) -> None:
    color, label = COLORS[shape.role], shape.label or None
    if shape.style == "dots":
        ax.plot(*points.T, "o", ms=2.5 if shape.thin else 4.5, color=color, label=label, zorder=4)
        return
    parts = pieces(points)
    if shape.style == "area":
        ax.add_patch(PathPatch(_with_holes(parts), fc=color, alpha=0.17, lw=0))
        parts = [np.vstack([part, part[:1]]) for part in parts]
    dashes, width = DASHES if shape.dashed else "-", 0.6 if shape.thin else 1.5
    for part in parts:
        ax.plot(*part.T, color=color, ls=dashes, lw=width, label=label)
        label = None


def _with_holes(parts: list[Floats]) -> Path:
    """Matplotlib leaves a hole open only if it runs against the ring round it."""
    rings = [part for part in parts if len(part) > 2]
    paths = []
    for ring in rings:
        depth = sum(Path(other).contains_point(ring[0]) for other in rings if other is not ring)
        points = ring if LinearRing(ring).is_ccw == (depth % 2 == 0) else ring[::-1]
        paths.append(Path(np.vstack([points, points[:1]]), closed=True))
    return Path.make_compound_path(*paths)
