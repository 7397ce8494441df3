"""Slider to new picture in the kernel, against a new inline Matplotlib figure (target 5x).

Every explorer of the book is moved one step from its start and back, through its real widget.
The figure has the same scene, computed the same way, and is saved as the inline backend saves one.
"""

import io
from itertools import cycle

from benchmarks.timing import best_times
from bookkit.explorers import explorers
from gearlib import view
from gearlib.view import live

CHAPTERS = ("index", "rolling", "fourier", "conics", "lemniscate", "cusps", "energy", "compare")


def as_figure(scene):
    fig, axes = view.subplots(1, 1 + len(scene.plots), squeeze=False)
    fig.set_layout_engine("none")
    view.draw_scene(axes[0, 0], scene)
    for ax, plot in zip(axes[0, 1:], scene.plots, strict=True):
        view.draw_plot(ax, plot)
    fig.suptitle(", ".join(f"{name} {value}" for name, value in scene.numbers.items()), wrap=True)
    fig.savefig(io.BytesIO(), format="png", bbox_inches="tight")


def compare(title, explorer):
    controls = dict(zip(explorer.controls, live.widget(explorer).children[0].children, strict=True))
    name, slider = next(item for item in controls.items() if hasattr(item[1], "step"))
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
            yield compare(f"{chapter}, {name}", explorer)
