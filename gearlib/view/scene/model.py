"""What a picture holds, apart from how it is drawn.

A scene is rigid bodies that move through a list of steps, with plots and numbers beside them.
The same scene becomes an SVG in an explorer and a Matplotlib figure in the text.
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from gearlib.errors import Floats

Role = Literal["driver", "mate", "accent", "problem", "guide", "ink"]

# Each reads on white and on a dark page. In an explorer, "ink" follows the page's text instead.
COLORS: Mapping[str, str] = {
    "driver": "#2b7bd6",
    "mate": "#d9730d",
    "accent": "#159a6c",
    "problem": "#e0344b",
    "guide": "#8a8f98",
    "ink": "#22252a",
}


@dataclass(frozen=True, eq=False)
class Shape:
    """(n, 2) points in a body's own frame. A row of NaN starts a new piece, or an area's hole."""

    points: ArrayLike
    role: Role = "ink"
    style: Literal["line", "area", "dots"] = "line"
    dashed: bool = False
    thin: bool = False
    label: str = ""
    """Its entry in the legend, if it has one."""
    appears: float = 0.0
    """The fraction of the motion from which it is shown."""


@dataclass(frozen=True, eq=False)
class Body:
    """Shapes that move together. `angle` and `position` are fixed, or have an entry per step."""

    shapes: Sequence[Shape]
    angle: ArrayLike = 0.0
    position: ArrayLike = (0.0, 0.0)

    def track(self, steps: int) -> Floats:
        """Rows of x, y and anticlockwise angle, with a column per step."""
        track = np.empty((3, steps))
        track[:2] = np.asarray(self.position, dtype=float).reshape(-1, 2).T
        track[2] = self.angle
        return track


@dataclass(frozen=True, eq=False)
class Line:
    """One curve of a plot. NaN breaks it."""

    x: ArrayLike
    y: ArrayLike
    role: Role = "ink"
    label: str = ""
    dashed: bool = False
    dots: bool = False


@dataclass(frozen=True, eq=False)
class Plot:
    """Lines on labelled axes, and a marker with an x and a y for each step."""

    xlabel: str
    ylabel: str
    lines: Sequence[Line]
    marker: tuple[ArrayLike, ArrayLike] | None = None
    ylim: tuple[float, float] | None = None
    x_pi: bool = True
    """Whether x is an angle, with ticks at multiples of π."""
    y_pi: bool = False


@dataclass(frozen=True, eq=False)
class Scene:
    """One setting of an explorer. With no `bodies`, the `note` stands in place of the picture."""

    bodies: Sequence[Body] = ()
    plots: Sequence[Plot] = ()
    numbers: Mapping[str, str] = field(default_factory=dict)
    clock: ArrayLike = (0.0, 1.0)
    """The increasing quantity that play advances evenly, such as the driver's angle, per step."""
    cyclic: bool = False
    """Whether the motion goes on from its end, rather than running back."""
    window: tuple[float, float, float, float] | None = None
    """Left, right, bottom and top; by default, room for the whole motion."""
    note: str = ""
    """A warning to the reader."""
    description: str = "Two gears in mesh"
    """For readers who cannot see the picture."""

    @property
    def times(self) -> Floats:
        """The fraction of the motion at each step."""
        clock = np.asarray(self.clock, dtype=float)
        return (clock - clock[0]) / (clock[-1] - clock[0])

    def bounds(self) -> tuple[float, float, float, float]:
        """`window`, or the box that holds every body at every step."""
        if self.window:
            return self.window
        steps, reached = self.times.size, []
        for body in self.bodies:
            x, y, angle = body.track(steps)[:, :: max(1, (steps - 1) // 48)]
            points = np.concatenate(
                [part for shape in body.shapes for part in pieces(shape.points)]
            )
            own = points[:: max(1, len(points) // 600)] @ [1, 1j]
            reached.append((own[:, None] * np.exp(1j * angle) + (x + 1j * y)).ravel())
        every = np.concatenate(reached)
        return every.real.min(), every.real.max(), every.imag.min(), every.imag.max()


def pieces(points: ArrayLike) -> list[Floats]:
    """(n, 2) points, split at the rows that are not finite."""
    rows = np.asarray(points, dtype=float).reshape(-1, 2)
    gaps = np.flatnonzero(~np.isfinite(rows).all(axis=1))
    bounds = zip(np.append(0, gaps + 1), np.append(gaps, len(rows)), strict=True)
    return [rows[start:end] for start, end in bounds if end > start]


def joined(*parts: ArrayLike) -> Floats:
    """Several runs of (n, 2) points as one, with rows of NaN between."""
    gap = np.full((1, 2), np.nan)
    return np.concatenate([row for part in parts for row in (np.reshape(part, (-1, 2)), gap)])[:-1]
