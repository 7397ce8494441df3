"""The committed notebooks, as JupyterLab will show them."""

import ast
import re
from collections import Counter

import nbformat
import pytest
from book import CHAPTERS, NOTEBOOKS, ROOT

from bookkit.tidy import tidied


def cells(name, kind=None):
    every = nbformat.read(ROOT / f"chapters/{name}.ipynb", 4).cells
    return [cell for cell in every if kind in (None, cell.cell_type)]


def tagged(cell, tag):
    return tag in cell.metadata.get("tags", [])


@pytest.mark.parametrize("name", NOTEBOOKS)
def test_a_notebook_is_tidy_and_plain_markdown(name):
    path = ROOT / f"chapters/{name}.ipynb"
    assert path.read_text("utf-8") == tidied(path), "run python -m bookkit.tidy"
    for cell in cells(name, "markdown"):
        assert not re.search(r"```\{|:::|\{\w+(:\w+)?\}`|^\([\w-]+\)=|!\[", cell.source, re.M)
    for cell in cells(name, "code"):
        folded = cell.metadata.get("jupyter", {}).get("source_hidden")
        assert folded or len(cell.source.splitlines()) <= 25, cell.source


@pytest.mark.parametrize("name", CHAPTERS)
def test_a_chapter_has_goals_predictions_and_checked_exercises(name):
    number, every = CHAPTERS.index(name) + 1, cells(name)
    assert "**After this chapter you can" in every[0].source
    predicted = False
    for cell in every:
        predicted |= "> **Predict" in cell.source
        if "@view.explorer" in cell.source:
            assert predicted, cell.source
            predicted = False
    exercises = [i for i, cell in enumerate(every) if tagged(cell, "exercise")]
    assert len(exercises) >= 5
    for count, i in enumerate(exercises, 1):
        question, answer, code = every[i : i + 3]
        assert question.source.startswith(f"**Exercise {number}.{count}: ")
        assert tagged(answer, "solution") and answer.source.startswith("<details>")
        assert tagged(code, "solution") and "assert " in code.source
        assert not re.search(r"\b(print|display|view\.figure|view\.table)\(", code.source)
    tags = re.findall(r"\\tag\{(.+?)\}", "".join(cell.source for cell in every))
    assert tags == [f"{number}.{i + 1}" for i in range(len(tags))]


def top_level_assignments(node):
    if isinstance(node, ast.FunctionDef):
        yield node.name
    elif isinstance(node, ast.Name) and isinstance(node.ctx, ast.Store):
        yield node.id
    elif not isinstance(node, ast.Lambda | ast.comprehension):
        for child in ast.iter_child_nodes(node):
            yield from top_level_assignments(child)


def globals_read(function):
    nodes = list(ast.walk(function))
    names = [node for node in nodes if isinstance(node, ast.Name)]
    local = {node.id for node in names if isinstance(node.ctx, ast.Store)}
    return {node.id for node in names} - local - {n.arg for n in nodes if isinstance(n, ast.arg)}


@pytest.mark.parametrize("name", NOTEBOOKS)
def test_no_explorer_reads_a_variable_that_is_assigned_twice(name):
    module = ast.parse("\n".join(cell.source for cell in cells(name, "code")))
    assignments = Counter(top_level_assignments(module))
    functions = {node.name: node for node in module.body if isinstance(node, ast.FunctionDef)}
    reached = {key for key, function in functions.items() if function.decorator_list}
    for _ in functions:
        reached |= {
            read for key in reached & set(functions) for read in globals_read(functions[key])
        }
    assert not {key for key in reached if assignments[key] > 1}
