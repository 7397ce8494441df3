"""Pictures: explorers with sliders, Matplotlib figures, and captioned output for the book."""

from gearlib.view.explorers.explorer import Choice, Explorer, Slider, explorer
from gearlib.view.figures.drawing import (
    draw_curve,
    draw_pair,
    draw_plot,
    draw_scene,
    flow_chart,
    pi_axis,
    subplots,
)
from gearlib.view.page.output import figure, table
from gearlib.view.page.verdicts import consequences, errata, near_distances, printed_array, verdicts
from gearlib.view.scene.centrodes import centrodes_scene
from gearlib.view.scene.model import COLORS, Body, Line, Plot, Scene, Shape
from gearlib.view.scene.pairs import motion_plot, pair_scene, ratio_plot
from gearlib.view.scene.teeth import toothed_scene
from gearlib.view.scene.ticks import pi_text

__all__ = [
    "COLORS",
    "Body",
    "Choice",
    "Explorer",
    "Line",
    "Plot",
    "Scene",
    "Shape",
    "Slider",
    "centrodes_scene",
    "consequences",
    "draw_curve",
    "draw_pair",
    "draw_plot",
    "draw_scene",
    "errata",
    "explorer",
    "figure",
    "flow_chart",
    "motion_plot",
    "near_distances",
    "pair_scene",
    "pi_axis",
    "pi_text",
    "printed_array",
    "ratio_plot",
    "subplots",
    "table",
    "toothed_scene",
    "verdicts",
]
