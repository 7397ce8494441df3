"""An explorer as HTML that needs no kernel: sliders over frames that are computed here."""

import json
import math
from html import escape
from importlib.resources import files
from itertools import product
from typing import Any

import numpy as np

from gearlib.errors import Floats, GearError
from gearlib.view.explorers.explorer import Choice, Explorer, Slider
from gearlib.view.scene import svg

MOST_FRAMES = 200  # beyond it, the sliders move one at a time
Setting = tuple[int, ...]  # an index into each control's options


def html(explorer: Explorer) -> str:
    """A self-contained element: the controls, every frame, and the script that shows them."""
    options = [control.options for control in explorer.controls.values()]
    start = tuple(c.options.index(c.value) for c in explorer.controls.values())
    together = math.prod(map(len, options)) <= MOST_FRAMES
    if together:
        settings = list(product(*(range(len(values)) for values in options)))
    else:
        moves = [(axis, i) for axis, values in enumerate(options) for i in range(len(values))]
        settings = sorted({_moved(start, axis, i) for axis, i in moves})
    drawings = {setting: svg.draw(explorer(**_values(explorer, setting))) for setting in settings}
    _check_every_move_shows(explorer, drawings)
    frames = {",".join(map(str, setting)): _frame(d) for setting, d in drawings.items()}
    data = json.dumps(frames, separators=(",", ":"), ensure_ascii=False, allow_nan=False)
    data = data.replace("</", "<\\/").replace("<!", "\\u003c!")
    controls = "".join(map(_control, explorer.controls.values(), start))
    reset = f'<button type="button" class="gx-reset">{escape(explorer.reset)}</button>'
    hint = '<p class="gx-hint">Here the controls move one at a time; in JupyterLab, freely.</p>'
    script = files("gearlib.view.explorers").joinpath("player.js").read_text("utf-8")
    return (
        f'<div class="gx gx-player tex2jax_ignore mathjax_ignore"'
        f"{' data-autoplay' * explorer.autoplay}>{svg.stylesheet()}"
        f'<div class="gx-controls">{controls}</div>{"" if together else hint}'
        '<div class="gx-transport"><button type="button" class="gx-play">Play</button>'
        '<input class="gx-scrub" type="range" min="0" max="200" value="0" autocomplete="off" '
        f'aria-label="Turn the gears">{reset if controls else ""}</div>'
        f'<div class="gx-view">{drawings[start].at(0)}</div>'
        f'<script type="application/json">{data}</script><script>{script}</script></div>'
    )


def _moved(setting: Setting, axis: int, index: int) -> Setting:
    return (*setting[:axis], index, *setting[axis + 1 :])


def _values(explorer: Explorer, setting: Setting) -> dict[str, Any]:
    pairs = zip(explorer.controls.items(), setting, strict=True)
    return {name: control.options[index] for (name, control), index in pairs}


def _check_every_move_shows(explorer: Explorer, drawings: dict[Setting, svg.Drawing]) -> None:
    for setting, drawing in drawings.items():
        for axis, name in enumerate(explorer.controls):
            neighbour = drawings.get(_moved(setting, axis, setting[axis] + 1))
            # A refusal stands for whatever the other controls say, so it may repeat.
            if neighbour and drawing.tracks and neighbour.html == drawing.html:
                raise GearError(
                    f"moving {name} up from {_values(explorer, setting)} changes nothing in the "
                    "picture; make it show, or remove the control."
                )


def _frame(drawing: svg.Drawing) -> dict[str, Any]:
    return {
        "html": drawing.html,
        "cyclic": drawing.cyclic,
        "times": _packed(drawing.times * 1000),
        "tracks": [[_packed(row) for row in track] for track in drawing.tracks],
    }


def _packed(values: Floats) -> list[int]:
    """Steps in hundredths, which compress well. A constant is one entry."""
    steps = np.diff(np.rint(100 * values).astype(int), prepend=0)
    return (steps if steps[1:].any() else steps[:1]).tolist()


def _control(control: Slider | Choice, start: int) -> str:
    label = f"<span>{escape(control.label)}</span>"
    if isinstance(control, Choice):
        options = "".join(
            f'<option value="{index}"{" selected" * (index == start)}>{escape(text)}</option>'
            for index, text in enumerate(control.options)
        )
        return f'<label>{label}<select autocomplete="off">{options}</select></label>'
    texts = [f"{value:.5g}".replace("-", "−") for value in control.options]
    return (
        f'<label>{label}<input type="range" min="0" max="{len(texts) - 1}" value="{start}" '
        f'autocomplete="off" data-texts="{" ".join(texts)}"><b>{texts[start]}</b></label>'
    )
