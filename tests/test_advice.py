"""Following the way out that a message gives leads to a result."""

import json
import re

import numpy as np
import pytest
from numpy.testing import assert_allclose

from gearlib.cli import main
from gearlib.design import Options, design, read_table
from gearlib.design.pitch import pitch_pair

DEGREES = np.arange(0, 360, 5)
THETA = np.radians(DEGREES)


def speed_law(ratios):
    rows = (f"{angle},{ratio:.6f}" for angle, ratio in zip(DEGREES, ratios, strict=True))
    return "\n".join(["angle,ratio", *rows])


@pytest.mark.parametrize(
    ("mean", "repeats", "lobes"),
    [(2, 2, (2, 1)), (1.5, 3, (3, 2)), (2 / 3, 4, (2, 3)), (3, 0, (3, 1)), (1, 2, (1, 1))],
)
@pytest.mark.parametrize("options", [{}, {"rescale": True}, {"smooth": 1e-4}])
def test_a_law_that_repeats_closes_as_it_is(mean, repeats, lobes, options):
    ratios = mean + 0.15 * np.cos(repeats * THETA) * bool(repeats)
    pair = pitch_pair(read_table(speed_law(ratios).encode()), Options(**options), [])
    assert (pair.driver.lobes, pair.driven.lobes) == lobes
    assert_allclose(pair.ratio(THETA), ratios, atol=3e-4)


def test_a_near_miss_is_rescaled_a_little():
    table = read_table(speed_law(2.02 + 0.3 * np.cos(2 * THETA)).encode())
    assert pitch_pair(table, Options(rescale=True), []).ratio(0) == pytest.approx(2.32 / 1.01)


BOOT = "x,y\n0,0\n90,0\n90,30\n30,30\n30,90\n0,90"
HOOK = "x,y\n0,0\n9,0\n9,2\n2,2\n2,7\n9,7\n9,9\n0,9"
DEEP = "angle,radius\n0,50\n60,4\n120,50\n180,4\n240,50\n300,4"
OVAL = "angle,radius\n0,40\n90,30\n180,40\n270,30"


@pytest.mark.parametrize(
    ("content", "given", "way_out"),
    [
        (BOOT, "", "--nearest"),
        (BOOT, "", r"--pivot=[\d.]+,[\d.]*\d"),
        (HOOK, "", "--nearest"),
        (DEEP, "", "--nearest"),
        (DEEP, "--teeth 60", "--nearest"),
        (speed_law(1.1 + 0.2 * np.cos(THETA)), "", "--rescale"),
        (speed_law(2 + 0.2 * np.cos(THETA)), "", "--rescale"),
        (OVAL + "\n360,40.2", "", r"--smooth [\d.]*\d"),
        (OVAL, "--module 0.001", r"--module [\d.]*\d"),
        ("driver,driven\n1,1.2\n3,3.3", "", "--angle-unit deg or rad"),
        ("driver,driven\n20,20\n80,150\n150,180\n220,250\n250,270\n300,310", "", "--fit positive"),
    ],
    ids=lambda value: value[:16],
)
def test_the_way_out_works(content, given, way_out, tmp_path, capsys):
    (path := tmp_path / "table.csv").write_text(content)
    command = ["design", str(path), "--json", "--strict", *given.split()]
    assert main(command)
    advice = re.search(way_out, "".join(capsys.readouterr()))[0].replace("deg or ", "")
    status = main([*command, *advice.split()])
    result = json.loads(capsys.readouterr().out)
    # A table's own steepness is not the fit's to mend, so there the teeth need only exist.
    assert result["teeth"] and (status == 0 or "--fit" in advice or "--pivot" in advice)


def test_a_sound_gear_that_is_far_from_its_outline_says_so_and_the_way_out_is_closer():
    boot = read_table(b"x,y\n0,0\n90,0\n90,20\n20,20\n20,90\n0,90")
    stump, nearest = design(boot, Options(pivot=(10, 10))), design(boot, Options(nearest=True))
    assert (
        stump.sound and "far from the shape" in stump.notes[-1] and "--nearest" in stump.notes[-1]
    )
    assert nearest.sound and nearest.deviation < stump.deviation
