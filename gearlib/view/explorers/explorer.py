"""Explorers: a function of its parameters, declared once, with sliders wherever it is shown."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from gearlib.errors import GearError, shown
from gearlib.view.page.output import assets_folder
from gearlib.view.scene.model import Scene


@dataclass(frozen=True)
class Slider:
    """A number from `low` to `high` that starts at `value`. An int `step` makes it whole.

    A kernel offers every step. The site offers both ends, `value` and the `stops`: a list, or
    how many to spread evenly.
    """

    label: str
    low: float
    high: float
    value: float
    step: float
    stops: int | Sequence[float] = 7

    def __post_init__(self) -> None:
        if not (self.low <= self.value <= self.high and 0 < self.step <= self.high - self.low):
            raise GearError(f"{self} has its value or its step outside its range; widen the range.")

    @property
    def options(self) -> list[Any]:
        """The values that the site has frames for."""
        if isinstance(self.stops, int):
            spread = np.linspace(self.low, self.high, self.stops)
            spread[np.abs(spread - self.value).argmin()] = self.value
            stops = self.value + np.rint((spread - self.value) / self.step) * self.step
        else:
            stops = np.asarray(self.stops, dtype=float)
        inner = {round(stop, 10) + 0.0 for stop in stops.tolist() if self.low < stop < self.high}
        inner -= {round(fixed, 10) for fixed in (self.low, self.high, self.value)}
        kind = int if isinstance(self.step, int) else float
        return [kind(stop) for stop in sorted(inner | {self.low, self.high, self.value})]


@dataclass(frozen=True)
class Choice:
    """One of a few named `options`, of which the first is the start."""

    label: str
    options: Sequence[str]

    @property
    def value(self) -> str:
        """The option at the start."""
        return self.options[0]


@dataclass(frozen=True, eq=False)
class Explorer:
    """A function from parameters to a `Scene`. Make one with the `explorer` decorator.

    As a cell's last line it shows ipywidgets, or in the book's build a player that needs no kernel.
    """

    function: Callable[..., Scene]
    controls: Mapping[str, Slider | Choice]
    reset: str = "Reset"
    autoplay: bool = False

    def __call__(self, **values: Any) -> Scene:
        """The scene at `values`, with the rest at their start. An impossible one has its reason."""
        if unknown := values.keys() - self.controls.keys():
            raise GearError(f"{shown(unknown)} is no parameter here; use {list(self.controls)}.")
        start = {name: control.value for name, control in self.controls.items()}
        try:
            return self.function(**(start | values))
        except GearError as error:
            return Scene(note=f"This cannot be built: {error}")

    def _ipython_display_(self) -> None:
        from IPython.display import display

        from gearlib.view.explorers import stored as player
        from gearlib.view.explorers import widget as live

        if assets_folder():
            display({"text/html": player.html(self)}, raw=True)
        else:
            display(live.widget(self))


def explorer(
    reset: str = "Reset to the paper's values", autoplay: bool = False, **controls: Slider | Choice
) -> Callable[[Callable[..., Scene]], Explorer]:
    """Decorate a function that returns a `Scene`, with a control for each of its parameters.

    `reset` is the text of the button that restores the start. With `autoplay` the site's player
    rolls unasked, unless the reader prefers reduced motion.
    """
    return lambda function: Explorer(function, controls, reset, autoplay)
