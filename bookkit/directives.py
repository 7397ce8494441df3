"""Turn the notebooks' plain Markdown into MyST directives while the book is built.

The notebooks hold no directives, so that they read well in any JupyterLab and on Colab.
"""

import json
import re
from itertools import groupby
from typing import Any

from sphinx.application import Sphinx

Cell = dict[str, Any]

EXERCISE = re.compile(r"\*\*Exercise [\d.]+: (.+?)\*\*\s+(.+)", re.DOTALL)
SOLUTION = re.compile(r"<details><summary>Solution</summary>\s+(.+?)\s*</details>\s*", re.DOTALL)
CALLOUT = re.compile(r"^> \*\*(.+?)\.?\*\* ?(.*\n?(?:>.*\n?)*)", re.MULTILINE)
CALLOUT_CLASSES = {"Predict": "tip", "Verdict": "important", "Does not hold": "warning"}
DISPLAY_MATH = re.compile(r"^\$\$$(.+?)^\$\$$", re.MULTILINE | re.DOTALL)
NOTEBOOK_LINK = re.compile(r"\]\((\w+)\.ipynb#(\1-[\w-]+)\)")


def rewrite_source(app: Sphinx, docname: str, source: list[str]) -> None:
    """Sphinx's `source-read` hook."""
    if str(app.env.doc2path(docname)).endswith(".ipynb"):
        notebook = json.loads(source[0])
        notebook["cells"] = rewrite(notebook["cells"], docname.rpartition("/")[2])
        for number, cell in enumerate(notebook["cells"]):
            cell["id"] = f"cell-{number}"
        source[0] = json.dumps(notebook)
    else:
        source[0] = _prose(source[0])


def rewrite(cells: list[Cell], chapter: str) -> list[Cell]:
    """The cells, with directives for exercises, solutions, callouts and anchors."""
    result: list[Cell] = []
    exercises = 0
    for is_solution, run in groupby(cells, lambda cell: "solution" in _tags(cell)):
        if is_solution:
            start = f"```{{solution-start}} {chapter}-exercise-{exercises}\n:class: dropdown\n```"
            result.append(_markdown(start))
        for cell in run:
            if anchor := cell["metadata"].get("anchor"):
                result.append(_markdown(f"({anchor})="))
            if cell["cell_type"] != "markdown":
                result.append(cell)
                continue
            text = _prose("".join(cell["source"]))
            if is_solution:
                text = _match(SOLUTION, text)[1]
            elif "exercise" in _tags(cell):
                exercises += 1
                title, body = _match(EXERCISE, text).groups()
                label = f"{chapter}-exercise-{exercises}"
                text = f"`````{{exercise}} {title}\n:label: {label}\n\n{body}\n`````"
            result.append(_markdown(text))
        if is_solution:
            result.append(_markdown("```{solution-end}\n```"))
    return result


def _prose(text: str) -> str:
    text = DISPLAY_MATH.sub(_unwrapped_math, NOTEBOOK_LINK.sub(r"](#\2)", text))
    return CALLOUT.sub(_admonition, text)


def _unwrapped_math(match: re.Match[str]) -> str:
    """Sphinx would wrap an equation of several lines in `split`, where a tag is an error."""
    if "\\\\" not in match[1]:
        return match[0]
    return f"```{{math}}\n:nowrap:\n\n\\[{match[1]}\\]\n```"


def _admonition(match: re.Match[str]) -> str:
    body = re.sub(r"^> ?", "", match[2], flags=re.MULTILINE).strip()
    kind = CALLOUT_CLASSES.get(match[1], "note")
    return f"````{{admonition}} {match[1]}\n:class: {kind}\n\n{body}\n````\n"


def _match(pattern: re.Pattern[str], text: str) -> re.Match[str]:
    if match := pattern.fullmatch(text):
        return match
    raise ValueError(f"the cell {text[:60]!r} is not of the form {pattern.pattern!r}")


def _tags(cell: Cell) -> list[str]:
    return cell["metadata"].get("tags", [])


def _markdown(text: str) -> Cell:
    return {"cell_type": "markdown", "metadata": {}, "source": text}
