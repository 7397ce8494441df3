"""Pictures: scenes, explorers that show them, still figures, and captioned output for the book."""

from importlib import import_module
from typing import Any

from gearlib.view.explorers.controls import Choice, Points, Slider
from gearlib.view.explorers.explorer import Explorer, explorer
from gearlib.view.scene.centrodes import centrodes_scene
from gearlib.view.scene.marks import angle_mark, arrow, box, circle, dot, segment
from gearlib.view.scene.model import COLORS, Body, Label, Lens, Line, Plot, Reading, Scene, Shape
from gearlib.view.scene.pairs import motion_plot, pair_scene, ratio_plot, steps
from gearlib.view.scene.teeth import toothed_scene
from gearlib.view.scene.ticks import pi_text

# These need Matplotlib, which a browser's worker does without, so they load at their first use.
_LATE = {
    "figures.drawing": (
        "draw_curve draw_pair draw_plot draw_scene flow_chart pi_axis stills subplots"
    ),
    "page.output": "figure picture table",
    "page.verdicts": "consequences errata near_distances printed_array verdicts",
}
_HOMES = {name: module for module, names in _LATE.items() for name in names.split()}

__all__ = [
    "COLORS", "Body", "Choice", "Explorer", "Label", "Lens", "Line", "Plot", "Points", "Reading",
    "Scene", "Shape", "Slider", "angle_mark", "arrow", "box", "centrodes_scene", "circle", "dot",
    "explorer", "motion_plot", "pair_scene", "pi_text", "ratio_plot", "segment", "steps",
    "toothed_scene", *_HOMES,
]  # fmt: skip


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return __all__
