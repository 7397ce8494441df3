"""Two cut gears together: where they touch, and where they collide. Lengths are in modules."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
import shapely
from numpy.typing import NDArray

from gearlib.errors import Floats
from gearlib.placement import Pair
from gearlib.teeth.flanks import SIDES
from gearlib.teeth.gear import Gear
from gearlib.teeth.motion import Poses, angles_at, poses
from gearlib.teeth.rack import PITCH
from gearlib.teeth.spacing import repeat

COARSE_POSITIONS = 256  # of the search for collisions, which then looks closer where it must
POSITIONS_PER_TOOTH = 16
ERRORS_PER_TOOTH = 4


class Strikes(NamedTuple):
    """For each of a gear's probes, how deep it gets into the other gear, and at which angle."""

    depth: Floats
    theta: Floats


class Handovers(NamedTuple):
    """Where one pair of flanks takes over from another, and the contact ratio there.

    That is 1 plus the overlap of the two contacts, in pitches. It is below 1 if they leave a gap.
    """

    ratio: Floats
    s: Floats


def partners(teeth: int, other_teeth: int, of_driver: bool = True) -> tuple[NDArray, NDArray]:
    """For each side and tooth of a gear, the side and tooth of the other gear that it meets."""
    before = np.arange(teeth) - (0 if of_driver else 1)
    return np.array([[1], [0]]), np.stack([before, before + 1]) % other_teeth


@dataclass(frozen=True, eq=False)
class Mesh:
    """Two cut gears on a pair that is scaled to a module of 1."""

    pair: Pair
    driver: Gear
    mate: Gear

    @property
    def gears(self) -> tuple[Gear, Gear]:
        """The driver and the mate."""
        return self.driver, self.mate

    @cached_property
    def period(self) -> int:
        """After how many teeth the mesh repeats itself."""
        return repeat(self.pair, self.driver.flanks.count)

    @cached_property
    def handovers(self) -> Handovers:
        """All handovers in both directions, but for those across a step."""
        path, (start, end) = self.driver.path, self._contacts
        found = []
        for side in range(2):
            alive = end[side] > start[side]
            if alive.sum() < 2:
                return Handovers(np.zeros(1), np.zeros(1))
            first, last = start[side][alive], end[side][alive]
            if path.closed:
                first, last = (np.append(s, s + path.length) for s in (first, last))
            else:  # The arc's ends have to be in contact too.
                first, last = np.append(first, [-np.inf, path.length]), np.append(last, [0, np.inf])
            order = np.argsort(first)
            begun, reached = first[order][1:], np.maximum.accumulate(last[order])[:-1]
            counts = np.full(begun.size, True)
            if not path.closed:
                counts = (begun > reached) | ((reached != 0) & (begun != path.length))
            found.append(np.stack([begun, reached])[:, counts])
        begun, reached = np.concatenate(found, axis=1)
        rolling = ~(self.near_step(begun) & self.near_step(reached))
        if rolling.any():
            begun, reached = begun[rolling], reached[rolling]
        s = begun % path.length if path.closed else begun
        return Handovers(np.maximum(1 + (reached - begun) / PITCH, 0), s)

    @cached_property
    def step_zones(self) -> Floats:
        """Round each step, the arc lengths between which teeth that were trimmed for it mesh."""
        path = self.driver.path
        zones = np.column_stack([path.steps, path.steps])
        for gear in self.gears if path.steps.size else ():
            tips = gear.flanks.flank(gear.top)
            trimmed = shapely.contains_xy(gear.cleared, tips.real, tips.imag)
            edges = gear.flanks.edges[trimmed]
            if self.pair.closed:  # A mate's tooth may meet the driver in every period.
                starts = PITCH * np.arange(0, self.driver.flanks.count, self.period)
                edges = np.add.outer(starts, edges % (PITCH * self.period)).ravel()
            away = self._from_steps(edges)
            away = np.where(np.abs(away) == np.abs(away).min(axis=-1, keepdims=True), away, 0)
            zones[:, 0] = np.minimum(zones[:, 0], path.steps + away.min(axis=0, initial=0))
            zones[:, 1] = np.maximum(zones[:, 1], path.steps + away.max(axis=0, initial=0))
        rack = self.driver.flanks.rack
        return zones + np.array([-1, 1]) * max(rack.roll * rack.addendum, PITCH)

    def near_step(self, s: Floats) -> NDArray:
        """Whether each s lies in one of `step_zones`."""
        before, after = self.step_zones.T - self.driver.path.steps
        away = self._from_steps(s)
        return ((before <= away) & (away <= after)).any(axis=-1)

    def transmission_error(self) -> float:
        """The greatest of `errors`: looked for all round, and then closely near the worst."""
        path, count = self.driver.path, ERRORS_PER_TOOTH * self.driver.flanks.count
        s = np.linspace(0, path.length, count + 2)  # With one more, each tooth is met elsewhere.
        errors = self.errors(s)
        nearby = s[np.argsort(errors)[-3:], None] + PITCH * np.linspace(-0.5, 0.5, 47)
        nearby = nearby % path.length if path.closed else nearby.clip(0, path.length)
        return float(max(errors.max(), self.errors(nearby.ravel()).max()))

    def errors(self, positions: Floats) -> Floats:
        """At each arc length, the advance of the mate that the polygons' gap or overlap allows.

        Of the flanks that face one way, those with the smallest gap carry the mate. Where none is
        in contact, and near steps, the result is 0.
        """
        flanks, rack, mate_path = self.driver.flanks, self.driver.flanks.rack, self.mate.path
        position, side, tooth, s = self._in_contact(positions)
        sign = SIDES.ravel()[side]
        v = sign * (flanks.contact(np.zeros(1))[side, tooth, 0] - s) / rack.roll
        home = np.where(v >= 0, flanks.centres[tooth, 0], flanks.spaces[side, tooth, 0])
        along = sign * v / math.tan(rack.angle)
        # Backlash moves the mate by a constant length along the path, which is no error.
        pitch_point, tangent, _ = mate_path.frame(s + sign * rack.backlash / 2, home)
        gap = -self.driver.depth(flanks.path.place(s, along, v, home))
        gap -= self.mate.depth(pitch_point + tangent * (along - mate_path.up * v))

        normal = tangent * (sign * math.cos(rack.angle) - mate_path.up * math.sin(rack.angle))
        velocity = mate_path.velocity(pitch_point)
        lever = np.maximum(np.abs((velocity / normal).real), 0.1 * np.abs(velocity))  # Less jams.
        error = np.full((2, positions.size), np.inf)
        np.minimum.at(error, (side, position), gap / lever)
        measured = np.isfinite(error) & ~self.near_step(positions)
        return np.where(measured, np.abs(error), 0).max(axis=0)

    @cached_property
    def collisions(self) -> tuple[Strikes, Strikes]:
        """How each probe of the driver, and of the mate, fares over one period."""
        # On large gears the teeth move slowly against each other, and need fewer positions each.
        bend = sum(1 / gear.path.curve.radius_range[0] for gear in self.gears)
        each = POSITIONS_PER_TOOTH * min(1, math.sqrt(10 * bend))
        if self.driver.path.steps.size:  # Teeth that slide past a step are quick.
            each = POSITIONS_PER_TOOTH * (4 if self.driver.tolerance < 0.005 else 2)
        count = COARSE_POSITIONS * math.ceil(each * self.period / COARSE_POSITIONS)
        theta = angles_at(self.pair, np.linspace(0, PITCH * self.period, count + 1))
        to_mate, to_driver = poses(self.pair, theta)
        return (
            _strikes(self.driver, self.mate, to_mate, theta),
            _strikes(self.mate, self.driver, to_driver, theta),
        )

    @cached_property
    def _contacts(self) -> tuple[Floats, Floats]:
        """The arc lengths between which each flank of the driver touches its partner."""
        flanks = self.driver.flanks
        met = partners(flanks.count, self.mate.flanks.count)
        (low, high), (mate_low, mate_high) = self.driver.working, self.mate.working
        low, high = np.maximum(low, -mate_high[met]), np.minimum(high, -mate_low[met])
        ends = [flanks.contact(v) for v in (low, np.maximum(low, high))]
        if flanks.path.steps.size:  # A flank rolls only until its piece ends.
            homes = (flanks.home(low), flanks.home(np.maximum(low, high)))
            ends = [s.clip(*flanks.path.piece(home)) for s, home in zip(ends, homes, strict=True)]
        return np.minimum(*ends)[..., 0], np.maximum(*ends)[..., 0]

    def _in_contact(self, positions: Floats) -> tuple[NDArray, NDArray, NDArray, Floats]:
        """For each contact at `positions`: the index of that, the driver's side and tooth, and s.

        The arc length s is that tooth's own, which near the start may be a turn away.
        """
        flanks, (start, end) = self.driver.flanks, self._contacts
        nearby = (positions[:, None] // PITCH).astype(int) + np.arange(-6, 7)
        turns, tooth = np.divmod(nearby, flanks.count)
        s = positions[:, None] - turns * flanks.path.length
        touching = (start[:, tooth] < s) & (s < end[:, tooth]) & (flanks.path.closed | (turns == 0))
        side, position, k = np.nonzero(touching)
        return position, side, tooth[position, k], s[position, k]

    def _from_steps(self, s: Floats) -> Floats:
        """How far each s lies past each step, along a new last axis."""
        path = self.driver.path
        away = s[..., None] - path.steps
        return (away + path.length / 2) % path.length - path.length / 2 if path.closed else away


def _strikes(gear: Gear, other: Gear, pose: Poses, theta: Floats) -> Strikes:
    """Follow `gear`'s probes through `other`'s frame: coarsely, and finely where they come near."""
    probes, finer = gear.probes, (theta.size - 1) // COARSE_POSITIONS
    coarse = finer * np.arange(COARSE_POSITIONS + 1)
    strikes = Strikes(np.zeros(probes.size), np.zeros(probes.size))
    for chunk in np.array_split(np.arange(probes.size), 1 + probes.size // 256):
        near = other.is_near(pose(probes[chunk, None], coarse))
        row, interval = np.nonzero(near[:, :-1] | near[:, 1:])
        probe = chunk[row].repeat(finer)
        position = (coarse[interval, None] + np.arange(finer)).ravel()
        points = pose(probes[probe], position)
        inside = np.flatnonzero(other.holds(points))
        inside = inside[:: 1 + inside.size // 5000]  # So many means a gross collision.
        if inside.size:
            depth = other.depth(points[inside])
            order = np.argsort(depth)  # The deepest is written last, and stays.
            strikes.depth[probe[inside[order]]] = depth[order]
            strikes.theta[probe[inside[order]]] = theta[position[inside[order]]]
    return strikes
