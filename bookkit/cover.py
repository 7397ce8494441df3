"""`python -m bookkit.cover`: draw the README's picture."""

from pathlib import Path

from gearlib import cut_teeth, lobed_conics
from gearlib.view import toothed_scene
from gearlib.view.design import animation

if __name__ == "__main__":
    scene = toothed_scene(cut_teeth(lobed_conics(2, 3, 0.22).to_pair(), 44))
    (Path(__file__).parents[1] / "docs/rolling.gif").write_bytes(animation(scene, width=420))
