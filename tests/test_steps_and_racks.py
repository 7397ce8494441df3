"""Tables with steps, and tables for racks, through `design` and the command."""

import json
import math

import numpy as np
import pytest
from numpy.testing import assert_allclose

import gearlib as gl
from gearlib.cli import main
from gearlib.design import Options, design, example, read_table
from gearlib.design.pitch import pitch_pair

DEGREES = np.arange(0, 361, 10)
SPIRAL = np.column_stack([DEGREES, 20 * 3 ** (DEGREES / 360)])
TWO_SPEEDS = np.array([(0, 2), (120, 2), (120, 0.5), (360, 0.5)])


def table(name, rows):
    return read_table("\n".join([f"angle,{name}", *(f"{a},{b}" for a, b in rows)]).encode())


@pytest.mark.parametrize(
    ("rows", "smooth", "error"),
    [
        (SPIRAL, None, 1e-4),
        (SPIRAL[::-1], None, 1e-4),
        (np.random.default_rng(1).permutation(SPIRAL), None, 1e-4),
        (np.vstack([SPIRAL, [360, 20]]), None, 1e-4),
        (SPIRAL[:-1], None, 0.06),
        (SPIRAL.round(1), 0.05, 0.06),
    ],
)
def test_ends_that_differ_are_a_nautilus(rows, smooth, error):
    notes = []
    pair = pitch_pair(table("radius", rows), Options(smooth=smooth), notes)
    assert_allclose(pair.driver.step_radii, [[60, 20]], atol=error)
    assert pair.center_distance == pytest.approx(80, abs=error) and "a step" in notes[0]


@pytest.mark.parametrize("rows", [TWO_SPEEDS, TWO_SPEEDS[::-1]])
def test_an_angle_given_twice_switches_the_ratio(rows):
    pair = pitch_pair(table("ratio", rows), Options(), [])
    assert_allclose(np.degrees(pair.driven_angle(np.radians([60, 120, 240]))), [120, 240, 300])
    assert pair.closed and len(pair.driver.steps) == 2


def test_a_nautilus_gets_teeth_that_run():
    result = design(table("radius", SPIRAL))
    assert result.sound and result.as_dict()["steps"] == [0]


@pytest.mark.parametrize("span", [(0, 360), (-540, 540), (-60, 120)])
def test_a_law_of_travel_gives_its_derivative_as_the_radius(span):
    angles = np.arange(span[0], span[1] + 1, 10)
    theta = np.radians(angles)
    rows = np.column_stack([angles, 20 * theta + 5 * np.sin(theta)])
    pair = pitch_pair(table("travel", rows), Options(), [])
    assert pair.driver.closed == (span[1] > 120)
    assert_allclose(pair.driver(theta), 20 + 5 * np.cos(theta), atol=1e-3)


def test_a_column_of_travel_beside_radii_is_an_extra_one():
    assert read_table(b"angle,radius,travel\n0,5,0\n90,6,8").kind == "radius"


@pytest.mark.parametrize(
    ("data", "options", "message"),
    [
        (table("travel", [(0, 0), (90, 9), (180, 8)]), {}, "row 3 to row 4"),
        (table("travel", [(a, a + a * a / 500) for a in range(0, 721, 60)]), {}, "repeats itself"),
        (table("ratio", TWO_SPEEDS), {"rack": True}, "'angle, travel'"),
        (table("radius", SPIRAL), {"rack": True, "internal": True}, "--internal does not apply"),
    ],
)
def test_what_makes_no_rack(data, options, message):
    with pytest.raises(gl.GearError, match=message):
        design(data, Options(**options))


def test_the_shipped_law_of_travel_runs():
    result, end = design(read_table(example("travel"))), math.radians(120)
    assert result.sound and result.pair.stroke == pytest.approx(40 * end + 2.4 * end**3, abs=1e-3)


def test_the_command_passes_on_the_tooth_form_the_hubs_and_the_engraving(tmp_path, capsys):
    (path := tmp_path / "disc.svg").write_text('<svg><circle r="20mm"/></svg>')
    teeth = "--rack --teeth 20 --shift 0.25 --addendum 0.9 --dedendum 1.3 --tolerance 1e-4"
    making = "--bore 6,3 --hub hex,round --hub-angle 30 --engrave --json"
    assert main(["design", str(path), "--out", str(tmp_path), *f"{teeth} {making}".split()]) == 0
    assert json.loads(capsys.readouterr().out)["stroke"] == pytest.approx(40 * math.pi, rel=1e-5)
    loops = {}
    for row in (tmp_path / "pair.csv").read_text().split()[1:]:
        part, loop, x, y = row.split(",")
        loops.setdefault((part, loop), []).append(math.hypot(float(x), float(y)))
    edge = loops["driver", "0"]
    assert_allclose([min(edge), max(edge)], [20 + 2 * (0.25 - 1.3), 20 + 2 * 1.15], atol=2e-3)
    assert any(len(r) == 6 and np.allclose(r, 2 * 3**0.5) for r in loops.values())
    assert_allclose(loops["driver-engrave", "0"], 20, atol=2e-3)
