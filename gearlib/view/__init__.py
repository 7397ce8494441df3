"""Pictures: explorers with sliders, Matplotlib figures, and captioned output for the book."""

from gearlib.view.centrodes import centrodes_scene
from gearlib.view.explorer import Choice, Explorer, Slider, explorer
from gearlib.view.figures import (
    draw_curve,
    draw_pair,
    draw_plot,
    draw_scene,
    flow_chart,
    pi_axis,
    subplots,
)
from gearlib.view.page import figure, table
from gearlib.view.pairs import motion_plot, pair_scene, ratio_plot
from gearlib.view.scene import COLORS, Body, Line, Plot, Scene, Shape
from gearlib.view.teeth import toothed_scene
from gearlib.view.ticks import pi_text
from gearlib.view.verdicts import errata, printed_array, verdicts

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
    "draw_curve",
    "draw_pair",
    "draw_plot",
    "draw_scene",
    "errata",
    "explorer",
    "figure",
    "flow_chart",
    "motion_plot",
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
