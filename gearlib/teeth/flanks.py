"""One gear's outline, from the envelope of the rack's flanks and of its rounded tips."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import shapely
from numpy.typing import NDArray

from gearlib.errors import Floats, GearError
from gearlib.teeth.rack import ADDENDUM, DEDENDUM, PITCH, Path, Points, Rack

SIDES = np.array([-1.0, 1.0])[:, None, None]  # a tooth's flank towards lower and higher s
SAMPLING, THINNING = 2e-4, 7e-4  # together, the outline stays within 0.001 module
RIM = 3.0  # the material behind a ring's roots


def as_rows(points: Points) -> Floats:
    """Complex points as (..., 2) coordinates."""
    return np.stack([points.real, points.imag], axis=-1)


@dataclass(frozen=True, eq=False)
class Flanks:
    """The flanks of teeth centred at `centres` on a path. Arrays are side × tooth × sample."""

    path: Path
    rack: Rack
    centres: Floats

    def contact(self, v: Floats) -> Floats:
        """Where the pitch point is, along the path, when the rack touches at its height v."""
        return self.centres[:, None] + SIDES * (self.rack.half_tooth - v * self.rack.roll)

    def flank(self, v: Floats) -> Points:
        """What the rack's height v generates: the foot of the normal from the pitch point."""
        return self.path.place(self.contact(v), SIDES * v / math.tan(self.rack.angle), v)

    def fillet(self, share: Floats) -> Points:
        """What the rack's rounded corner generates, from the flank (0) down to the root (1)."""
        radius, depth = self.rack.tip_radius, DEDENDUM - self.rack.tip_radius
        lead = depth / math.tan(self.rack.angle) * (1 - share) ** 2
        reach = 1 + radius / np.hypot(lead, depth)
        s = self.centres[:, None] + SIDES * (self._corner + lead)
        return self.path.place(s, -SIDES * lead * reach, -depth * reach)

    def root(self, share: Floats) -> Points:
        """The bottom of the space, from the fillet (0) to the middle of the space (1)."""
        s = self.centres[:, None] + SIDES * (self._corner + share * (PITCH / 2 - self._corner))
        return self.path.place(s, 0, -DEDENDUM)

    def regular_to(self, end: float) -> tuple[Floats, Floats]:
        """How far from 0 towards the height `end` each flank runs before it turns back on itself.

        Also the least curvature of the path on the way.
        """
        v = np.linspace(0, end, 33)
        curvature = self.path.frame(self.contact(v))[2]
        turned = math.sin(self.rack.angle) ** 2 + curvature * v <= 0
        reach = np.full((*turned.shape[:2], 1), end)
        if turned.any():
            first = turned.argmax(axis=-1, keepdims=True)

            def regular(v: Floats) -> NDArray:
                return math.sin(self.rack.angle) ** 2 + self.path.frame(self.contact(v))[2] * v > 0

            found = bisect(regular, v[np.maximum(first - 1, 0)], v[first], 10)
            reach = np.where(first > 0, found, end)
        return reach, curvature.min(axis=-1, keepdims=True)

    def height(self, v: Floats) -> tuple[Floats, Floats]:
        """Arc length and height over the path of the flank's point at v."""
        return self.path.locate(self.flank(v), self.contact(v * 0))

    @cached_property
    def lowest(self) -> Floats:
        """The least v of each flank. Above the rack's form depth, the tooth is undercut."""
        return self.regular_to(-self.rack.form_depth)[0]

    def highest(self, partner_lowest: Floats) -> Floats:
        """The v of each flank's tip: at the addendum, unless a hollow path calls for less.

        A tooth on a hollow path leans over its partner's fillet, so it has to end where the
        partner's flank does.
        """
        limit, curvature = self.regular_to(self.rack.form_depth)
        limit = np.where(curvature < 0, np.minimum(limit, -partner_lowest), limit)
        v = np.minimum(limit, 0.7)
        for _ in range(6):  # The height is v + kv², with k nearly constant.
            k = (self.height(v)[1] - v) / v**2
            v = np.minimum(2 * ADDENDUM / (1 + np.sqrt(np.maximum(1 + 4 * k * ADDENDUM, 0))), limit)
        return v

    def outline(self, top: Floats) -> Points:
        """All teeth in order, up to `top`, still with the loops of undercut and pointed teeth."""
        bottom = -self.rack.form_depth
        (start, end), (low, high) = self.height(top)
        parts = [
            _resolved(lambda share: self.flank(top + share * (bottom - top))),
            _resolved(self.fillet)[..., 1:],
            _resolved(self.root)[..., 1:],
        ]
        rising, falling = np.concatenate(parts, axis=-1)
        tip = _resolved(
            lambda share: self.path.place(
                start + share * (end - start), 0, low + share * (high - low)
            )
        )
        teeth = np.concatenate([rising[:, ::-1], tip[:, 1:-1], falling], axis=-1)
        return np.append(teeth[:, :-1], teeth[-1, -1:][: not self.path.curve.closed])

    @property
    def _corner(self) -> float:
        """From the tooth's middle to the centre of the rack's rounded corner."""
        rack = self.rack
        depth = DEDENDUM - rack.tip_radius
        return (
            rack.half_tooth + depth * math.tan(rack.angle) + rack.tip_radius / math.cos(rack.angle)
        )


def bisect(holds: Callable[[Floats], NDArray], good: Floats, bad: Floats, rounds: int) -> Floats:
    """The last value from `good` towards `bad` for which `holds`."""
    for _ in range(rounds):
        middle = (good + bad) / 2
        inside = holds(middle)
        good, bad = np.where(inside, middle, good), np.where(inside, bad, middle)
    return good


def _resolved(piece: Callable[[Floats], Points]) -> Points:
    """`piece` from 0 to 1, at enough even steps for `SAMPLING`."""
    trial = piece(np.linspace(0, 1, 17))
    chord, bulge = trial[..., 2::2] - trial[..., :-2:2], trial[..., 1::2] - trial[..., :-2:2]
    sagitta = np.abs((bulge * chord.conj()).imag) / (np.abs(chord) + 1e-12)
    count = min(math.ceil(10 * math.sqrt(sagitta.max() / SAMPLING)), 400)
    return piece(np.linspace(0, 1, max(count, 2) + 1))


def body(path: Path, outline: Points) -> shapely.Polygon:
    """The simple polygon of `outline`: a gear, a sector with its hub, or a ring's opening."""
    is_opening = path.ring and path.curve.closed
    clear = np.abs(outline).min()
    if path.ring and not is_opening:
        first, last = np.unwrap(np.angle(outline))[[0, -1]]
        rim = (np.abs(outline).max() + RIM) * np.exp(1j * np.linspace(last, first, 200))
        outline = np.append(outline, rim)
    elif not path.curve.closed:
        outline = np.append(outline, 0)
    polygon = shapely.Polygon(as_rows(outline))
    if not polygon.is_valid:
        # A loop is what a second pass of the cutter removes, so it lies on the side of the air.
        faces = shapely.get_parts(shapely.polygonize([shapely.node(polygon.exterior)]))
        polygon = _largest(shapely.get_parts(shapely.union_all(faces)) if is_opening else faces)
    if not path.curve.closed and not path.ring:
        hub = shapely.Point(0, 0).buffer(min(0.5 * clear, 0.12 * path.curve.radius_range[1]))
        neck = shapely.convex_hull(hub | (polygon & shapely.Point(0, 0).buffer(0.7 * clear)))
        narrow = np.diff(path.curve.span)[0] < math.pi / 2
        polygon = _largest(shapely.get_parts(polygon | (neck if narrow else hub)))
    thinned = shapely.simplify(polygon, THINNING, preserve_topology=False)
    # The quick thinning can pinch a narrow slit shut, which leaves a hole or a second part.
    if not isinstance(thinned.boundary, shapely.LineString) or not thinned.is_valid:
        thinned = shapely.simplify(polygon, THINNING)
    if (is_opening or not path.ring) and not shapely.contains_xy(thinned, 0, 0):
        raise GearError(
            f"the tooth spaces reach the pivot of a gear whose least radius is "
            f"{path.curve.radius_range[0]:.3g} modules; use more teeth, which makes them smaller."
        )
    return thinned


def _largest(polygons: Floats) -> shapely.Polygon:
    return shapely.Polygon(polygons[shapely.area(polygons).argmax()].exterior)
