"""What a designer needs to know about a toothed pair."""

import math
from dataclasses import asdict, dataclass
from typing import Any

import numpy as np

from gearlib import panels, placement
from gearlib.errors import degrees
from gearlib.teeth.checks import Gear, Mesh
from gearlib.teeth.flanks import as_rows

JAM_ANGLE = math.radians(75)  # friction of 0.27 locks the mate from here on
COLLISION = 3e-3  # modules: less than this is the polygons' own error
POINTED = 0.1  # modules of tip width


@dataclass(frozen=True)
class Problem:
    """One fault, with its places in the own frame of the "driver" or the "mate"."""

    text: str
    gear: str
    places: tuple[tuple[float, float], ...]
    fatal: bool


@dataclass(frozen=True)
class Report:
    """Whether a toothed pair will run. Teeth are numbered from 1, from each gear's start."""

    contact_ratio: float
    """The lowest, over the cycle and both directions. Below 1, contact is lost."""
    force_angles: tuple[float, float]
    """The range, over both directions, of the angle between tooth force and motion."""
    undercut: tuple[tuple[int, ...], tuple[int, ...]]
    """The numbers of the undercut teeth of driver and mate."""
    pointed: tuple[tuple[int, ...], tuple[int, ...]]
    """Likewise, the teeth whose tips are under a tenth of a module wide."""
    interference: float
    """The deepest overlap of the two outlines over the cycle, as a length."""
    transmission_error: float
    """The greatest error of the mate's angle that the outlines cause, in radians."""
    problems: tuple[Problem, ...]

    @property
    def sound(self) -> bool:
        """Whether the pair neither jams, collides nor loses contact."""
        return not any(problem.fatal for problem in self.problems)

    def as_dict(self) -> dict[str, Any]:
        """The report, ready for JSON."""
        return {"sound": self.sound, **asdict(self)}

    def __str__(self) -> str:
        low, high = np.degrees(self.force_angles)
        return "\n".join(
            [
                "The pair will run." if self.sound else "The pair will NOT run.",
                f"lowest contact ratio  {self.contact_ratio:.3f}",
                f"force against motion  {low:.1f}° to {high:.1f}°",
                f"deepest overlap       {self.interference:.2g}",
                f"transmission error    {math.degrees(self.transmission_error):.2g}°",
                *(f"{'fault' if p.fatal else 'note'}: {p.text}" for p in self.problems),
            ]
        )


def examine(mesh: Mesh, module: float) -> Report:
    """Measure `mesh`, and give the results for gears of `module`."""
    pair, path, problems = mesh.pair, mesh.driver.flanks.path, []

    def record(text: str, points: Any, gear: str = "driver", fatal: bool = True) -> None:
        rows = module * as_rows(np.atleast_1d(points))
        rows = placement.mate_frame(pair, rows) if gear == "mate" else rows
        problems.append(Problem(text, gear, tuple(map(tuple, rows.tolist())), fatal))

    contact_ratio, s = mesh.contact_ratio()
    if contact_ratio < 1:
        where = degrees(round(float(pair.driver._angle_at(np.array(s))), 2))
        text = f"contact is lost near {where} (ratio {contact_ratio:.2f}); use more teeth."
        record(text, path.frame(np.array(s))[0])
    radius = pair.driver._radius
    slopes = panels.extremes(
        panels.fit(lambda t: np.arctan(radius(t, 1) / radius(t)) + 2, radius.x)
    )
    theta, lean = max(
        ((place, abs(value - 2)) for place, value in slopes), key=lambda item: item[1]
    )
    pressure = mesh.driver.flanks.rack.angle
    if pressure + lean > JAM_ANGLE:
        text = (
            f"at {degrees(round(theta, 2))} the force is {math.degrees(pressure + lean):.0f}° "
            "from the motion, so the pair can jam; let the radius change more gently."
        )
        record(text, radius(theta) * np.exp(1j * theta))
    gears = {"driver": mesh.driver, "mate": mesh.mate}
    name, strikes = max(zip(gears, mesh.collisions, strict=True), key=lambda g: g[1].depth.max())
    depth, theta = float(strikes.depth.max()), strikes.theta[strikes.depth.argmax()]
    if depth > COLLISION:
        text = (
            f"the gears collide by {depth:.2g} modules with the driver at "
            f"{degrees(round(theta, 2))}; use more teeth{', or a larger ring' * pair.internal}."
        )
        record(text, gears[name].probes[strikes.depth > max(COLLISION, depth / 2)], name)
    weak: dict[str, list[tuple[int, ...]]] = {"undercut": [], "pointed": []}
    for name, gear in gears.items():
        for fault, found, height in zip(weak, _weak_teeth(gear), (-0.9, 0.8), strict=True):
            numbers = tuple((np.flatnonzero(found) + 1).tolist())
            weak[fault].append(numbers)
            if numbers:
                points = gear.flanks.path.place(gear.flanks.centres[found], 0, height)
                record(f"{fault} teeth of the {name}: {_runs(numbers)}.", points, name, fatal=False)
    undercut, pointed = ((driver, mate) for driver, mate in weak.values())
    angles = (pressure - lean, pressure + lean)
    error = mesh.transmission_error()
    return Report(contact_ratio, angles, undercut, pointed, depth * module, error, tuple(problems))


def _weak_teeth(gear: Gear) -> tuple[Any, Any]:
    flanks = gear.flanks
    undercut = (flanks.lowest > -flanks.rack.form_depth).any(axis=(0, 2))
    first, second = flanks.flank(gear.top)[..., 0]
    return undercut, ((second - first) / flanks.path.frame(flanks.centres)[1]).real < POINTED


def _runs(numbers: tuple[int, ...]) -> str:
    """1, 2, 3, 7 as "1–3, 7"."""
    runs = np.split(np.array(numbers), np.flatnonzero(np.diff(numbers) > 1) + 1)
    return ", ".join(f"{run[0]}–{run[-1]}" if run.size > 1 else str(run[0]) for run in runs)
