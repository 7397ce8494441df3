"""Slider to new picture in the kernel, against a new inline Matplotlib figure (target 5x).

Every explorer of two pitch curves is moved one step and back, through its real widget.
The figure has the same scene, computed the same way, and is saved as the inline backend saves one.
"""

import io
from itertools import cycle

from benchmarks.timing import best_times
from bookkit.explorers import explorers
from gearlib import view
from gearlib.view.explorers.widget import widget

CHAPTERS = ("rolling", "fourier", "conics", "lemniscate", "cusps", "energy", "compare")


def as_figure(scene):
    fig, axes = view.subplots(1, 1 + len(scene.plots), squeeze=False)
    fig.set_layout_engine("none")
    view.draw_scene(axes[0, 0], scene)
    for ax, plot in zip(axes[0, 1:], scene.plots, strict=True):
        view.draw_plot(ax, plot)
    fig.suptitle(", ".join(scene.numbers), wrap=True)
    fig.savefig(io.BytesIO(), format="png", bbox_inches="tight")


def compare(title, explorer):
    name = next(n for n, control in explorer.controls.items() if isinstance(control, view.Slider))
    inputs = widget(explorer).children[1].children
    slider = next(item for item in inputs if hasattr(item, "step"))
    step = slider.step if slider.value + slider.step <= slider.max else -slider.step
    values = cycle([slider.value + step, slider.value])

    def move():
        slider.value = next(values)

    fast, slow = best_times(move, lambda: as_figure(explorer(**{name: slider.value})), rounds=9)
    line = f"{title}: {slow / fast:.1f}x faster; {1e3 * fast:.0f} ms against {1e3 * slow:.0f} ms"
    return line, slow >= 5 * fast


def run():
    for chapter in CHAPTERS:
        for name, explorer in explorers(chapter).items():
            has_slider = any(isinstance(c, view.Slider) for c in explorer.controls.values())
            if has_slider and "pitch point" in explorer.frame({})["legend"]:
                yield compare(f"{chapter}, {name}", explorer)
