"""The release's promise: its notebooks run on today's library, and links into its pages arrive.

released_anchors.json has every id in the articles of the release's built pages, less those that
Sphinx numbers or repeats by itself (id3, exercise-content, chapters/teeth-solution-5).
"""

import json
import subprocess

import nbclient
import nbformat
import pytest
from book import ROOT
from bs4 import BeautifulSoup
from conftest import unavailable

RELEASE = "71c66ee"
NOTEBOOKS = "index rolling fourier conics lemniscate cusps energy compare teeth design errata"
ANCHORS = json.loads((ROOT / "tests/released_anchors.json").read_text("utf-8"))


@pytest.mark.parametrize("name", NOTEBOOKS.split())
def test_a_released_notebook_runs_unchanged(name, tmp_path):
    command = ["git", "show", f"{RELEASE}:chapters/{name}.ipynb"]
    shown = subprocess.run(command, cwd=ROOT, capture_output=True, encoding="utf-8")
    if shown.returncode:
        unavailable(f"the history lacks {RELEASE}; run `git fetch --unshallow`")
    ran = nbclient.execute(nbformat.reads(shown.stdout, 4), cwd=tmp_path)
    # IPython reports an error in an object's own display as an output, and carries on.
    outputs = [output for cell in ran.cells for output in cell.get("outputs", [])]
    assert outputs
    assert not [o for o in outputs if o.output_type == "error" or o.get("name") == "stderr"]


@pytest.mark.site
@pytest.mark.parametrize("name", ANCHORS)
def test_a_released_page_keeps_its_anchors(site, name):
    page = BeautifulSoup((site / f"chapters/{name}.html").read_text("utf-8"), "html.parser")
    present = {element["id"] for element in page.select("article [id]")}
    assert [anchor for anchor in ANCHORS[name] if anchor not in present] == []
