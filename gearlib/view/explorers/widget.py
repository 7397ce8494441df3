"""An explorer in a kernel: ipywidgets for the controls, under the player."""

import math
from typing import Any

import anywidget
import ipywidgets as widgets
import traitlets

from gearlib.view.explorers import assets
from gearlib.view.explorers.controls import Choice, Slider
from gearlib.view.explorers.frames import FrameSource


class Player(anywidget.AnyWidget):
    """The page rolls `frame` by itself, and sends back in `values` what the reader drags."""

    _esm = assets.script("kernel")
    _css = assets.style()
    spec = traitlets.Dict().tag(sync=True)
    frame = traitlets.Dict().tag(sync=True)
    values = traitlets.Dict().tag(sync=True)
    answered = traitlets.Int().tag(sync=True)
    """Counts the frames, so that the page hears of one that is like the last."""


def widget(source: FrameSource) -> widgets.VBox:
    """The player, and under it the controls and the button that resets them."""
    native = {n: c for n, c in source.controls.items() if isinstance(c, Slider | Choice)}
    inputs = {name: _input(control) for name, control in native.items()}
    spec = source.spec()
    spec["controls"] = [control for control in spec["controls"] if control["name"] not in native]
    player = Player(spec=spec, frame=source.frame({}))
    reset = widgets.Button(description=source.reset, layout={"width": "auto"})

    def redraw(_: Any = None) -> None:
        values = {name: _snapped(native[name], item.value) for name, item in inputs.items()}
        frame = source.frame(values | player.values)
        with player.hold_sync():
            player.frame, player.answered = frame, player.answered + 1

    def restore(_: Any) -> None:
        player.values = {}
        for name, item in inputs.items():
            item.value = native[name].value

    for item in inputs.values():
        item.observe(redraw, "value")
    player.observe(redraw, "values")
    reset.on_click(restore)
    below = [*inputs.values(), reset] if source.controls else []
    return widgets.VBox([player, widgets.Box(below, layout={"flex_flow": "row wrap"})])


def _snapped(control: Slider | Choice, value: Any) -> Any:
    """A stop that the text cites may lie between two steps. The nearer step stands for it."""
    if isinstance(control, Choice):
        return value
    stop = min(control.options, key=lambda stop: abs(stop - value))
    return stop if abs(stop - value) < control.step / 2 else value


def _input(control: Slider | Choice) -> widgets.Widget:
    common = {
        "description": control.label,
        "value": control.value,
        "style": {"description_width": "initial"},
        "layout": {"width": "380px"},
    }
    if isinstance(control, Choice):
        return widgets.Dropdown(options=list(control.options), **common)
    bounds = {"min": control.low, "max": control.high, "step": control.step}
    if isinstance(control.step, int):
        return widgets.IntSlider(**bounds, **common)
    digits = max(0, math.ceil(-math.log10(control.step) - 1e-9))
    digits += round(control.step, digits) != control.step
    return widgets.FloatSlider(**bounds, readout_format=f".{digits}f", **common)
