"""What the site needs to run Python in the reader's browser: live/ for explorers, and lite/."""

import hashlib
import json
import os
import shutil
import zipfile
from pathlib import Path
from typing import Any

from sphinx.application import Sphinx

from bookkit import lite, runtime, wheels
from bookkit.excerpts import excerpts
from gearlib.view.explorers.stored import PREVIEW_VARIABLE

AT_START = ("numpy", "scipy", "shapely")
NOT_IN_WORKER = ("matplotlib", "ipywidgets", "anywidget")


def setup(app: Sphinx) -> None:
    """Register the hooks."""
    app.connect("html-page-context", lite.add_button, priority=900)
    app.connect("build-finished", _write)
    app.add_css_file("live.css", priority=900)
    app.add_js_file("live.js", defer="defer")


def write_programs(site: Path, notebooks: list[Path]) -> None:
    """Write each chapter's excerpts, and the Python that runs them in the worker."""
    (folder := site / "live/chapters").mkdir(parents=True, exist_ok=True)
    for path in notebooks:
        (folder / f"{path.stem}.json").write_text(json.dumps(excerpts(path)))
    shutil.copy(Path(__file__).with_name("worker.py"), site / "live")


def write_packages(site: Path) -> None:
    """Write the wheels, and the list that tells the worker what to load and when."""
    shipped = wheels.write(site / "live/wheels")
    later = [name for name in wheels.needs(without=NOT_IN_WORKER) if name not in AT_START]
    packages = {
        "start": AT_START,
        "gearlib": _entry(shipped["gearlib"]),
        "later": [name for name in later if name not in shipped],
        "wheels": [_entry(shipped[name]) for name in later if name in shipped],
    }
    (site / "live/packages.json").write_text(json.dumps(packages))


def _entry(wheel: Path) -> dict[str, Any]:
    """A wheel, described as Pyodide's lock file would."""
    with zipfile.ZipFile(wheel) as archive:
        tops = {name.split("/")[0].removesuffix(".py") for name in archive.namelist()}
    return {
        "file_name": wheel.name,
        "sha256": hashlib.sha256(wheel.read_bytes()).hexdigest(),
        "imports": sorted(filter(str.isidentifier, tops)),
    }


def _write(app: Sphinx, error: Exception | None) -> None:
    if error or os.environ.get(PREVIEW_VARIABLE):
        return
    site = Path(app.outdir)
    pages = sorted(Path(app.env.doc2path(name)) for name in app.env.found_docs)
    write_programs(site, [page for page in pages if page.suffix == ".ipynb"])
    write_packages(site)
    lite.build(site / "lite", pages, site / "live/wheels")
    runtime.point(site, runtime.chosen())
