"""Marks for a lesson's pictures. A point is a complex number, or an array with one for each step.

Each mark is a list, for `Scene.add` or, with a star, among a body's shapes.
"""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from gearlib.view.scene.model import Label, Role, Shape

Varying = Any  # a number, or an array with one for each step
Mark = list[Shape | Label]


def dot(at: Varying, text: str = "", role: Role = "ink", side: str = "above right") -> Mark:
    """A point and its name."""
    return _named(Shape(_path(at), role, "dots"), text, at, side)


def segment(
    start: Varying,
    end: Varying,
    text: str = "",
    role: Role = "ink",
    side: str = "above",
    **style: Any,
) -> Mark:
    """A straight line, named at its middle. `style` is passed to `Shape`."""
    return _named(Shape(_path(start, end), role, **style), text, np.add(start, end) / 2, side)


def arrow(
    start: Varying,
    end: Varying,
    text: str = "",
    role: Role = "ink",
    side: str = "right",
    **style: Any,
) -> Mark:
    """An arrow, named at its head."""
    return _named(Shape(_path(start, end), role, "arrow", **style), text, end, side)


def angle_mark(
    centre: Varying,
    start: Varying,
    end: Varying,
    radius: float,
    text: str = "",
    role: Role = "ink",
    **style: Any,
) -> Mark:
    """An arc between two directions, named outside its middle. `style="arrow"` gives it a head."""
    count = 4 + int(4 * np.nanmax(np.abs(np.subtract(end, start))))
    arc = _path(*(centre + radius * np.exp(1j * a) for a in np.linspace(start, end, count)))
    place = centre + (radius * 1.4) * np.exp(0.5j * np.add(start, end))
    return _named(Shape(arc, role, **style), text, place, "")


def circle(centre: Varying, radius: Varying) -> NDArray:
    """The points of a circle, for a `Shape`."""
    return _path(centre) + _path(radius) * np.exp(1j * np.linspace(0, 2 * np.pi, 65))


def box(left: float, right: float, bottom: float, top: float) -> NDArray:
    """The corners of a rectangle, for a `Shape`."""
    return np.array([left, right, right, left]) + 1j * np.array([bottom, bottom, top, top])


def _path(*points: Varying) -> NDArray:
    return np.stack(np.broadcast_arrays(*points), axis=-1).astype(complex)


def _named(shape: Shape, text: str, at: Varying, side: str) -> Mark:
    return (
        [shape, Label(text, np.asarray(at, dtype=complex), shape.role, side)] if text else [shape]
    )
