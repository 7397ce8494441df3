"""The method, in order: roll the rack on both gears, make room at steps, shorten what grazes."""

import math
from dataclasses import replace

import numpy as np

from gearlib.errors import Floats
from gearlib.placement import Pair
from gearlib.teeth import steps
from gearlib.teeth.gear import Gear
from gearlib.teeth.mesh import Mesh, partners
from gearlib.teeth.path import paths
from gearlib.teeth.rack import Rack
from gearlib.teeth.spacing import spacing

GRAZE = 1.2  # tolerances: a tip that gets deeper into the other gear is shortened,
RELIEF = 0.04  # by its depth and so many modules, times the number of the round,
SHORTEST_TIP = 0.4  # but not below this share of its height
RELIEF_ROUNDS = 6


def generate(pair: Pair, rack: Rack, teeth: int, mate_teeth: int, tolerance: float) -> Mesh:
    """Both gears of a `pair` that is scaled to a module of 1."""
    gears = rolled(pair, rack, teeth, mate_teeth, tolerance)
    mesh = Mesh(pair, *(steps.cleared(pair, gears) if pair.driver.steps else gears))
    for boldness in range(1, RELIEF_ROUNDS + 1):
        relieved = tuple(
            _relieved(gear, strikes.depth, mesh.period, boldness)
            for gear, strikes in zip(mesh.gears, mesh.collisions, strict=True)
        )
        if relieved == mesh.gears:
            break
        mesh = Mesh(pair, *relieved)
    return mesh


def rolled(
    pair: Pair, rack: Rack, teeth: int, mate_teeth: int, tolerance: float
) -> tuple[Gear, Gear]:
    """The two gears as the rack leaves them."""
    layout, (driver_path, mate_path) = spacing(pair, teeth), paths(pair)
    driver = layout.flanks(driver_path, rack, np.arange(teeth) + 0.5)
    mate = layout.flanks(mate_path, replace(rack, shift=-rack.shift), np.arange(mate_teeth))

    side, facing = partners(mate_teeth, teeth, of_driver=False)
    if not pair.driver.closed:  # The mate's outermost flanks meet nothing: take the nearest.
        facing[0, 0], facing[1, -1] = 0, teeth - 1
    return (
        Gear(driver, driver.highest(mate.lowest[partners(teeth, mate_teeth)]), tolerance),
        Gear(mate, mate.highest(driver.lowest[side, facing]), tolerance),
    )


def _relieved(gear: Gear, probe_depths: Floats, period: int, boldness: int) -> Gear:
    """`gear` with its grazing tips shortened, or `gear` itself if it has none."""
    top, shortest = gear.top, SHORTEST_TIP * gear.flanks.rack.tip
    depth = probe_depths[: top.size].reshape(top.shape)
    if gear.path.closed:  # Only one period was followed, and it stands for all.
        alike = np.arange(gear.flanks.count) % math.gcd(period, gear.flanks.count)
        worst = np.zeros_like(depth)
        np.maximum.at(worst.swapaxes(0, 1), alike, depth.swapaxes(0, 1))
        depth = worst[:, alike]
    grazing = (depth > GRAZE * gear.tolerance) & (top > shortest)
    shorter = np.maximum(top - (depth + RELIEF) * boldness, shortest)
    return replace(gear, top=np.where(grazing, shorter, top)) if grazing.any() else gear
