"""JupyterLite inside the site, with every chapter, and the button that opens a chapter there."""

import json
import shutil
import subprocess
import sys
import tempfile
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from sphinx.application import Sphinx

from bookkit.launch import install_cell
from bookkit.runtime import KERNEL_PLUGIN

KERNEL = {"display_name": "Python (Pyodide)", "language": "python", "name": "python"}
SETTINGS = {
    "appName": "Noncircular Gears",
    "exposeAppInBrowser": True,
    "litePluginSettings": {KERNEL_PLUGIN: {"disablePyPIFallback": True}},
}


def add_button(
    app: Sphinx, pagename: str, template: str, context: dict[str, Any], doctree: Any
) -> None:
    """Sphinx's `html-page-context` hook."""
    if doctree and (source := Path(app.env.doc2path(pagename))).suffix == ".ipynb":
        button = {
            "type": "link",
            "url": f"{context['pathto']('lite/lab/index.html', 1)}?path={source.name}",
            "text": "JupyterLite",
            "tooltip": "Run and edit this chapter in your browser. Downloads Python, about 55 MB",
            "icon": "fas fa-play",
            "label": "lite",
        }
        context["header_buttons"].insert(0, button)


def build(folder: Path, pages: Iterable[Path], wheels: Path) -> None:
    """Write JupyterLite to `folder`, with `pages` as its files and `wheels` as its only index."""
    shutil.rmtree(folder, ignore_errors=True)
    with tempfile.TemporaryDirectory() as work:
        shutil.copytree(wheels, Path(work, "pypi"))
        (files := Path(work, "files")).mkdir()
        for page in pages:
            text = page.read_text("utf-8")
            copy = json.dumps(_installing(json.loads(text))) if page.suffix == ".ipynb" else text
            (files / page.name).write_text(copy, "utf-8")
        config = {"jupyter-lite-schema-version": 0, "jupyter-config-data": SETTINGS}
        Path(work, "jupyter-lite.json").write_text(json.dumps(config))
        command = [sys.executable, "-m", "jupyterlite_core", "build", f"--output-dir={folder}"]
        lean = ["--apps=lab", "--no-sourcemaps", "--no-unused-shared-packages"]
        done = subprocess.run([*command, *lean], cwd=work, capture_output=True, text=True)
    if done.returncode:
        raise RuntimeError(f"JupyterLite did not build:\n{done.stdout[-2000:]}{done.stderr}")


def _installing(notebook: dict[str, Any]) -> dict[str, Any]:
    return notebook | {
        "cells": [install_cell("gearlib"), *notebook["cells"]],
        "metadata": notebook["metadata"] | {"kernelspec": KERNEL},
    }
