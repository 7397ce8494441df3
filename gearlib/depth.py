"""How deep two rolling pitch curves cut into each other: the search behind `GearPair.overlap`.

The depth of one curve's point in the other part is a function of two angles: the driver's, and
the point's along its curve. Its peaks are found on a grid, and the highest are then climbed.
Points are complex numbers here, so that turning is a product, and stand as in `placement`.
"""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from scipy.interpolate import PPoly

from gearlib.curve import PitchCurve
from gearlib.errors import Floats, whole

CLEAR = 1e-9  # a shallower cut, relative to the gears' size, is rounding
POSITIONS = 32  # of the driver, for each lobe
PEAKS = 6  # how many of the grid's peaks are climbed
CLIMBS = 12
SHRINK, FINEST = 0.4, 3e-4  # of the stencil: in each climb, and in all
LEVEL = 2e-3  # relative heights over the stencil, whose best point then misses a thirtieth of it
SLIGHT = 0.02  # of the gears' size
GENTLE = 0.5  # radians
_STENCIL = np.linspace(-1, 1, 7)


@dataclass(frozen=True)
class Wheel:
    """A gear as the search sees it: a pitch curve, solid on one side, that turns with θ."""

    curve: PitchCurve
    contact: Callable[[Floats], Floats]  # the curve's angle at the pitch point, for each θ
    pivot: float = 0  # on the x axis: an external mate's is positive, and a ring's negative

    def points(self, theta: Floats, along: Floats) -> Any:
        """Where the curve's points at `along` stand."""
        contact = self.contact(theta)
        radius = self.curve(along) if self.curve.steps else self._radius(along)
        turned = radius * np.exp(1j * along) * np.exp(-1j * contact)
        if self._winds:  # Only the turn round the pitch point is in the plane.
            turned = np.where(np.abs(along - contact) <= math.pi, turned, self.curve(contact))
        return self.pivot + (-turned.conj() if self.pivot > 0 else turned)

    def depth(self, theta: Floats, points: Any) -> Floats:
        """How far inside this gear `points` lie, along its radius: negative outside."""
        curve, (start, end) = self.curve, self.curve.span
        seen = self.pivot - points.conj() if self.pivot > 0 else points - self.pivot
        reach, angle = np.abs(seen), np.angle(seen) + self.contact(theta)
        if not (curve.closed or self._winds):
            middle = (start + end) / 2
            angle = middle + _nearest(angle - middle, math.tau)
        outward, period = -1 if self.pivot < 0 else 1, curve.edges[-1] if curve.closed else None
        depth = outward * (self._radius(angle) - reach)
        for at, before, after in zip(*curve.lobe_steps, strict=True):
            below_foot = min(outward * before, outward * after) - outward * reach
            depth = np.minimum(depth, _to_face(reach * _nearest(angle - at, period), below_foot))
        if curve.closed:
            return depth
        return np.minimum(depth, reach * np.minimum(angle - start, end - angle))  # A sector's sides

    def _radius(self, angle: Floats) -> Floats:
        """Unchecked, and held at the ends of an arc."""
        curve = self.curve
        local = _wrapped(angle, curve.edges[-1]) if curve.closed else angle.clip(*curve.span)
        return curve.polynomial(local)

    @cached_property
    def _winds(self) -> bool:
        start, end = self.curve.span
        return not self.curve.closed and end - start >= math.tau * (1 - 1e-9)


@dataclass(frozen=True)
class Bar:
    """A rack as the search sees it. A point of it is named by the pinion's angle that meets it."""

    curve: PitchCurve  # the pinion's
    travel: Callable[[Floats], Floats]
    height: PPoly  # over the travel of the pinion's arc or first lobe

    def contact(self, theta: Floats) -> Floats:
        """The name of the pitch point."""
        return theta

    def points(self, theta: Floats, along: Floats) -> Any:
        """Where the pitch line's points at `along` stand."""
        if self.curve.closed:  # The rack goes on both ways, so take the copy that is nearest.
            along = theta + _nearest(along - theta, math.tau)
        return self.curve(along) + 1j * (self.travel(along) - self.travel(theta))

    def depth(self, theta: Floats, points: Any) -> Floats:
        """How far inside the rack `points` lie, square to its travel: negative outside."""
        along, end = points.imag + self.travel(theta), self.height.x[-1]
        period = end if self.curve.closed else None
        depth = points.real - self.height(along % end if period else along.clip(0, end))
        for at, before, after in zip(*self.curve.lobe_steps, strict=True):
            offset = _nearest(along - self.travel(at), period)
            depth = np.minimum(depth, _to_face(offset, points.real - max(before, after)))
        if self.curve.closed:
            return depth
        return np.minimum(depth, np.minimum(along, end - along))


Body = Wheel | Bar


class Cut(NamedTuple):
    """How deep a curve's point at `along` is in the other part, with the driver at `theta`."""

    depth: float
    theta: float
    along: float


def deepest_cut(driver: Wheel, mate: Body, repeats: int, count: int | None) -> tuple[float, float]:
    """The driver's angle at the deepest cut, and the depth.

    The motion `repeats` over the driver's span, and the search starts from `count` positions.
    """
    curve = driver.curve
    usual = min(POSITIONS * (curve.lobes or 2) // repeats, 512)
    count = usual if count is None else whole("positions", count, 1, 10**5)
    positions = _positions(curve, repeats, count)
    # A finer grid finds more peaks, but each still needs the usual stride to be climbed.
    strides = _spacing(positions) * max(1, count / usual)
    size = max(curve.radius_range[1], mate.curve.radius_range[1])
    clear = CLEAR * size
    gentle = isinstance(mate, Wheel) and _is_gentle(curve) and _is_gentle(mate.curve)
    inward = _Search(driver, mate, positions, strides)
    outward = _Search(mate, driver, positions, strides)
    first = inward.deepest(clear, gentle)
    if gentle and curve.closed and mate.curve.closed and first.depth <= clear:
        return first.theta, 0.0  # Closed curves that cross enter each other, so one look is enough.
    second = outward.deepest(max(clear, first.depth / 2), gentle)
    best = max(first, second, key=lambda cut: cut.depth)
    # The grid may show a slight cut from one side only, though it is deeper from the other.
    for cut, search in ((first, outward), (second, inward)):
        if clear < cut.depth and best.depth < SLIGHT * size:
            best = search.deeper_opposite(cut, best)
    return best.theta, best.depth if best.depth > clear else 0.0


def _is_gentle(curve: PitchCurve) -> bool:
    """Whether the tangent turns so little from one of `_samples` to the next that nothing hides."""
    (least, most), (start, end) = curve.bend_range, curve.span
    stride = curve.radius_range[1] * (end - start) / _sample_count(curve)
    return max(-least, most) * stride < GENTLE


def _to_face(offset: Floats, below_foot: Floats) -> Floats:
    """The distance to a step's face from a point `offset` aside, which may be under its foot."""
    return np.hypot(offset, np.maximum(below_foot, 0))


def _nearest(offset: Floats, period: float | None) -> Floats:
    """An offset from something that repeats, measured from its nearest copy."""
    return _wrapped(offset + period / 2, period) - period / 2 if period else offset


def _wrapped(angle: Floats, period: float) -> Floats:
    """`angle % period`, which in a browser is four times as slow."""
    return angle - period * np.floor(angle / period)


def _positions(curve: PitchCurve, repeats: int, count: int) -> Floats:
    """`count` positions of the driver, and more that close in on each corner and step."""
    start, end = curve.span
    end = start + (end - start) / repeats
    sharp = np.array([at for at in (*curve.corners, *curve.steps) if at < end][:32])
    nearby = (end - start) / count * np.outer([-1, 1], 0.4 ** np.arange(1, 6)).ravel()
    near = start + (np.add.outer(sharp, nearby).ravel() - start) % (end - start)
    return np.union1d(np.linspace(start, end, count + 1), near)


def _sample_count(curve: PitchCurve) -> int:
    return min(24 * max(curve.lobes or 1, 4), 2400)


def _samples(curve: PitchCurve) -> Floats:
    """Angles all along `curve`: its vertices, and more where it is hard to resolve."""
    count = _sample_count(curve)
    joints = curve.all_round(curve.edges[:-1])
    joints = joints[:: 1 + joints.size // count]
    angles = np.sort(np.concatenate([np.linspace(*curve.span, count + 1), joints, curve.vertices]))
    return angles[np.diff(angles, prepend=-np.inf) > 1e-12]


@dataclass(frozen=True)
class _Search:
    """For the place where the curve of `tool` is deepest in `work`."""

    tool: Body
    work: Body
    positions: Floats
    strides: Floats

    @cached_property
    def samples(self) -> Floats:
        """Angles along `tool`. Of a closed external gear, those that come within reach."""
        tool, work, every = self.tool, self.work, _samples(self.tool.curve)
        if not (isinstance(tool, Wheel) and isinstance(work, Wheel) and tool.curve.closed):
            return every
        distance = tool.pivot + work.pivot
        own, other = tool.curve.radius_range[1], work.curve.radius_range[1]
        if distance <= max(own, other):  # a ring
            return every
        # Seen from the pivot, the circles round the two gears overlap within this angle.
        own = min(own, math.sqrt(distance**2 - other**2))
        cosine = (distance**2 + own**2 - other**2) / (2 * distance * own)
        aside = math.acos(min(cosine, 1)) + 3 * math.tau / _sample_count(tool.curve)
        first, last = tool.contact(self.positions[[0, -1]]) + np.array([-aside, aside])
        if last - first >= math.tau:
            return every
        every = np.concatenate([every[:-1] - math.tau, every])
        return every[(first <= every) & (every <= last)]

    def depth(self, theta: Floats, along: Floats) -> Floats:
        return self.work.depth(theta, self.tool.points(theta, along))

    def deepest(self, clear: float, gentle: bool) -> Cut:
        """Climb the grid's best peaks, and give up if they stay below `clear`."""
        values = self.depth(self.positions[:, None], self.samples)
        around = np.full(np.add(values.shape, 2), -np.inf)
        around[1:-1, 1:-1] = values
        neighbours = np.array(
            [around[1:-1, :-2], around[1:-1, 2:], around[:-2, 1:-1], around[2:, 1:-1]]
        )
        peak = values >= neighbours.max(axis=0)
        # The depth is 0 all along the pitch point's path, which would hide a peak just short of 0.
        away = ~_beside(self.tool, self.positions, self.samples)
        if gentle:  # No peak rises more than it falls to a neighbour, nor by the pitch point.
            beside = neighbours[:, peak]
            fall = values[peak] - np.where(np.isfinite(beside), beside, np.inf).min(axis=0)
            peak[peak] = values[peak] + fall * away[peak] > clear
            if not peak.any():
                return Cut(0.0, float(self.positions[0]), 0.0)
        rows, columns = np.hstack([_best(values, peak & away), _best(values, peak & ~away)])
        steps = self.strides[rows], _spacing(self.samples)[columns]
        return self._climbed(self.positions[rows], self.samples[columns], *steps, clear)

    def deeper_opposite(self, cut: Cut, best: Cut) -> Cut:
        """`best`, unless `tool` is deeper in `work` beside a `cut` that `work` makes in it."""
        theta, tried = np.array([cut.theta]), self.samples
        point = self.work.points(theta, np.array([cut.along]))
        for _ in range(3):
            nearest = np.abs(self.tool.points(theta, tried) - point).argmin(keepdims=True)
            along, step = tried[nearest], _spacing(tried)[nearest]
            tried = (along + step * np.linspace(-1, 1, 25)).clip(*self._ends)
        if self.depth(theta, along) <= best.depth:
            return best
        steps = self.strides.max(keepdims=True), _spacing(self.samples).max(keepdims=True)
        return self._climbed(theta, along, *steps, 0)

    @property
    def _ends(self) -> tuple[float, float]:
        return (-np.inf, np.inf) if self.tool.curve.closed else self.tool.curve.span

    def _climbed(
        self, theta: Floats, along: Floats, theta_step: Floats, along_step: Floats, clear: float
    ) -> Cut:
        size = np.ones(theta.size)
        for climbed in range(CLIMBS):
            stencil = size[:, None] * _STENCIL
            thetas = (theta[:, None] + theta_step[:, None] * stencil).clip(*self.positions[[0, -1]])
            alongs = (along[:, None] + along_step[:, None] * stencil).clip(*self._ends)
            tried = self.depth(thetas[:, :, None], alongs[:, None, :]).reshape(theta.size, -1)
            row, column = np.divmod(tried.argmax(axis=1), _STENCIL.size)
            each = np.arange(theta.size)
            moved = np.maximum(
                abs(thetas[each, row] - theta) / theta_step,
                abs(alongs[each, column] - along) / along_step,
            )
            theta, along, heights = thetas[each, row], alongs[each, column], tried.max(axis=1)
            if climbed >= 3 and heights.max() <= clear:
                break
            # A peak at the stencil's edge may lie further on, so the stencil follows at full size.
            # One that an arc's end holds back has not moved so far, and is closed in on.
            size[moved < 0.99 * size] *= SHRINK
            # On a smooth peak, the whole stencil is soon level.
            level = heights - tried.min(axis=1) < LEVEL * heights
            if (level | (size < FINEST)).all():
                break
            if climbed == 3:  # A peak that is under half the highest by now will not overtake it.
                kept = heights >= heights.max() / 2
                theta, along, heights, size = theta[kept], along[kept], heights[kept], size[kept]
                theta_step, along_step = theta_step[kept], along_step[kept]
        best = heights.argmax()
        return Cut(float(heights[best]), float(theta[best]), float(along[best]))


def _beside(body: Body, positions: Floats, samples: Floats) -> Any:
    """For each position, which two of `samples` stand either side of the pitch point."""
    contact, closed = body.contact(positions), body.curve.closed
    following = np.searchsorted(samples, contact % math.tau if closed else contact)
    off = np.abs(np.arange(samples.size) - following[:, None] + 0.5)
    return (off <= 1) | (closed & (off >= samples.size - 2))


def _best(values: Floats, among: Any) -> Any:
    """The rows and columns of the highest `values` that are marked in `among`."""
    return np.array(np.nonzero(among))[:, np.argsort(-values[among])[:PEAKS]]


def _spacing(angles: Floats) -> Floats:
    """Half as much again as the wider gap beside each angle."""
    gaps = np.diff(angles)
    return 1.5 * np.maximum(np.append(gaps, gaps[0]), np.append(gaps[-1], gaps))
