"""What the explorers need on the site: the player's script and style, and the stored frames."""

import os
import shutil
from pathlib import Path

from sphinx.application import Sphinx

from gearlib.view.explorers import assets, stored
from gearlib.view.page import ASSETS_VARIABLE


def setup(app: Sphinx) -> None:
    """Register the hooks and the files."""
    app.connect("builder-inited", _prepare)
    app.connect("build-finished", _copy_frames)
    app.add_css_file("player.css", priority=890)
    app.add_js_file("player.js", priority=490, defer="defer")


def _prepare(app: Sphinx) -> None:
    """Kernels inherit the variable, and then show players and numbered figures."""
    folder, static = Path(app.outdir).parent / "assets", Path(app.outdir) / "_static"
    for needed in (folder / stored.FOLDER, static):
        needed.mkdir(parents=True, exist_ok=True)
    os.environ[ASSETS_VARIABLE] = str(folder)
    (static / "player.js").write_text(f"(() => {{\n{assets.script('site')}}})();\n", "utf-8")
    (static / "player.css").write_text(assets.style(), "utf-8")


def _copy_frames(app: Sphinx, error: Exception | None) -> None:
    frames = Path(os.environ[ASSETS_VARIABLE]) / stored.FOLDER
    shutil.copytree(frames, Path(app.outdir) / "_static" / stored.FOLDER, dirs_exist_ok=True)
