"""The flat parts to cut: both gears with bores and timing marks, and a base plate."""

import numpy as np
import shapely
from shapely import Point, Polygon, affinity

from gearlib import placement
from gearlib.errors import Floats, GearError, finite, positive
from gearlib.teeth import ToothedPair
from gearlib.teeth.flanks import RIM, as_rows
from gearlib.teeth.rack import PITCH, Path

ORIGIN = np.zeros(2)


def parts(toothed: ToothedPair, kerf: float = 0, bore: float | None = None) -> dict[str, Polygon]:
    """The path of the cutter for each part, with a gear's pivot at the origin."""
    pair, module = toothed.pair, toothed.module
    width = finite("kerf", kerf)
    if not 0 <= width <= module / 2:
        raise GearError(
            f"kerf={width:g} is negative or would fill the tooth spaces; use from 0 to half the "
            f"module, {module / 2:.4g}, or larger teeth."
        )
    driver, mate = map(Polygon, toothed.own_outlines)
    shafts = [driver] if pair.internal else [driver, mate]
    diameter = _bore(bore, shafts, toothed, width)
    shaft, pins = [(ORIGIN, diameter)], [ORIGIN, placement.mate_pivot(pair)]
    if pair.internal and pair.closed:
        # A ring has no hub. Three pins round its rim hold it on its centre.
        rim = np.hypot(*toothed.own_outlines[1].T).max() + RIM * module
        mate = _disc(ORIGIN, 2 * rim, 256) - mate
        pins += list(pins[1] + placement.polar(rim + diameter / 2, np.radians([0, 120, 240])))
    plate = shapely.MultiPoint(pins).convex_hull.buffer(
        max(2 * diameter, 0.2 * pair.center_distance)
    )
    # At the start, the driver's one marked tooth stands between the mate's two.
    marks = (
        _marks(toothed, driver, Path(pair.driver), [0.5], diameter, width),
        _marks(toothed, mate, Path(pair.driven, pair.internal), [0, 1], diameter, width),
    )
    blanks = {
        "driver": (driver, shaft + marks[0]),
        "mate": (mate, shaft * (not pair.internal) + marks[1]),
        "plate": (plate, [(pin, diameter) for pin in pins]),
    }
    return {name: _with_kerf(*blank, width, module) for name, blank in blanks.items()}


def laid_out(cut: dict[str, Polygon], gap: float) -> dict[str, Polygon]:
    """The parts in a row, `gap` from each other and from both axes."""
    placed, x = {}, gap
    for name, part in cut.items():
        left, bottom, right, _ = part.bounds
        placed[name] = affinity.translate(part, x - left, gap - bottom)
        x += right - left + gap
    return placed


def _bore(bore: float | None, gears: list[Polygon], toothed: ToothedPair, kerf: float) -> float:
    room = min(2 * gear.exterior.distance(Point(0, 0)) for gear in gears)
    room = 0.85 * min(room, toothed.pair.center_distance)
    if bore is None:
        return float(f"{min(3 * toothed.module, 0.5 * room):.1g}")
    diameter = positive("bore", bore)
    if not kerf < diameter <= room:
        raise GearError(
            f"bore={diameter:g} is not wider than the kerf, or leaves no hub round it; "
            f"use one above {kerf:g} and up to {room:.3g}, or a larger module."
        )
    return diameter


def _marks(
    toothed: ToothedPair, gear: Polygon, path: Path, teeth: list[float], bore: float, kerf: float
) -> list[tuple[Floats, float]]:
    """A small hole under each of `teeth`, or in the tooth itself where the gear is too small."""
    module, holes = toothed.module, []
    size = max(0.6 * module, 1.5 * kerf)
    for tooth in teeth:
        places = as_rows(
            path.place(np.array(tooth * PITCH * module), 0, module * np.array([-2.2, 0]))
        )
        if path.curve is toothed.pair.driven:
            places = placement.mate_frame(toothed.pair, places)
        fitting = [
            place
            for place in places
            if gear.contains(_disc(place, 1.5 * size)) and np.hypot(*place) > bore / 2 + size
        ]
        holes += [(place, size) for place in fitting[:1]]
    return holes


def _disc(centre: Floats, diameter: float, quarter_steps: int = 32) -> Polygon:
    return Point(centre).buffer(diameter / 2, quad_segs=quarter_steps)


def _with_kerf(
    blank: Polygon, holes: list[tuple[Floats, float]], kerf: float, module: float
) -> Polygon:
    grown = blank.buffer(kerf / 2).simplify(1e-4 * module) if kerf else blank
    drilled = grown - shapely.union_all([_disc(centre, size - kerf) for centre, size in holes])
    return shapely.orient_polygons(max(shapely.get_parts(drilled), key=lambda part: part.area))
