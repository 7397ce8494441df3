"""Each function and method of the reference has its Parameters, its Returns and an example."""

import inspect
import pkgutil
import re

import pytest
from book import ROOT

PAGE = (ROOT / "chapters/api.md").read_text("utf-8")


def functions():
    yield from re.findall(r"autofunction:: ([\w.]+)", PAGE)
    for name, options in re.findall(r"autoclass:: ([\w.]+).*\n +:members:\n((?: +:.*\n)*)", PAGE):
        excluded = re.findall(r"\w+", options.partition(":exclude-members:")[2])
        for method, value in inspect.getmembers(pkgutil.resolve_name(name)):
            public = method == "__call__" or not (method.startswith("_") or method in excluded)
            if public and (inspect.isfunction(value) or inspect.ismethod(value)):
                yield f"{name}.{method}"


@pytest.mark.parametrize("name", list(functions()))
def test_a_public_function_is_documented_in_numpys_style(name):
    function = pkgutil.resolve_name(name)
    text, signature = inspect.getdoc(function), inspect.signature(function)
    sections = dict(re.findall(r"^(\w+)\n-+\n(.*?)(?=^\w+\n-+\n|\Z)", text, re.M | re.S))
    described = " ".join(re.findall(r"^\S[^:\n]*", sections.get("Parameters", ""), re.M))
    assert set(signature.parameters) - {"self"} <= set(re.findall(r"\w+", described))
    assert "Returns" in sections or signature.return_annotation in (None, "None")
    assert ">>>" in sections["Examples"]
