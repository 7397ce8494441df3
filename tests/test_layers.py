import ast
import subprocess
import sys
from graphlib import TopologicalSorter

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
    "problems": 4,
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


def test_scenes_and_explorers_load_without_matplotlib_or_widgets():
    script = "import sys, gearlib.view; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", script], text=True).split()
    assert not {"matplotlib", "ipywidgets", "IPython"} & set(loaded)


def test_there_is_no_cycle_but_the_one_behind_save():
    paths = {
        ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__"): path
        for path in (ROOT / "gearlib").rglob("*.py")
    }
    imports = {module: set() for module in paths}
    for module, path in paths.items():
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            if isinstance(node, ast.ImportFrom) and node.module in paths:
                named = (f"{node.module}.{name.name}" for name in node.names)
                imports[module] |= {name if name in paths else node.module for name in named}
    late = [
        module
        for module in paths
        if "gearlib.making.export" in imports[module] and "teeth" in module
    ]
    assert len(late) == 1
    imports[late[0]].remove("gearlib.making.export")
    TopologicalSorter(imports).prepare()


def test_no_module_reads_anothers_private_names():
    for path in (ROOT / "gearlib").rglob("*.py"):
        nodes = list(ast.walk(ast.parse(path.read_text("utf-8"))))
        own = {node.name for node in nodes if isinstance(node, ast.FunctionDef)}
        own |= {node.id for node in nodes if isinstance(node, ast.Name)}
        attributes = [node for node in nodes if isinstance(node, ast.Attribute)]
        own |= {node.attr for node in attributes if isinstance(node.ctx, ast.Store)}
        private = {node.attr for node in attributes if node.attr[0] == "_" != node.attr[1]}
        assert private - {"_replace", "_asdict"} <= own, path
