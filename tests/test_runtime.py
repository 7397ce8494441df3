"""Fetching Pyodide, pointing the site at it, and the wheels that the site ships."""

import hashlib
import json
import tomllib
import zipfile

import pytest
from book import ROOT
from packaging.requirements import Requirement

from bookkit import runtime, wheels
from bookkit.serving import serve

NEEDED = {f"{name}.whl" for name in ("scipy", "openblas", *runtime.KERNEL_NEEDS)}
NEEDED |= {runtime.LOCK, *runtime.CORE}


@pytest.fixture
def release(tmp_path):
    """A release in miniature, in which each package's file holds its own name."""
    (folder := tmp_path / "release").mkdir()
    packages = {}
    for name in ("scipy", "openblas", "pandas", *runtime.KERNEL_NEEDS):
        (folder / f"{name}.whl").write_text(name)
        packages[name] = {
            "file_name": f"{name}.whl",
            "sha256": hashlib.sha256(name.encode()).hexdigest(),
            "depends": ["openblas"] if name == "scipy" else [],
        }
    for name in runtime.CORE:
        (folder / name).write_text(name)
    lock = {"info": {"version": runtime.VERSION}, "packages": packages}
    (folder / runtime.LOCK).write_text(json.dumps(lock))
    return folder


@pytest.fixture
def bare_site(tmp_path):
    for name in ("live", "lite"):
        (tmp_path / "site" / name).mkdir(parents=True)
    config = {"jupyter-config-data": {"litePluginSettings": {runtime.KERNEL_PLUGIN: {}}}}
    (tmp_path / "site/lite/jupyter-lite.json").write_text(json.dumps(config))
    return tmp_path / "site"


def test_a_fetch_takes_what_is_needed_once(release, tmp_path):
    with serve(release) as address:
        runtime.fetch(tmp_path / "fetched", f"{address}/")
        assert {path.name for path in (tmp_path / "fetched").iterdir()} == NEEDED
        runtime.fetch(tmp_path / "fetched", f"{address}/gone/")


def test_a_failed_fetch_says_why_and_leaves_nothing(release, tmp_path):
    (release / "openblas.whl").unlink()
    with serve(release) as address, pytest.raises(runtime.BadRuntime, match="openblas.whl.*404"):
        runtime.fetch(tmp_path / "fetched", f"{address}/")
    assert not (tmp_path / "fetched").exists()


def test_a_site_switches_between_its_own_copy_and_the_cdn(release, bare_site):
    settings = [bare_site / "live/runtime.json", bare_site / "lite/jupyter-lite.json"]
    runtime.point(bare_site, release)
    assert {path.name for path in (bare_site / "pyodide").iterdir()} == NEEDED
    assert not any("http" in path.read_text() for path in settings)
    runtime.point(bare_site, None)
    assert not (bare_site / "pyodide").exists()
    assert all("cdn.jsdelivr.net/pyodide/v0.27.7/full/" in path.read_text() for path in settings)


@pytest.mark.parametrize(
    ("name", "text", "reason"),
    [
        ("scipy.whl", "cut short", "scipy.whl in .* is damaged"),
        (runtime.LOCK, '{"info": {"version": "0.29.0"}}', "holds Pyodide 0.29.0"),
        (runtime.LOCK, "<html>", "cannot read pyodide-lock.json"),
    ],
)
def test_a_wrong_folder_is_refused(release, bare_site, name, text, reason):
    (release / name).write_text(text)
    with pytest.raises(runtime.BadRuntime, match=reason):
        runtime.point(bare_site, release)


def test_pyodide_has_versions_that_gearlib_accepts(pyodide):
    packages = json.loads((pyodide / runtime.LOCK).read_text())["packages"]
    assert packages.keys() >= wheels.IN_PYODIDE
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]
    for wanted in map(Requirement, project["dependencies"]):
        if wanted.name in wheels.IN_PYODIDE:
            assert packages[wanted.name]["version"] in wanted.specifier, wanted


@pytest.mark.site
def test_the_site_ships_pure_wheels_and_todays_gearlib(site):
    names = [path.name for path in (site / "live/wheels").iterdir()]
    assert all(name.endswith("-none-any.whl") for name in names)
    assert {name.split("-")[0] for name in names} >= {"ezdxf", "openpyxl", "et_xmlfile", "comm"}
    with zipfile.ZipFile(next(site.glob("live/wheels/gearlib-*"))) as wheel:
        shipped = {name: wheel.read(name) for name in wheel.namelist() if name.endswith(".py")}
    sources = ROOT.glob("gearlib/**/*.py")
    assert shipped == {path.relative_to(ROOT).as_posix(): path.read_bytes() for path in sources}
