import ast
import subprocess
import sys

from book import ROOT

# A module imports from its own level or a lower one. Whatever is not listed is geometry, level 0.
LEVELS = {
    "reading": 1,
    "synthesis": 1,
    "papers": 2,
    "teeth": 2,
    "making": 2,
    "files": 2,
    "design": 3,
    "view": 4,
    "cli": 5,
}


def test_importing_gearlib_loads_nothing_that_draws():
    script = "import sys, gearlib; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", script], text=True).split()
    assert not {"matplotlib", "ipywidgets", "IPython", "ezdxf", "openpyxl"} & set(loaded)


def test_imports_point_one_way():
    for path in (ROOT / "gearlib").rglob("*.py"):
        part = path.relative_to(ROOT / "gearlib").parts[0].removesuffix(".py")
        if part.startswith("__"):
            continue
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            if isinstance(node, ast.ImportFrom) and node.module.startswith("gearlib"):
                for imported in node.module.split(".")[1:2] or [name.name for name in node.names]:
                    assert LEVELS.get(imported, 0) <= LEVELS.get(part, 0), (path, imported)
