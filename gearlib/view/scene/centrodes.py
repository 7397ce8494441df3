"""The scene of two centrodes, with their branches drawn apart and their asymptotes."""

import math
from collections.abc import Mapping, Sequence

import numpy as np

from gearlib import placement
from gearlib.centrodes import Centrodes
from gearlib.errors import Floats
from gearlib.view.scene.model import Body, Line, Plot, Role, Scene, Shape, joined

MOST_PERIODS = 12


def centrodes_scene(
    centrodes: Centrodes, numbers: Mapping[str, str] | None = None, plots: Sequence[Plot] = ()
) -> Scene:
    """The centrodes rolling, anticlockwise as Bär counts, with `plots` before the ratio's."""
    distance, (start, end) = centrodes.center_distance, centrodes.span
    periods = [min(turns.denominator, MOST_PERIODS) if turns else 1 for turns in centrodes._turns]
    if centrodes._steady:
        periods = [
            math.ceil(1 / max(abs(float(turns or 1)), 1 / MOST_PERIODS))
            for turns in centrodes._turns
        ]
    one = np.union1d(
        centrodes._grid[:: 1 + centrodes._grid.size // 200], np.linspace(start, end, 97)
    )
    one = np.interp(np.linspace(0, one.size - 1, 241), np.arange(one.size), one)
    clock = _repeated(centrodes, one[:: min(2 * periods[0], 10)], periods[0])
    pole = centrodes.radii(clock)[0]
    far = bool(centrodes.infinite_at) or np.abs(pole).max() > 12 * distance
    reach = float(max(3 * distance, 1.3 * np.abs(np.subtract(pole, distance / 2)).min()))
    roles: tuple[Role, Role] = ("driver", "mate")
    bodies = [
        Body(
            _shapes(centrodes, k, role, one, periods[k], far, reach),
            centrodes.angles(clock)[k],
            (k * distance, 0),
        )
        for k, role in enumerate(roles)
    ]
    pole_dot = Shape((0, 0), "ink", "dots", label="pole")
    bodies.append(Body([pole_dot], position=placement.polar(pole.clip(-40 * reach, 40 * reach), 0)))
    t = _repeated(centrodes, one, periods[0])
    ratio = centrodes.ratio(t).clip(-1e3, 1e3)
    ratio[1:][np.abs(np.diff(np.arctan(ratio))) > 2] = np.nan  # It passes through infinity there.
    low, high = max(min(np.nanmin(ratio), 0), -8), min(max(np.nanmax(ratio), 1), 8)
    lines = [Line(t[[0, -1]], [1, 1], "guide", dashed=True), Line(t, ratio, "mate")]
    limits = (low - (high - low) / 15, high + (high - low) / 15)
    marker = (clock, centrodes.ratio(clock).clip(-1e3, 1e3))
    return Scene(
        bodies,
        [*plots, Plot("t", "ratio ω", lines, marker, limits)],
        numbers or {},
        clock,
        cyclic=centrodes.repeats,
        window=(distance / 2 - 1.38 * reach, distance / 2 + 1.38 * reach, -reach, reach)
        if far
        else None,
        description="Two centrodes rolling on each other",
    )


def _repeated(centrodes: Centrodes, t: Floats, periods: int) -> Floats:
    start, end = centrodes.span
    return np.append(
        t[t < end] + (end - start) * np.arange(periods)[:, None], start + periods * (end - start)
    )


def _shapes(
    centrodes: Centrodes, k: int, role: Role, one: Floats, periods: int, far: bool, reach: float
) -> list[Shape]:
    poles = np.array(centrodes.infinite_at)
    beside = (poles[:, None] + np.outer([-1, 1], np.geomspace(1e-3, 0.1, 12)).ravel()).ravel()
    inside = beside[(beside > one[0]) & (beside < one[-1])]
    t = _repeated(centrodes, np.union1d(one, np.append(inside, poles)), periods)
    radius = centrodes.radii(t)[k]
    radius = np.where(np.abs(radius) < 30 * reach, radius, np.nan)
    points = placement.polar(radius, -centrodes.angles(t)[k])
    filled = centrodes.repeats and not far
    shapes = [
        Shape(points, role, "area" if filled else "line", k == 1, label=f"centrode {k + 1}"),
        Shape((0, 0), role, "dots"),
    ]
    t = _repeated(centrodes, poles, periods)[:-1]
    speeds, rates = centrodes._speeds(t), centrodes._speeds(t, 2)
    crossing = np.abs(rates[1] - rates[0]) > 1e-5  # A parabola only touches infinity, and has none.
    offsets = (
        -centrodes.center_distance * speeds.prod(axis=0)[crossing] / (rates[1] - rates[0])[crossing]
    )
    lines = [
        placement.rotated(np.array([[-4 * reach, offset], [4 * reach, offset]]), -angle)
        for offset, angle in zip(offsets, centrodes.angles(t[crossing])[k], strict=True)
    ]
    return (
        shapes + [Shape(joined(*lines), role, thin=True, label=f"asymptotes {k + 1}")]
        if lines
        else shapes
    )
