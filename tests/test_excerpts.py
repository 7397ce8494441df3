"""The statements taken from a notebook give what the whole notebook gives, and do no more."""

import nbformat
import pytest

from bookkit.excerpts import excerpts

NEVER = "1 / 0"


@pytest.mark.parametrize(
    ("source", "value"),
    [
        (f"a = 1\nb = {NEVER}\nassert b\nprint(b)\nf = lambda: a", 1),
        (f"a = {NEVER}\na = 2\nf = lambda: a", 2),
        ("a = 1\na += 2\nb = a\na = 10\nf = lambda: a + b", 13),
        ("def f():\n    return g()\ndef g():\n    return a\na = 3", 3),
        ("a = 1\ndef g():\n    return a\nb = g()\na = 5\nf = lambda: (b, g())", (1, 5)),
        ("a = []\nfor i in range(3):\n    a.append(i)\na[0] = 7\nf = lambda: a", [7, 1, 2]),
        ("a = 1\nif False:\n    a = 2\nf = lambda: a", 1),
        (f"x = {NEVER}\ndef f(y=2):\n    x = y\n    return x", 2),
        (f"x = {NEVER}\na = [x for x in (1, 2)]\nf = lambda: a", [1, 2]),
        (f"x = 4\na = [{NEVER} for x in (1, 2)]\nf = lambda: x", 4),
        (f"i = {NEVER}\nfor i in (1, 2):\n    a = i\nf = lambda: a", 2),
        ("from math import floor, no_such_name\nf = lambda: floor(2.5)", 2),
        ("import xml.dom\nimport xml.sax\nf = lambda: xml.dom.Node.TEXT_NODE", 3),
        (f"import numpy as np\nb = np.append(1, {NEVER})\nf = lambda: np.ndim([1])", 1),
        ("k = 2\nclass C:\n    def m(self):\n        return k\nf = C().m", 2),
    ],
)
def test_an_excerpt_has_what_is_needed_and_no_more(tmp_path, source, value):
    cells = [nbformat.v4.new_code_cell(text) for text in (source, "f", f"a = {NEVER}")]
    nbformat.write(nbformat.v4.new_notebook(cells=cells), tmp_path / "chapter.ipynb")
    variables = {}
    exec(excerpts(tmp_path / "chapter.ipynb")["f"], variables)
    assert variables["f"]() == value
