"""An explorer as ipywidgets, over the full range of its parameters."""

import math
from typing import Any

import ipywidgets as widgets

from gearlib.view.explorers.explorer import Choice, Explorer, Slider
from gearlib.view.scene import svg

POSITIONS = 120


def widget(explorer: Explorer) -> widgets.Widget:
    """The controls, the play and scrub bar, and the picture."""
    controls = {name: _control(control) for name, control in explorer.controls.items()}
    play = widgets.Play(min=0, max=POSITIONS, interval=60, repeat=True, show_repeat=False)
    scrub = widgets.IntSlider(min=0, max=POSITIONS, description="turn", readout=False)
    widgets.jslink((play, "value"), (scrub, "value"))
    reset = widgets.Button(description=explorer.reset, layout={"width": "auto"})
    picture = widgets.HTML(layout={"width": "100%"})
    drawing = svg.draw(explorer())

    def roll(_: Any = None) -> None:
        picture.value = f'<div class="gx">{drawing.at(scrub.value / POSITIONS)}</div>'
        scrub.disabled = play.disabled = not drawing.tracks

    def redraw(_: Any) -> None:
        nonlocal drawing
        drawing = svg.draw(explorer(**{name: item.value for name, item in controls.items()}))
        roll()

    def restore(_: Any) -> None:
        for name, item in controls.items():
            item.value = explorer.controls[name].value

    for item in controls.values():
        item.observe(redraw, "value")
    scrub.observe(roll, "value")
    reset.on_click(restore)
    roll()
    wrapping = {"flex_flow": "row wrap"}
    return widgets.VBox(
        [
            widgets.Box(list(controls.values()), layout=wrapping),
            widgets.Box([play, scrub, reset], layout=wrapping),
            picture,
            widgets.HTML(svg.stylesheet(), layout={"display": "none"}),
        ]
    )


def _control(control: Slider | Choice) -> widgets.Widget:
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
