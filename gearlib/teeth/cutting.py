"""From a pair of pitch curves to a pair of gears."""

import math
import os
from dataclasses import dataclass, field

import numpy as np
import shapely

from gearlib import overlap, placement
from gearlib.errors import Floats, GearError, degrees, finite, instance, positive, whole
from gearlib.pair import GearPair
from gearlib.teeth.checks import Gear, Mesh, partners
from gearlib.teeth.flanks import Flanks
from gearlib.teeth.rack import PITCH, Path, Rack
from gearlib.teeth.report import Report, examine

FEWEST_TEETH, MOST_TEETH = 4, 2000
GRAZE, SHORTEST_TIP, RELIEF_ROUNDS = 1.2e-3, 0.4, 6  # two lengths in modules, and a count
PRESSURE_ANGLES = (10, 32)  # degrees; from 32.1 on, the rack's tooth ends in a point too soon


@dataclass(frozen=True, eq=False)
class ToothedPair:
    """Two gears with teeth. Make one with `cut_teeth`."""

    pair: GearPair
    """The pitch curves, at the gears' true size."""
    module: float
    """The spacing of the teeth along the pitch curves, over π."""
    teeth: int
    """The driver's number of teeth."""
    mate_teeth: int
    """The mate's number of teeth."""
    report: Report = field(repr=False)
    """Whether the pair will run, and what is wrong with it."""
    own_outlines: tuple[Floats, Floats] = field(repr=False)
    """Both outlines, each in its own frame: pivot at the origin, and the shaft's angle 0."""

    def outlines(self, theta: float | None = None) -> tuple[Floats, Floats]:
        """Two (n, 2) polygons, in mesh with the driver at `theta` (by default, its start).

        A closed ring's is its toothed inner edge. The last point does not repeat the first.
        """
        angle = self.pair.driver.span[0] if theta is None else finite("theta", theta)
        return placement.in_mesh(self.pair, angle, *self.own_outlines)

    def save(
        self,
        path: str | os.PathLike[str],
        kerf: float = 0,
        bore: float | tuple[float, float] | None = None,
        thickness: float | None = None,
        hub: str | tuple[str, str] = "round",
        hub_angle: float | tuple[float, float] = 0,
        engrave: np.typing.ArrayLike | None = None,
        protractor: bool = False,
    ) -> None:
        """Write both gears and a base plate, in millimetres. Red lines cut, and blue ones engrave.

        To assemble them, turn each gear so that the F cut through it reads the right way round,
        and put the driver's one marked tooth between the mate's two.

        Parameters
        ----------
        path : str or path
            Ends in .dxf, .svg, .stl or .csv. A file is replaced only by a complete new one.
        kerf : float
            The width that the cutter removes: outlines grow by half of it, and holes shrink.
        bore : float or (float, float), optional
            The shafts' diameter, or the driver's and the mate's. For a ring or a rack, the
            second is that of its guide pins. By default it suits the gears' size.
        thickness : float, optional
            The height of an STL's parts: 3 modules by default.
        hub : str or (str, str)
            "round", "d" (one flat), "key" (a keyway), or "hex" (`bore` across the flats).
        hub_angle : float or (float, float)
            Where the flat or keyway faces, anticlockwise from the gear's timing mark.
        engrave : (n, 2) array_like, optional
            An outline to engrave on the driver, in its own frame and at its final size.
        protractor : bool
            Whether to add a graduated disc for each shaft of an external pair, and a pointer.

        Examples
        --------
        >>> from gearlib import PitchCurve, mesh
        >>> gears = cut_teeth(mesh(PitchCurve.from_function(lambda theta: 1), lobes=2), 20, 2)
        >>> gears.save("pair.dxf", kerf=0.15, bore=(5, 8), hub=("d", "key"))  # doctest: +SKIP
        """
        from gearlib.making.export import save

        hubs = {"hub": hub, "hub_angle": hub_angle}
        save(self, path, kerf, bore, thickness, **hubs, engrave=engrave, protractor=protractor)


def cut_teeth(
    pair: GearPair,
    teeth: int,
    module: float | None = None,
    pressure_angle: float = math.radians(20),
    backlash: float = 0,
) -> ToothedPair:
    """Give the driver `teeth` teeth, and the mate those that mesh with them.

    With `module` the pair is scaled to fit; otherwise the module follows from its size.
    `backlash` is a length along the pitch curve, at the final size, that the two gears share.
    Look at the result's `report` before making it.

    >>> from gearlib import PitchCurve, mesh
    >>> circles = mesh(PitchCurve.from_function(lambda theta: 1), lobes=2)
    >>> gears = cut_teeth(circles, 20, module=2)
    >>> gears.mate_teeth, round(gears.pair.center_distance), round(gears.report.contact_ratio, 3)
    (40, 60, 1.635)
    """
    instance("pair", pair, GearPair, "make one with mesh, or with to_pair() from centrodes")
    count = whole("teeth", teeth, FEWEST_TEETH, MOST_TEETH)
    own_module = pair.driver.length / (PITCH * count)
    size = own_module if module is None else positive("module", module)
    rack = _rack(pressure_angle, backlash, size)
    _check_pitch_curves(pair)
    mate_count = _mate_teeth(pair, count)

    unit = pair.scaled(1 / own_module)
    cut = _cut(unit, rack, count, mate_count)
    driver_shape, mate_shape = (
        size * shapely.get_coordinates(gear.polygon)[:-1] for gear in (cut.driver, cut.mate)
    )
    return ToothedPair(
        pair if module is None else unit.scaled(size),
        size,
        count,
        mate_count,
        examine(cut, size),
        (driver_shape, placement.mate_frame(pair, mate_shape)),
    )


def nearest_counts(pair: GearPair, teeth: float) -> list[int]:
    """The driver's counts, nearest to `teeth` first, that give the mate whole teeth too."""
    counts = np.arange(FEWEST_TEETH, MOST_TEETH + 1)
    mate = counts * (pair.driven.length / pair.driver.length)
    fits = np.abs(mate - mate.round().clip(FEWEST_TEETH, MOST_TEETH)) < 1e-6
    return sorted(counts[fits].tolist(), key=lambda count: abs(count - teeth))


def _cut(pair: GearPair, rack: Rack, teeth: int, mate_teeth: int) -> Mesh:
    """Cut both gears, then shorten the tips that still graze the other gear."""
    both = (
        Flanks(Path(pair.driver), rack, PITCH * (np.arange(teeth, dtype=float) + 0.5)),
        Flanks(Path(pair.driven, pair.internal), rack, PITCH * np.arange(mate_teeth, dtype=float)),
    )
    side, tooth = partners(teeth, mate_teeth)
    before_and_after = np.arange(mate_teeth) - side
    facing = before_and_after % teeth if pair.closed else before_and_after.clip(0, teeth - 1)
    tops = [
        both[0].highest(both[1].lowest[side, tooth]),
        both[1].highest(both[0].lowest[side, facing]),
    ]
    cut = Mesh(pair, *map(Gear, both, tops))
    for boldness in range(1, RELIEF_ROUNDS + 1):
        driver, mate = (
            _relieved(gear, strikes.depth, cut.period, boldness)
            for gear, strikes in zip((cut.driver, cut.mate), cut.collisions, strict=True)
        )
        if driver is cut.driver and mate is cut.mate:
            break
        cut = Mesh(pair, driver, mate)
    return cut


def _relieved(gear: Gear, depths: Floats, period: int, boldness: int) -> Gear:
    top = gear.top
    depth = depths[: top.size].reshape(top.shape)
    if gear.flanks.path.curve.closed:  # Only one period was followed, and it stands for all.
        repeat = math.gcd(period, top.shape[1])
        worst = depth.reshape(2, -1, repeat, 1).max(axis=1)
        depth = np.tile(worst, (1, top.shape[1] // repeat, 1))
    grazing = (depth > GRAZE) & (top > SHORTEST_TIP)
    shorter = np.maximum(top - (depth + 0.04) * boldness, SHORTEST_TIP)
    return Gear(gear.flanks, np.where(grazing, shorter, top)) if grazing.any() else gear


def _mate_teeth(pair: GearPair, teeth: int) -> int:
    exact, counts = teeth * pair.driven.length / pair.driver.length, nearest_counts(pair, teeth)
    if counts and counts[0] == teeth:
        return round(exact) + (not pair.closed)
    way_out = (
        " or ".join(map(str, sorted(counts[:2]))) if counts else "mesh(lobes=) to size the mate"
    )
    raise GearError(
        f"teeth={teeth} gives the mate {exact:.6g} teeth, which is not a whole number from "
        f"{FEWEST_TEETH} to {MOST_TEETH}; use {way_out}."
    )


def _rack(pressure_angle: float, backlash: float, module: float) -> Rack:
    angle, play = finite("pressure_angle", pressure_angle), finite("backlash", backlash)
    least, most = PRESSURE_ANGLES
    if not least - 1e-9 <= math.degrees(angle) <= most + 1e-9:
        raise GearError(
            f"pressure_angle={angle:.6g} is {degrees(angle)}, at which a rack cannot cut working "
            f"teeth of full depth; use {least}° to {most}°, as in math.radians(20)."
        )
    if not 0 <= play <= module:
        raise GearError(
            f"backlash={play:g} would leave no room or no tooth; use from 0 up to the module, "
            f"{module:.6g} (a tenth of that is usual)."
        )
    return Rack(angle, play / module)


def _check_pitch_curves(pair: GearPair) -> None:
    if pair.driver.corners:
        place, turn = pair.driver.corners[0], pair.driver.corner_turns[0]
        way_out = "round it with round_cusps" if turn < 0 and pair.driver.closed else "smooth it"
        raise GearError(
            f"the driver has a corner at {degrees(place)}, where its tangent jumps by "
            f"{degrees(abs(turn))}, and a rack cannot roll over it; {way_out} and mesh it again."
        )
    if pair.driver.closed and not pair.closed:
        raise GearError(
            f"the mate turns {degrees(pair.sweep)} for each turn of the driver and does not close; "
            "use mesh(lobes=), or give the driver a span= to make two sectors."
        )
    widest = max(np.diff(pair.driver.span)[0], pair.sweep)
    if not pair.closed and widest >= math.tau:
        raise GearError(
            f"an open pitch curve covers {degrees(widest)} and winds over itself; "
            "keep the span and the sweep below a turn."
        )
    theta, depth = overlap.deepest(pair)
    if depth:
        way_out = "give the ring more lobes" if pair.internal else "make the lobes shallower"
        raise GearError(
            f"the pitch curves cut into each other, by {depth:.3g} with the driver at "
            f"{degrees(theta)}; {way_out}, or shorten an open arc."
        )
