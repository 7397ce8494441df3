"""gearlib in clean environments outside the checkout: by wheel, git URL, Colab and Binder."""

import json
import os
import shutil
import subprocess
import sys

import pytest
from book import ROOT

from bookkit.launch import colab_copy

pytestmark = pytest.mark.install

DRAW = """
from importlib.resources import files
import gearlib as gl
from gearlib import view
from gearlib.view.explorers.widget import widget

@view.explorer(m=view.Slider("m", 0.1, 0.5, 0.3, 0.1))
def lobes(m):
    return view.pair_scene(gl.lobed_conics(2, 3, m).to_pair())

assert "site-packages" in gl.__file__ and files("gearlib").joinpath("py.typed").is_file()
player = widget(lobes).children[0]
assert "requestAnimationFrame" in player._esm and "<path" in player.frame["stage"]
print(files("gearlib").joinpath("examples", "positions.csv"))
"""
EXECUTE = "import sys, nbclient, nbformat; nbclient.execute(nbformat.read(sys.argv[1], 4))"


def run(*command, cwd, **variables):
    environment = {key: value for key, value in os.environ.items() if key != "PYTHONPATH"}
    done = subprocess.run(
        command, cwd=cwd, env=environment | variables, capture_output=True, text=True
    )
    assert done.returncode == 0, done.stdout[-2000:] + done.stderr[-4000:]
    return done.stdout


@pytest.fixture(scope="module")
def repository(tmp_path_factory):
    """The working tree's files as a repository of their own."""
    folder = tmp_path_factory.mktemp("repository")
    for name in run("git", "ls-files", cwd=ROOT).splitlines():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        shutil.copy(ROOT / name, folder / name)
    run("git", "init", "--initial-branch=main", cwd=folder)
    run("git", "add", "--all", cwd=folder)
    run("git", "-c", "user.name=test", "-c", "user.email=", "commit", "-m", "Copy", cwd=folder)
    return folder


@pytest.fixture
def clean(tmp_path):
    """Runs a program of a new, empty environment."""
    run(sys.executable, "-m", "venv", "venv", cwd=tmp_path)
    programs = tmp_path / "venv/bin"
    path = f"{programs}{os.pathsep}{os.environ['PATH']}"
    return lambda name, *words, **more: run(
        programs / name, *words, cwd=tmp_path, PATH=path, **more
    )


@pytest.mark.parametrize("source", ["wheel", "git"])
def test_the_installed_package_verifies_designs_and_draws(repository, clean, tmp_path, source):
    if source == "wheel":
        run(sys.executable, "-m", "build", "--outdir", tmp_path, cwd=repository)
        clean("pip", "install", next(tmp_path.glob("*.whl")))
    else:
        clean("pip", "install", f"git+{repository.as_uri()}")
    assert json.loads(clean("gearlib", "verify", "--json"))["moved"] == []
    example = clean("python", "-c", DRAW).strip()
    result = json.loads(clean("gearlib", "design", example, "--out", "parts", "--json"))
    assert 0 < result["ratio_min"] < 1 < result["ratio_max"]
    assert list((tmp_path / "parts").glob("*.dxf"))


def test_the_colab_copy_installs_gearlib_and_runs(repository, clean, tmp_path):
    url = "https://github.invalid/owner/name"
    notebook = json.loads((ROOT / "chapters/fourier.ipynb").read_text("utf-8"))
    (tmp_path / "copy.ipynb").write_text(json.dumps(colab_copy(notebook, url, "main")))
    clean("pip", "install", "ipykernel", "nbclient", "ipywidgets<8")
    # Git takes the local repository in place of the public one.
    redirect = {
        "GIT_CONFIG_KEY_0": f"url.{repository.as_uri()}.insteadOf",
        "GIT_CONFIG_VALUE_0": url,
    }
    clean("python", "-c", EXECUTE, "copy.ipynb", GIT_CONFIG_COUNT="1", **redirect)
    assert "gearlib" in clean("pip", "list")


def test_binders_plan_installs_the_book_and_a_chapter_runs(repository, clean, tmp_path):
    user = ["--user-name=reader", "--user-id=1000"]
    plan = run(sys.executable, "-m", "repo2docker", "--no-build", *user, repository, cwd=tmp_path)
    assert "environment-2epy-2d3-2e11-2d" in plan  # the lock file of Python 3.11, its name escaped
    assert 'install --no-cache-dir -r "requirements.txt"' in plan
    assert "install --no-cache-dir ." in plan
    clean("pip", "install", "-r", repository / "requirements.txt")
    clean("pip", "install", repository)
    shutil.copy(ROOT / "chapters/rolling.ipynb", tmp_path)
    clean("python", "-c", EXECUTE, "rolling.ipynb")
