"""The scene of a toothed pair."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from gearlib import placement
from gearlib.rack_pair import RackPair
from gearlib.teeth import Problem, ToothedPair
from gearlib.teeth.flanks import RIM
from gearlib.view.scene.model import Lens, Role, Scene, Shape, joined
from gearlib.view.scene.pairs import pair_scene, steps

LENS = 4.5  # the radius of the magnified view, in modules


def toothed_scene(
    toothed: ToothedPair,
    numbers: Mapping[str, Any] | None = None,
    theta: ArrayLike | None = None,
    plain: bool = False,
) -> Scene:
    """The gears rolling, with the mesh magnified, the report's numbers and its problems marked.

    Parameters
    ----------
    toothed
        From `cut_teeth`.
    numbers
        Texts by name, shown after the report's.
    theta
        The driver's angle at each step; by default `steps(toothed.pair, 192)`.
    plain
        Show just the gears and your `numbers`, and no problem that would let them run.

    Returns
    -------
    Scene
        Its bodies are the mate and the driver.

    Examples
    --------
    >>> import gearlib as gl
    >>> circles = gl.mesh(gl.PitchCurve.from_function(lambda theta: 20), lobes=2)
    >>> toothed_scene(gl.cut_teeth(circles, 20)).numbers["teeth"]
    '20 and 40'
    """
    pair, report = toothed.pair, toothed.report
    low, high = np.degrees(report.force_angles)
    key_numbers = {
        "teeth": f"{toothed.teeth} and {toothed.mate_teeth}",
        "module": f"{toothed.module:.4g}",
        "contact ratio": f"{report.contact_ratio:.3f}",
        "force angle": f"{low:.0f}° to {high:.0f}°".replace("-", "−"),
        "will run": "yes" if report.sound else "no",
    }
    problems = [problem for problem in report.problems if problem.fatal or not plain]
    note = " ".join(problem.text[0].upper() + problem.text[1:] for problem in problems)
    scene = pair_scene(
        pair,
        key_numbers | dict(numbers or {}),
        () if plain else None,
        note=note,
        theta=steps(pair, 192) if theta is None else theta,
    )
    driver, mate = toothed.own_outlines
    if pair.internal and pair.closed:
        rim = np.hypot(*mate.T).max() + RIM * toothed.module
        mate = joined(mate, placement.polar(rim, np.linspace(0, 2 * np.pi, 121)))
    roles: tuple[Role, Role] = ("mate", "driver")
    pitch_curves = placement.pitch_outlines(pair, 3e-4)[::-1]
    bodies, is_rack = [], isinstance(pair, RackPair)
    for body, role, outline, pitch in zip(
        scene.bodies, roles, (mate, driver), pitch_curves, strict=False
    ):
        shapes = [
            Shape(outline, role, "solid", thin=True, label="" if plain else role),
            *([] if plain else [Shape(pitch, "guide", dashed=True, thin=True)]),
            *([] if role == "mate" and is_rack else [Shape((0, 0), role, "dots", thick=True)]),
            *(_marked(problem) for problem in problems if problem.gear == role),
        ]
        bodies.append(replace(body, shapes=shapes))
    pitch_point = scene.bodies[2].position
    scene = scene.but(bodies=bodies, description="Two toothed gears in mesh")
    if plain:
        return scene.but(numbers=numbers or {})
    return scene.but(lens=Lens(pitch_point, LENS * toothed.module))


def _marked(problem: Problem) -> Shape:
    if problem.fatal:
        return Shape(problem.places, "problem", "dots", label="fault")
    return Shape(problem.places, "accent", "dots", thin=True, label="weak tooth")
