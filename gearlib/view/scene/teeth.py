"""The scene of a toothed pair."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from gearlib import placement
from gearlib.teeth import ToothedPair
from gearlib.teeth.flanks import RIM
from gearlib.view.scene.model import Role, Scene, Shape, joined
from gearlib.view.scene.pairs import pair_scene


def toothed_scene(toothed: ToothedPair, numbers: Mapping[str, str] | None = None) -> Scene:
    """The gears rolling, with the report's numbers, and its problems marked on the teeth."""
    pair, report = toothed.pair, toothed.report
    low, high = np.degrees(report.force_angles)
    key_numbers = {
        "teeth": f"{toothed.teeth} and {toothed.mate_teeth}",
        "module": f"{toothed.module:.4g}",
        "contact ratio": f"{report.contact_ratio:.3f}",
        "force against motion": f"{low:.0f}° to {high:.0f}°".replace("-", "−"),
        "will run": "yes" if report.sound else "no",
    }
    note = " ".join(problem.text[0].upper() + problem.text[1:] for problem in report.problems)
    scene = pair_scene(pair, key_numbers | dict(numbers or {}), note=note)
    driver, mate = toothed.own_outlines
    if pair.internal and pair.closed:
        rim = np.hypot(*mate.T).max() + RIM * toothed.module
        mate = joined(mate, placement.polar(rim, np.linspace(0, 2 * np.pi, 121)))
    roles: tuple[Role, Role] = ("mate", "driver")
    pitch_curves = placement.pitch_outlines(pair, 1e-3)[::-1]
    bodies = []
    for body, role, outline, pitch in zip(
        scene.bodies, roles, (mate, driver), pitch_curves, strict=False
    ):
        shapes = [
            Shape(outline, role, "area", thin=True, label=role),
            Shape(pitch, role, dashed=role == "mate", thin=True),
            Shape((0, 0), role, "dots"),
        ]
        for problem in (problem for problem in report.problems if problem.gear == role):
            if problem.fatal:
                shapes.append(Shape(problem.places, "problem", "dots", label="fault"))
            else:
                shapes.append(
                    Shape(problem.places, "accent", "dots", thin=True, label="weak tooth")
                )
        bodies.append(replace(body, shapes=shapes))
    return replace(scene, bodies=bodies, description="Two toothed gears in mesh")
