import dataclasses
import json
import re

import pytest
from book import ROOT

from gearlib import papers
from gearlib.cli import main
from gearlib.papers import fourier

NUMBER = papers.Comparison("key", (), "Table 1", "A", "5.3020", 5.302, "anchor")


@pytest.mark.parametrize(
    ("changes", "verdict"),
    [
        ({"computed": 5.30204}, "agrees"),
        ({"computed": 5.30194}, "near"),
        ({"computed": 5.30229}, "near"),
        ({"computed": 5.30231}, "differs"),
        ({"printed": "5.3", "computed": 5.34}, "agrees"),
        ({"printed": "−5.3020"}, "differs"),
        ({"printed": "1/3", "exact": 1 / 3, "computed": 1 / 3 + 1e-12}, "agrees"),
        ({"printed": "1/3", "exact": 1 / 3, "computed": 0.333333}, "differs"),
        ({"computed": float("nan")}, "differs"),
    ],
)
def test_the_rule(changes, verdict):
    assert dataclasses.replace(NUMBER, **changes).verdict == verdict


def test_nothing_has_moved_in_any_paper(capsys):
    assert main(["verify", "--json"]) == 0
    numbers = json.loads(capsys.readouterr().out)["numbers"]
    assert {number["paper"] for number in numbers} == set(papers.NAMES)
    assert all(number["note"] for number in numbers if number["verdict"] != "agrees")


def test_a_value_that_moves_within_its_verdict_fails(monkeypatch, capsys):
    results = fourier.compute()
    results["coefficients-1"] = results["coefficients-1"] + 1e-8
    monkeypatch.setattr(fourier, "compute", lambda: results)
    assert main(["verify", "fourier"]) == 1
    assert "Eq. 29, coefficients (1): now" in capsys.readouterr().err


@pytest.mark.parametrize("paper", papers.NAMES)
def test_each_finding_names_a_test_that_exists(paper):
    assert papers.findings(paper)
    for finding in papers.findings(paper):
        path, name = finding.test.split("::")
        assert re.search(rf"^def {name}\(", (ROOT / path).read_text("utf-8"), re.M), finding.test
