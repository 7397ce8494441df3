"""The Python side of "Go live". It runs in Pyodide, in the worker of static/live-worker.js."""

import gc
import hashlib
import io
import json
import site
import sys
import traceback
import zipfile
from collections.abc import Callable
from functools import cache
from importlib import import_module, invalidate_caches
from importlib.machinery import ModuleSpec, PathFinder
from typing import Any

REHEARSALS = 10  # frames, which take a quarter of a second


class LateLoader:
    """Where an import has found nothing, `install(name)` downloads the package if there is one."""

    def __init__(self, install: Callable[[str], bool]) -> None:
        self.install = install

    def find_spec(self, name: str, path: Any = None, target: Any = None) -> ModuleSpec | None:
        if path is not None or not self.install(name):
            return None
        invalidate_caches()
        return PathFinder.find_spec(name)


def unpack(wheel: Any, sha256: str) -> bool:
    """Install a wheel from a JavaScript buffer, unless it is damaged."""
    data = wheel.to_bytes()
    if whole := hashlib.sha256(data).hexdigest() == sha256:
        zipfile.ZipFile(io.BytesIO(data)).extractall(site.getsitepackages()[0])
    return whole


def start(install: Callable[[str], bool]) -> Callable[[str, str, dict[str, Any]], str]:
    """Import gearlib, and return the function that answers the page."""
    sys.meta_path.insert(sys.meta_path.index(PathFinder) + 1, LateLoader(install))
    gc.disable()  # imports make many objects and no rubbish, and frames need not search them
    # SciPy imports all of NumPy's names, and these would load a Fortran compiler and unittest.
    names = import_module("numpy").__all__
    names[:] = [name for name in names if name not in ("f2py", "testing", "ctypeslib")]
    _rehearse()
    gc.freeze()
    gc.enable()
    return _answer


def _rehearse() -> None:
    """A browser optimises WebAssembly once it has run, which should be before the first drag."""
    import numpy as np

    from gearlib import from_motion, view
    from gearlib.view.scene import svg

    for _ in range(REHEARSALS):
        svg.draw(view.pair_scene(from_motion(lambda t: t + np.sin(4 * t) / 5, lobes=4)))


def _answer(name: str, program: str, values: dict[str, Any]) -> str:
    try:
        frame = _explorer(name, program).frame(_with_bytes(values))
        return json.dumps({"frame": frame}, allow_nan=False)
    except Exception as error:
        traceback.print_exc()
        return json.dumps({"error": f"{type(error).__name__}: {error}"})


@cache
def _explorer(name: str, program: str) -> Any:
    variables: dict[str, Any] = {"__name__": "__main__"}
    exec(compile(program, name, "exec"), variables)
    return variables[name]


def _with_bytes(value: Any) -> Any:
    """A JavaScript buffer arrives as a memoryview."""
    if isinstance(value, dict):
        return {key: _with_bytes(item) for key, item in value.items()}
    return bytes(value) if isinstance(value, memoryview) else value
