"""The curves that the rack leaves on one gear: the envelopes of its flanks and rounded tips."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from gearlib.errors import Floats
from gearlib.teeth.path import Path, Points
from gearlib.teeth.rack import Rack

SIDES = np.array([-1.0, 1.0])[:, None, None]  # a tooth's flank towards lower and higher s
RIM = 3.0  # the material behind the roots of a ring or a rack


@dataclass(frozen=True, eq=False)
class Flanks:
    """The flanks of a row of teeth on a path. Arrays are side × tooth × sample, in modules.

    A point of a flank is named by the height v on the rack that cuts it.
    """

    path: Path
    rack: Rack
    centres: Floats  # the arc length at each tooth's middle,
    edges: Floats  # at which its flanks would cross the path with no shift or backlash,
    spaces: Floats  # and at the middle of the space beside each flank

    @property
    def count(self) -> int:
        """The number of teeth."""
        return self.centres.size

    def contact(self, v: Floats) -> Floats:
        """Where the pitch point is, along the path, when the rack touches at its height v."""
        return self.edges + SIDES * (self.rack.thickening - v * self.rack.roll)

    def home(self, v: Floats) -> Floats:
        """The piece that a flank's point is on: the tooth's above the path, the space's below.

        The two differ only for the flank at a step, which is thus pulled apart into a wall.
        """
        return np.where(v >= 0, self.centres, self.spaces)

    def flank(self, v: Floats) -> Points:
        """What the rack's height v generates: the foot of the normal from the pitch point."""
        along = SIDES * v / math.tan(self.rack.angle)
        return self.path.place(self.contact(v), along, v, self.home(v))

    def fillet(self, share: Floats) -> Points:
        """What the rack's rounded corner generates, from the flank (0) down to the root (1).

        It cuts where the line from the pitch point through its centre leaves it.
        """
        radius, depth = self.rack.tip_radius, self.rack.root - self.rack.tip_radius
        slant = (1 - share) ** 2 / math.tan(self.rack.angle)  # of that line, from the vertical
        below = depth + radius / np.hypot(slant, 1)
        s = self._corners + SIDES * slant * depth
        return self.path.place(s, -SIDES * slant * below, -below, self.spaces)

    def root(self, share: Floats) -> Points:
        """The bottom of the space, from the fillet (0) to the middle of the space (1)."""
        s = self._corners + share * (self.spaces - self._corners)
        return self.path.place(s, 0, -self.rack.root, self.spaces)

    def over_path(self, v: Floats, guess: Floats | None = None) -> tuple[Floats, Floats]:
        """Arc length and height over the path of the addendum's point at v."""
        start = self.contact(v * 0) if guess is None else guess
        return self.path.locate(self.flank(v), start, self.centres)

    @cached_property
    def lowest(self) -> Floats:
        """The least v of each flank."""
        return self._regular_to(-self.rack.form_depth)[0]

    @property
    def undercut(self) -> NDArray:
        """Whether each tooth has a flank that turns back before the rack's straight part ends."""
        return self.lowest.max(axis=(0, 2)) > -self.rack.form_depth

    def highest(self, partner_lowest: Floats) -> Floats:
        """The v of each flank's tip: at the addendum, unless a hollow path calls for less.

        A tooth on a hollow path leans over its partner's fillet, so it has to end where the
        partner's flank does.
        """
        limit, curvature = self._regular_to(self.rack.form_height)
        limit = np.where(curvature < 0, np.minimum(limit, -partner_lowest), limit)
        tip, s = self.rack.tip, None
        v = np.minimum(limit, 0.7 * tip)
        for _ in range(6):  # The height is v + kv², with k nearly constant: solve that for v.
            s, height = self.over_path(v, s)
            k = (height - v) / v**2
            root = 2 * tip / (1 + np.sqrt(np.maximum(1 + 4 * k * tip, 0)))
            v, before = np.minimum(root, limit), v
            if np.abs(v - before).max() < 1e-6:  # Each round gains two digits.
                break
        return v

    def outline(self, top: Floats, sagitta: float) -> Points:
        """All teeth in order, up to `top`, still with the loops of undercut and pointed teeth."""

        def between(high: Floats | float, low: float) -> Points:
            return _sampled(lambda share: self.flank(high + share * (low - high)), sagitta)

        bottom = -self.rack.form_depth
        if self.path.steps.size:
            flanks = [between(top, 1e-9), between(-1e-9, bottom)]
        else:
            flanks = [between(top, bottom)]
        foot = [_sampled(curve, sagitta)[..., 1:] for curve in (self.fillet, self.root)]
        rising, falling = np.concatenate(flanks + foot, axis=-1)
        (start, end), (first, last) = self.over_path(top)

        def tip(share: Floats) -> Points:
            s, height = start + share * (end - start), first + share * (last - first)
            return self.path.place(s, 0, height, self.centres)

        teeth = np.concatenate([rising[:, ::-1], _sampled(tip, sagitta)[:, 1:-1], falling], axis=-1)
        joined = teeth[:, :-1].ravel()  # Each tooth ends where the next one starts.
        return joined if self.path.closed else np.append(joined, teeth[-1, -1])

    def _regular_to(self, end: float) -> tuple[Floats, Floats]:
        """How far from 0 towards the height `end` each flank runs before it turns back on itself.

        Also the least curvature of the path on the way.
        """

        def curvature(v: Floats) -> Floats:
            return self.path.curvature(self.contact(v), self.home(np.array(end)))

        limit = -(math.sin(self.rack.angle) ** 2)  # The point moves at the speed sin²α + κv.
        v = np.linspace(0, end, 33)
        bends = curvature(v)
        first = (bends * v <= limit).argmax(axis=-1, keepdims=True)
        reach = np.full(first.shape, end)
        if first.any():
            good, bad = v[np.maximum(first - 1, 0)], v[first]
            turning = bisect(lambda v: curvature(v) * v > limit, good, bad, 10)
            reach = np.where(first > 0, turning, end)
        return reach, bends.min(axis=-1, keepdims=True)

    @cached_property
    def _corners(self) -> Floats:
        """The arc lengths over which the centres of the rack's rounded corners pass."""
        rack = self.rack
        depth = rack.root - rack.tip_radius
        beyond_flank = depth * math.tan(rack.angle) + rack.tip_radius / math.cos(rack.angle)
        return self.edges + SIDES * (rack.thickening + beyond_flank)


def bisect(holds: Callable[[Floats], NDArray], good: Floats, bad: Floats, rounds: int) -> Floats:
    """The last value from `good` towards `bad` for which `holds`."""
    for _ in range(rounds):
        middle = (good + bad) / 2
        inside = holds(middle)
        good, bad = np.where(inside, middle, good), np.where(inside, bad, middle)
    return good


def _sampled(curve: Callable[[Floats], Points], sagitta: float) -> Points:
    """`curve` from 0 to 1, at enough even steps that it strays from no chord by `sagitta`."""
    trial = curve(np.linspace(0, 1, 17))
    chord, bulge = trial[..., 2::2] - trial[..., :-2:2], trial[..., 1::2] - trial[..., :-2:2]
    of_eight = np.abs((bulge * chord.conj()).imag) / (np.abs(chord) + 1e-12)
    # A sagitta falls with the square of the number of chords. Ten for eight is the margin.
    count = math.ceil(10 * math.sqrt(min(of_eight.max(), 0.32) / sagitta))
    return curve(np.linspace(0, 1, max(count, 2) + 1))
