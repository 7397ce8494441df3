"""How deep two rolling pitch curves cut into each other: the search behind `GearPair.overlap`.

The depth of one curve's point in the other gear is a function of two angles: the driver's, and
the point's along its curve. Its peaks are found on a grid, and the highest are then climbed.
Points are complex numbers here, so that turning is a product.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np

from gearlib.curve import PitchCurve
from gearlib.errors import Floats

Depth = Callable[[Floats, Floats], Floats]

CLEAR = 1e-9  # a shallower cut, relative to the gears' size, is rounding
POSITIONS = 32  # of the driver, for each lobe
PEAKS = 6  # how many of the grid's peaks are climbed
_STENCIL = np.linspace(-1, 1, 7)


@dataclass(frozen=True)
class Body:
    """A gear as the search sees it: a pitch curve, solid on one side, that turns with θ."""

    curve: PitchCurve
    contact: Callable[[Floats], Floats]  # the curve's angle at the pitch point, for each θ
    ring: bool = False

    def points(self, theta: Floats, along: Floats) -> Any:
        """The curve's points at `along`, with the pitch point on the positive real axis."""
        contact = self.contact(theta)
        return self.curve(along) * np.exp(1j * along) * np.exp(-1j * contact)

    def present(self, theta: Floats, along: Floats) -> Any:
        """Of an arc that winds over itself, only the turn round the pitch point is in the plane."""
        return np.abs(along - self.contact(theta)) <= math.pi if self._winds else True

    def depth(self, theta: Floats, points: Any) -> Floats:
        """How far inside this gear `points` lie, along its radius: negative outside."""
        start, end = self.curve.span
        reach, angle = np.abs(points), np.angle(points) + self.contact(theta)
        if not self._winds:
            first = (start + end) / 2 - math.pi
            angle = first + (angle - first) % math.tau
        depth = (self.curve(angle.clip(start, end)) - reach) * (-1 if self.ring else 1)
        if self.curve.closed:
            return depth
        return np.minimum(depth, reach * np.minimum(angle - start, end - angle))  # A sector's sides

    @property
    def _winds(self) -> bool:
        start, end = self.curve.span
        return not self.curve.closed and end - start >= math.tau * (1 - 1e-9)


def deepest_cut(
    driver: Body, mate: Body, distance: float, positions: Floats
) -> tuple[float, float]:
    """The driver's angle at the deepest cut, and the depth, searched from a grid of `positions`."""

    def cut_by(tool: Body, work: Body) -> tuple[float, float]:
        def depth(theta: Floats, along: Floats) -> Floats:
            points = tool.points(theta, along)
            if mate.ring:
                points = points + (distance if work.ring else -distance)
            else:
                points = distance - points.conj()
            return np.where(tool.present(theta, along), work.depth(theta, points), -distance)

        return _highest(depth, positions, _samples(tool.curve), tool)

    theta, depth = max(cut_by(driver, mate), cut_by(mate, driver), key=lambda cut: cut[1])
    size = max(distance, driver.curve.radius_range[1])
    return theta, depth if depth > CLEAR * size else 0.0


def grid(curve: PitchCurve, end: float, count: int) -> Floats:
    """`count` positions of the driver up to `end`, and more that close in on each corner."""
    start = curve.span[0]
    nearby = (end - start) / count * np.outer([-1, 1], 0.4 ** np.arange(1, 6)).ravel()
    corners = np.array([at for at in (*curve.corners, *curve.span) if at <= end + 1e-9][:64])
    near = np.add.outer(corners, nearby).ravel() if curve.corners else corners
    return np.union1d(np.linspace(start, end, count + 1), near[(start < near) & (near < end)])


def _samples(curve: PitchCurve) -> Floats:
    """Angles all along `curve`: its corners, and more where it is hard to resolve."""
    count = min(24 * max(curve.lobes or 1, 4), 2400)
    joints = curve.all_round(curve.edges[:-1])
    joints = joints[:: 1 + joints.size // count]
    angles = np.concatenate([np.linspace(*curve.span, count + 1), joints, curve.corners])
    angles.sort()
    return angles[np.diff(angles, prepend=-np.inf) > 1e-9]


def _highest(depth: Depth, positions: Floats, samples: Floats, tool: Body) -> tuple[float, float]:
    """The place and height of the highest peak of `depth`."""
    values = depth(positions[:, None], samples)
    around = np.pad(values, 1, constant_values=-np.inf)
    ridge = (values >= around[1:-1, :-2]) & (values >= around[1:-1, 2:])
    peak = ridge & (values >= around[:-2, 1:-1]) & (values >= around[2:, 1:-1])
    # The depth is 0 all along the pitch point's path, which would hide a peak just short of 0.
    contact = tool.contact(positions)
    beside = np.searchsorted(samples, contact % math.tau if tool.curve.closed else contact)
    off = np.abs(np.arange(samples.size) - beside[:, None] + 0.5)
    if tool.curve.closed:
        off = np.minimum(off, np.abs(samples.size - 1 - off))
    rows, columns = np.concatenate(
        [_best(values, peak & (off > 1)), _best(values, peak & (off <= 1))], axis=1
    )
    theta, along = positions[rows], samples[columns]
    theta_step, along_step = _spacing(positions)[rows], _spacing(samples)[columns]
    bounds = (-np.inf, np.inf) if tool.curve.closed else tool.curve.span
    each = np.arange(rows.size)
    for turn in range(12):
        thetas = (theta[:, None] + theta_step[:, None] * _STENCIL).clip(*positions[[0, -1]])
        alongs = (along[:, None] + along_step[:, None] * _STENCIL).clip(*bounds)
        tried = depth(thetas[:, :, None], alongs[:, None, :]).reshape(rows.size, -1)
        row, column = np.divmod(tried.argmax(axis=1), _STENCIL.size)
        theta, along, heights = thetas[each, row], alongs[each, column], tried.max(axis=1)
        if turn >= 3 and heights.max() <= CLEAR * tool.curve.radius_range[1]:
            break
        theta_step, along_step = theta_step / 2, along_step / 2
    return float(theta[heights.argmax()]), float(heights.max())


def _best(values: Floats, among: Any) -> Any:
    """The rows and columns of the highest `values` that are marked in `among`."""
    return np.array(np.nonzero(among))[:, np.argsort(-values[among])[:PEAKS]]


def _spacing(angles: Floats) -> Floats:
    """Half as much again as the wider gap beside each angle."""
    gaps = np.diff(angles)
    return 1.5 * np.maximum(np.append(gaps, gaps[0]), np.append(gaps[-1], gaps))
