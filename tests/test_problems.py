"""Every answer is worked again as a student would, from the book's formulas and without gearlib."""

import re
from itertools import product

import numpy as np
import pytest
from book import CHAPTERS
from bs4 import BeautifulSoup
from numpy import arctan, cos, degrees, hypot, log, pi, radians, sin, sqrt, tan
from scipy.special import ellipe

from gearlib.cli import main
from gearlib.problems import KINDS, problem, problems

SIN2 = sin(radians(20)) ** 2


def twin_ellipses(e, A, t):
    r = A / 2 * (1 - e * e) / (1 - e * cos(radians(t)))
    return r, r / (A - r), degrees(2 * arctan((1 + e) / (1 - e) * tan(radians(t / 2))))


def lean_and_torque(b, A, t, T):
    r = 40 + b * cos(radians(t))
    return r / (A - r), degrees(arctan(-b * sin(radians(t)) / r)), T * (A - r) / r


def two_positions(t, u, lead, lag):
    x = radians([t, u])
    a, b = np.linalg.solve(np.c_[sin(x), 1 - cos(x)], radians([lead, -lag]))
    return a, b, 1 - hypot(a, b), 100 * (1 + hypot(a, b)) / (2 + hypot(a, b))


def three_positions(t, u, v, lead):
    x = radians([t, u, v])
    assert abs(sin(x.sum() / 2)) > 2 * abs(cos(x.sum() / 2))
    rows = np.c_[sin(x), 1 - cos(x), 1 - cos(2 * x)]
    return degrees(x.sum() / 2), *np.linalg.solve(rows, radians([lead, -4, -10]))


def lobed_ellipses(N, M, Q, t):
    i = N / M * np.array([1 / sqrt(Q), sqrt(Q)])
    m = np.tanh(log(Q) / 4)
    return m, *120 * i / (1 + i), degrees(2 / M * arctan(tan(radians(N * t / 2)) / sqrt(Q)))


def the_pole(N, M, m, t):
    i = N / M * (1 - m * m) / (1 + m * m + 2 * m * cos(radians(N * t)))
    assert m > (N + M) / (M - N)
    return (N + M) / (M - N), i, 50 * i / (1 + i)


def lemniscate_sectors(a, w, A):
    end = a * sqrt(cos(radians(2 * w)))
    return 2 * w, a / (A - a), a / (A - a) * (A - end) / end


def a_closed_flower(a, N):
    return a * sqrt(cos(2 * pi / N)), N * a * a * sin(2 * pi / N) / 2, 180 - 720 / N


def round_a_notch(a, N):
    lean = 3 * pi / (4 * N)
    return 45 / N, a * cos(lean), a * cos(lean) ** (4 / 3)


def the_tight_string(r, t):
    return r / np.cbrt(cos(radians(3 * t))), 3 * t, 2 * r**3 * tan(radians(3 * t)) / 3


def a_free_arc(a, b, t):
    x = radians(t)
    h2 = arctan((a * a - b * b * cos(2 * x)) / (b * b * sin(2 * x)))
    return a * a * cos(h2), degrees(h2), a * sqrt(cos(h2) / cos(x - h2))


def the_least_time(A, i, j, t):
    a, b = A / (1 + 1 / i), A / (1 + 1 / j)
    return a, b, hypot(radians(t), log(b / a)), degrees(arctan(log(b / a) / radians(t)))


def the_price_of_speed(c, N, t):
    i, slope = 1 + c * N * cos(radians(N * t)), -c * N * N * sin(radians(N * t))
    return (1 + c * N) / (1 - c * N), degrees(arctan(slope / (i * (1 + i))))


def a_rotary_knife(edge, sheet):
    k = sheet / edge
    e = (k - 1) / (k + 1)
    return e, k * k, 4 * ellipe(e * e) / ((1 - e * e) * pi * SIN2)


def teeth_on_an_ellipse(e, z, m):
    a = pi * m * z / (4 * ellipe(e * e))
    bend = m / (a * (1 - e * e))
    assert bend > 1.05 * SIN2
    return 2 * a, bend, 1 - SIN2 / bend


def a_pinion_and_rack(b, c, t):
    r = b + 3 * c * t * t
    return 2 * (b * t + c * t**3), r, 20 + degrees(arctan(6 * c * t / r))


def a_law_that_misses(i, j, k):
    mean = (i + 2 * j + k) / 4
    return 360 * mean, i / mean, 100 * i / (mean + i)


def a_traced_outline(a, less, x):
    e = sqrt(1 - (1 - less / a) ** 2)
    return x + e * a, 2 * a, ((1 + e) / (1 - e)) ** 2


def inertia_and_rattle(c, T, J, t):
    i, slope, omega = 1 + c * cos(radians(t)), -c * sin(radians(t)), 120 * 2 * pi / 60
    return i * T + J * i * slope * omega**2, sqrt(T / (J * c)) * 60 / (2 * pi)


def balance_an_arm(m, L, b, t):
    level = m * 9.81 * L / 1000
    torque = 2 * level * sin(radians(b)) / radians(t)
    return torque, torque / level, torque / (level * cos(radians(b)))


@pytest.mark.parametrize("kind", KINDS)
def test_answers_are_those_worked_by_hand_for_many_seeds_and_at_every_extreme(kind):
    ranges = KINDS[kind].ranges
    drawn = [problem(kind, str(seed), "Ada") for seed in range(40)]
    assert len({found.question for found in drawn}) > 30
    cases = [(found.numbers, found.answers) for found in drawn]
    for corner in product(*(limits[:2] for limits in ranges.values())):
        numbers = dict(zip(ranges, corner, strict=True))
        cases.append((numbers, KINDS[kind].pose(**numbers)[1]))
    for numbers, answers in cases:
        assert all(ranges[name][0] <= numbers[name] <= ranges[name][1] for name in ranges)
        assert list(answers.values()) == pytest.approx(globals()[kind](**numbers), 1e-6), numbers
    assert not any(re.search(r"\d{7}", found.question) for found in drawn)


def test_each_chapter_has_two_kinds_whatever_else_is_set():
    whole = problems("1", "Ada")
    for number in range(1, len(CHAPTERS) + 1):
        own = problems("1", "Ada", [number])
        assert len(own) >= 2 and all(found in whole for found in own)


@pytest.fixture
def make(tmp_path):
    def make(names, *more, seed="walnut", encoding="utf-8"):
        (tmp_path / "class.txt").write_bytes(names.encode(encoding))
        given = [tmp_path / "class.txt", "--seed", seed, "--out", tmp_path / "out", *more]
        status = main(["problems", *map(str, given), "--chapters", "1"])
        return status, {p.name: p.read_text("utf-8") for p in tmp_path.rglob("*.html")}

    return make


def test_the_key_has_the_answers_and_the_seed_and_the_sheets_have_neither(make):
    status, pages = make("Ada\nGrace\n")
    key = BeautifulSoup(pages.pop("answers.html"), "html.parser")
    assert status == 0 and len(pages) == 3 and "walnut" in key.text
    for name, article in zip(["Ada", "Grace"], key.select("article"), strict=True):
        found = problems("walnut", name, [1])
        worked = [value for one in found for value in globals()[one.kind](**one.numbers)]
        printed = [float(cell.text.replace("−", "-")) for cell in article.select("td")]
        assert printed == pytest.approx(worked, 5e-4)
        (sheet,) = (text for file, text in pages.items() if file.startswith(name.lower()))
        assert all(one.question in BeautifulSoup(sheet, "html.parser").text for one in found)
    for text in pages.values():
        assert not re.search(r"walnut|<table|src=|href=|url\(|@import", text)


def test_a_new_student_changes_no_other_sheet_and_nothing_is_replaced_unasked(make, capsys):
    _, first = make("Zoë  Li\n")
    assert make("Zoe\u0308 Li", encoding="utf-16") == (0, first)
    assert make("Ada\nZoë Li") == make("Zoë Li", seed="other") == (2, first)
    assert "--force" in capsys.readouterr().err
    status, second = make("Ada\nZoë Li", "--force")
    (sheet,) = (name for name in first if name.startswith("zoe-li-"))
    assert status == 0 and second[sheet] == first[sheet] and len(second) == 4
    assert make("Zoë Li", "--force", seed="other")[1][sheet] != first[sheet]
    assert "not in this key: ada-" in capsys.readouterr().out


def test_names_stay_text_and_choose_no_path(make, tmp_path):
    names = ["../up", "a/b", "a\\b", "</title><b>A & B</b>", "李", "王", "CON", "con", "x" * 400]
    assert make("\n".join(names))[0] == 0
    pages = [p for p in tmp_path.rglob("*.html") if p.parent != tmp_path / "out"]
    assert {page.parent for page in pages} == {tmp_path / "out/sheets"}
    parsed = [BeautifulSoup(page.read_text("utf-8"), "html.parser") for page in pages]
    assert sorted(page.h1.text for page in parsed) == sorted(names)
    assert not any(page.b for page in parsed)


@pytest.mark.parametrize("names", ["", " \n", "Ada\nAda ", "PK\x03\x04"])
def test_a_list_that_cannot_be_used_is_refused(make, names, capsys):
    assert make(names) == (2, {})
    assert "gearlib: " in capsys.readouterr().err
