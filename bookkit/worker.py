"""The Python side of "Go live". It runs in Pyodide, in the worker of static/live-worker.js."""

import json
import linecache
import sys
from collections.abc import Callable
from importlib import invalidate_caches
from importlib.machinery import ModuleSpec, PathFinder
from typing import Any


class LateLoader:
    """The last stop of an import: `install(name)` downloads its package, if there is one."""

    def __init__(self, install: Callable[[str], bool]) -> None:
        self.install = install

    def find_spec(self, name: str, path: Any = None, target: Any = None) -> ModuleSpec | None:
        if path is not None or not self.install(name):
            return None
        invalidate_caches()
        return PathFinder.find_spec(name)


def start(install: Callable[[str], bool]) -> Callable[[str, str, str], str]:
    """Import gearlib, and return the function that answers the page."""
    sys.meta_path.insert(sys.meta_path.index(PathFinder) + 1, LateLoader(install))
    import gearlib.view  # noqa: F401

    explorers: dict[tuple[str, str], Any] = {}

    def frame(name: str, program: str, values: str) -> str:
        if (name, program) not in explorers:
            variables: dict[str, Any] = {"__name__": "__main__"}
            linecache.cache[name] = (len(program), None, program.splitlines(True), name)
            exec(compile(program, name, "exec"), variables)
            explorers[name, program] = variables[name]
        return json.dumps(explorers[name, program].frame(json.loads(values)), allow_nan=False)

    return frame
