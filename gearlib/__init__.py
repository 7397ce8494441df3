"""Noncircular gears: pitch curves, their mates, teeth, and files to make them from."""

from importlib import import_module
from typing import Any

from gearlib.curve import PitchCurve
from gearlib.errors import GearError
from gearlib.pair import GearPair, from_motion, mesh

_HOMES = {
    "Centrodes": "centrodes",
    "through_positions": "synthesis.fourier",
    "lemniscate_arc": "synthesis.lemniscate",
    "lemniscate_gear": "synthesis.lemniscate",
    "lobed_conics": "synthesis.conics",
    "from_revolutions": "synthesis.revolutions",
    "min_energy_arc": "synthesis.energy",
    "round_cusps": "synthesis.cusps",
    "cut_teeth": "teeth",
    "ToothedPair": "teeth",
}
__all__ = ["GearError", "GearPair", "PitchCurve", "from_motion", "mesh"]


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(name)
    return getattr(import_module(f"gearlib.{_HOMES[name]}"), name)
