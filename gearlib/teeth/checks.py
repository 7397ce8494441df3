"""Measurements on the finished outlines: where they touch, and where they collide."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, partial
from typing import NamedTuple

import numpy as np
import shapely
from numpy.typing import NDArray
from scipy.ndimage import maximum_filter1d

from gearlib import placement
from gearlib.errors import Floats
from gearlib.pair import GearPair
from gearlib.teeth.flanks import SIDES, Flanks, as_rows, bisect, body
from gearlib.teeth.rack import PITCH, Points

ON_OUTLINE = 1.1e-3  # modules: a point of the true shape is never further from the polygon
COARSE_STEPS = 256
STEPS_PER_TOOTH = 16


class Strikes(NamedTuple):
    """For each of a gear's probes, how deep it gets into the other gear, and at which angle."""

    depth: Floats
    theta: Floats


@dataclass(frozen=True, eq=False)
class Gear:
    """A cut gear, in modules and in the frame in which its pitch curve is a polar curve."""

    flanks: Flanks
    top: Floats

    @cached_property
    def polygon(self) -> shapely.Polygon:
        """The finished outline."""
        return body(self.flanks.path, self.flanks.outline(self.top))

    def depth(self, points: Points) -> Floats:
        """How far `points` lie inside the gear's material; negative outside."""
        targets = shapely.points(as_rows(points).reshape(-1, 2))
        distance = self._edges.query_nearest(targets, return_distance=True, all_matches=False)[1]
        return np.where(self.holds(points), 1, -1) * distance.reshape(points.shape)

    def holds(self, points: Points) -> NDArray:
        """Whether `points` lie in the gear's material."""
        shapely.prepare(self.polygon)
        return shapely.contains_xy(self.polygon, points.real, points.imag) != self._is_opening

    def is_near(self, points: Points) -> NDArray:
        """A quick and generous `holds`, by the greatest radius in each direction."""
        bins = (np.angle(points) / math.tau * self._reach.size).astype(int)
        return np.abs(points) * (-1 if self.flanks.path.ring else 1) < self._reach[bins] + 1

    @cached_property
    def working(self) -> tuple[Floats, Floats]:
        """The least and greatest v of each flank that the finished outline still has."""

        def survives(v: Floats, asked: NDArray) -> NDArray:
            result = ~asked
            result[asked] = self.depth(self.flanks.flank(v)[asked]) > -ON_OUTLINE
            return result

        # Undercut can take the flank up to the pitch curve and past it, so start from mid-addendum.
        seed, every = self.top / 2, np.ones(self.top.shape, dtype=bool)
        alive, ends = survives(seed, every), []
        for end in (self.flanks.lowest, self.top):
            cut = alive & ~survives(end, every)
            if cut.any():
                end = np.where(cut, bisect(partial(survives, asked=cut), seed, end, 12), end)
            ends.append(np.where(alive, end, seed))
        return ends[0], ends[1]

    @cached_property
    def probes(self) -> Points:
        """The points that would strike first: the corners of the tips, and a sector's edges."""
        tips = self.flanks.flank(self.working[1]).ravel()
        if self.flanks.path.curve.closed:
            return tips
        edge = shapely.get_coordinates(shapely.segmentize(self.polygon.convex_hull, 1)) @ [1, 1j]
        return np.append(tips, edge[self.depth(edge) > -1e-9])

    @property
    def _is_opening(self) -> bool:
        return self.flanks.path.ring and self.flanks.path.curve.closed

    @cached_property
    def _edges(self) -> shapely.STRtree:
        rows = shapely.get_coordinates(self.polygon)
        return shapely.STRtree(shapely.linestrings(np.stack([rows[:-1], rows[1:]], axis=1)))

    @cached_property
    def _reach(self) -> Floats:
        points = shapely.get_coordinates(shapely.segmentize(self.polygon, 0.5)) @ [1, 1j]
        reach = np.full(max(self.flanks.centres.size, 16), -np.inf)
        bins = (np.angle(points) / math.tau * reach.size).astype(int)
        np.maximum.at(reach, bins, np.abs(points) * (-1 if self.flanks.path.ring else 1))
        return maximum_filter1d(reach, 3, mode="wrap")


def partners(driver_teeth: int, mate_teeth: int) -> tuple[NDArray, NDArray]:
    """For each side and tooth of the driver, the side and tooth of the mate that it meets."""
    tooth = np.arange(driver_teeth)
    return np.array([[1], [0]]), np.stack([tooth, tooth + 1]) % mate_teeth


@dataclass(frozen=True, eq=False)
class Mesh:
    """Two cut gears on a pair that is scaled to a module of 1."""

    pair: GearPair
    driver: Gear
    mate: Gear

    def contact_ratio(self) -> tuple[float, float]:
        """The lowest contact ratio in either direction, and the arc length at which it falls.

        It is 1 plus the overlap, in pitches, between one pair's contact and the next one's.
        """
        length = self.driver.flanks.path.length
        found: list[tuple[float, float]] = []
        low, high = self._shared
        ends = np.sort([self.driver.flanks.contact(v)[..., 0] for v in (low, high)], axis=0)
        for start, end, alive in zip(*ends, (high > low)[..., 0], strict=True):
            start, end = start[alive], end[alive]
            if start.size < 2:
                return 0.0, 0.0
            if self.pair.closed:
                start, end = np.append(start, start + length), np.append(end, end + length)
            order = np.argsort(start)
            start, reached = start[order], np.maximum.accumulate(end[order])
            found += zip(1 + (reached[:-1] - start[1:]) / PITCH, start[1:] % length, strict=True)
            if not self.pair.closed:
                short = [(start[0], 0.0), (length - reached[-1], length)]
                found += [(1 - gap / PITCH, place) for gap, place in short if gap > 0]
        ratio, place = min(found)
        return max(float(ratio), 0.0), float(place)

    def transmission_error(self) -> float:
        """The greatest turn of the mate, in radians, that a gap or an overlap amounts to."""
        flanks, (low, high) = self.driver.flanks, self._shared
        v = low + (high - low) * np.linspace(0.05, 0.95, 5)
        s = flanks.contact(v)
        used = (high > low) & (self.pair.closed | ((s >= 0) & (s <= flanks.path.length)))
        # Backlash shifts the mate by a constant length along the path, which is no error.
        mate_s = (s + SIDES * flanks.rack.backlash / 2)[used]
        along = (SIDES * v / math.tan(flanks.rack.angle))[used]
        mate_path = self.mate.flanks.path
        miss = self.driver.depth(flanks.flank(v)[used])
        miss = miss + self.mate.depth(mate_path.place(mate_s, along, -v[used]))
        point = mate_path.frame(mate_s)[0]
        normal = mate_path.place(mate_s, np.sign(along * v[used]), -math.tan(flanks.rack.angle))
        cosine = np.abs(np.sin(np.angle((normal - point) / point)))
        arm = np.abs(point) * np.maximum(cosine, 0.1)  # Past that the pair jams anyway.
        return float((np.abs(miss) / arm).max(initial=0))

    @cached_property
    def collisions(self) -> tuple[Strikes, Strikes]:
        """How each probe of the driver, and of the mate, fares over the whole cycle."""
        length = self.driver.flanks.path.length * self.period / self.driver.flanks.centres.size
        # On large gears the teeth move slowly against each other, and need fewer steps each.
        bend = sum(1 / curve.radius_range[0] for curve in (self.pair.driver, self.pair.driven))
        steps = STEPS_PER_TOOTH * min(1, math.sqrt(10 * bend))
        finer = math.ceil(steps * self.period / COARSE_STEPS)
        theta = self.pair.driver._angle_at(np.linspace(0, length, COARSE_STEPS * finer + 1))
        theta = theta.clip(*self.pair.driver.span)
        turn, mate_turn = (np.exp(1j * angle) for angle in placement.turns(self.pair, theta))
        pivot = placement.mate_pivot(self.pair)[0]

        def mirrored(points: Points) -> Points:
            return points if self.pair.internal else -points.conj()

        def to_mate(points: Points, step: Floats) -> Points:
            return mirrored((points * turn[step] - pivot) / mate_turn[step])

        def to_driver(points: Points, step: Floats) -> Points:
            return (mirrored(points) * mate_turn[step] + pivot) / turn[step]

        return (
            _strikes(self.driver.probes, self.mate, to_mate, theta),
            _strikes(self.mate.probes, self.driver, to_driver, theta),
        )

    @property
    def period(self) -> int:
        """After how many teeth both gears repeat themselves."""
        teeth = self.driver.flanks.centres.size
        return teeth // math.gcd(teeth, self.pair.driver.lobes or 1)

    @cached_property
    def _shared(self) -> tuple[Floats, Floats]:
        """The heights v of each driver flank between which its partner has a flank too."""
        met = partners(self.driver.flanks.centres.size, self.mate.flanks.centres.size)
        (low, high), (mate_low, mate_high) = self.driver.working, self.mate.working
        return np.maximum(low, -mate_high[met]), np.minimum(high, -mate_low[met])


def _strikes(probes: Points, other: Gear, move: Callable[..., Points], theta: Floats) -> Strikes:
    """Follow `probes` through `other`'s frame: coarsely, and finely wherever they come near."""
    finer = (theta.size - 1) // COARSE_STEPS
    coarse = finer * np.arange(COARSE_STEPS + 1)
    strikes = Strikes(np.zeros(probes.size), np.zeros(probes.size))
    for chunk in np.array_split(np.arange(probes.size), 1 + probes.size // 256):
        near = other.is_near(move(probes[chunk, None], coarse))
        row, interval = np.nonzero(near[:, :-1] | near[:, 1:])
        probe = chunk[row].repeat(finer)
        step = (coarse[interval, None] + np.arange(finer)).ravel()
        points = move(probes[probe], step)
        inside = np.flatnonzero(other.holds(points))
        inside = inside[:: 1 + inside.size // 5000]  # So many means a gross collision.
        if inside.size:
            depth = other.depth(points[inside])
            order = np.argsort(depth)  # The deepest is written last, and stays.
            strikes.depth[probe[inside[order]]] = depth[order]
            strikes.theta[probe[inside[order]]] = theta[step[inside[order]]]
    return strikes
