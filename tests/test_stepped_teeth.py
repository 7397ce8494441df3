"""Teeth on stepped pairs and on racks."""

import math

import meshing
import numpy as np
import pytest
import shapely

import gearlib as gl
from gearlib.teeth import nearest_counts

pytestmark = pytest.mark.filterwarnings("error")

curve = gl.PitchCurve.from_function
FORWARDS, BACKWARDS = ("forwards",), ("backwards",)


def spiral(growth, lobes=1):
    return curve(lambda t: growth ** (lobes * t / math.tau), lobes=lobes, steps=True)


def switch(second, at=math.pi, **options):
    return curve(lambda t: np.where(t < at, 1, second), breaks=[at], steps=True, **options)


NAUTILUS = gl.mesh(spiral(3), lobes=1)
STEPPED = {
    "nautilus": (NAUTILUS, 36, {}, BACKWARDS),
    "steep nautilus": (gl.mesh(spiral(6), lobes=1), 61, {}, BACKWARDS),
    "shrinking spiral": (gl.mesh(spiral(1 / 2), lobes=2), 40, {"shift": 0.2}, FORWARDS),
    "two lobes on three": (gl.mesh(spiral(2, 2), lobes=3), 48, {}, BACKWARDS),
    "two lobes on one": (gl.mesh(spiral(0.6, 2), lobes=1), 54, {}, FORWARDS),
    "an odd count on two lobes": (gl.mesh(spiral(2, 2), lobes=2), 45, {}, BACKWARDS),
    "two speeds": (gl.mesh(switch(2), lobes=1), 48, {}, ()),
    "a slight switch": (gl.mesh(switch(1.06, 2), lobes=1), 41, {}, FORWARDS + BACKWARDS),
    "ring": (gl.mesh(spiral(1.4), lobes=3, internal=True), 36, {}, FORWARDS + BACKWARDS),
    "sectors": (gl.mesh(switch(1.5, 1, span=(0, 2)), sweep=2), 20, {}, FORWARDS),
    "three steps on a rack": (gl.mesh_rack(spiral(1.5, 3)), 42, {}, FORWARDS + BACKWARDS),
    "rack": (gl.mesh_rack(spiral(2)), 36, {}, BACKWARDS),
}
ECCENTRIC = curve(lambda t: 5 * np.cos(t) + np.sqrt(400 - 25 * np.sin(t) ** 2))
RACKS = {
    "eccentric circle": (gl.mesh_rack(ECCENTRIC), 30, {}),
    "shifted": (gl.mesh_rack(ECCENTRIC), 15, {"shift": 0.3}),
    "three lobes": (gl.mesh_rack(curve(lambda t: 1 + 0.12 * np.cos(3 * t), lobes=3)), 40, {}),
    "steering": (gl.from_travel(lambda t: 8 * t + t**3 / 6, span=(-2, 2)), 16, {}),
}


@pytest.mark.parametrize("name", STEPPED)
def test_stepped_pairs_turn_fully_and_mesh_between_their_steps(name):
    pair, teeth, form, drives = STEPPED[name]
    toothed = gl.cut_teeth(pair, teeth, module=2, **form)
    report, driver = toothed.report, toothed.pair.driver
    assert report.sound and report.contact_ratio > 1.2 and report.drives == drives
    assert all(shapely.LinearRing(outline).is_simple for outline in toothed.outlines())
    assert [step.angle for step in report.steps] == list(driver.steps)

    across = np.add.outer(driver.steps[-2:], 0.7 * np.linspace(-1, 1, 61) ** 3).ravel()
    across %= math.tau  # A rack meets a step at 0 at both of its ends.
    assert meshing.deepest_overlap(toothed, across) <= 0.003
    s = np.linspace(0, driver.length, 50)
    steps = driver.arc_length(driver.steps)
    apart = np.abs(s[:, None] - np.append(steps, steps + driver.length)).min(axis=1)
    overlap, gap, tight = meshing.worst_fit(toothed, driver.angle_at(s[apart > 12 * 2]))
    assert overlap <= 0.003 and gap <= 0.003 and tight


def test_the_nautilus_is_two_equal_parts_that_drive_one_way():
    toothed = gl.cut_teeth(NAUTILUS, 36, module=1)
    (step,) = toothed.report.steps
    assert step.ratios == pytest.approx((3, 1 / 3)) and toothed.report.identical
    assert "speed jumps at 0°" in str(toothed.report) and "drives backwards" in str(toothed.report)
    driver, mate = toothed.own_outlines
    assert shapely.hausdorff_distance(*map(shapely.LinearRing, (driver, -mate))) < 0.003
    angles = np.linspace(-0.3, 0.5, 81)
    assert meshing.lag_under_load(toothed, angles[::-1], 0.004) < 0.01
    assert meshing.lag_under_load(toothed, angles, 0.004) > 0.05


def test_backlash_leaves_play_at_a_step_too():
    toothed = gl.cut_teeth(NAUTILUS, 30, module=1, backlash=0.2)
    gaps = [shapely.distance(*meshing.solids(toothed, t)) for t in np.linspace(-0.4, 0.6, 26)]
    assert min(gaps) > 0.02 and toothed.report.drives == BACKWARDS


def test_a_piece_too_short_for_teeth_names_a_count_that_works():
    pair = gl.mesh(switch(1.2, 0.25), lobes=1)
    with pytest.raises(gl.GearError, match="piece that starts at 0°.*use") as refusal:
        gl.cut_teeth(pair, 20)
    count = nearest_counts(pair, 20)[0]
    assert str(count) in str(refusal.value)
    assert meshing.deepest_overlap(gl.cut_teeth(pair, count), np.linspace(-0.6, 0.8, 57)) <= 0.003


@pytest.mark.parametrize("name", RACKS)
def test_racks_mesh_over_their_whole_stroke(name):
    pair, teeth, form = RACKS[name]
    toothed = gl.cut_teeth(pair, teeth, module=2, **form)
    assert toothed.report.sound and toothed.mate_teeth == teeth + 1
    assert all(shapely.LinearRing(outline).is_simple for outline in toothed.outlines())
    overlap, gap, tight = meshing.worst_fit(toothed, 102)
    assert overlap <= 0.003 and gap <= 0.003 and tight


def test_a_round_pinion_has_the_standard_rack():
    toothed = gl.cut_teeth(gl.mesh_rack(curve(lambda t: 1)), 20, module=1)
    alpha, heights = math.radians(20), np.linspace(-0.99, 0.99, 9)
    flank = shapely.points(10 - heights, 3 * math.pi + math.pi / 4 - heights * math.tan(alpha))
    assert shapely.distance(shapely.LinearRing(toothed.outlines(0)[1]), flank).max() < 1e-3
    path = math.sqrt(11**2 - (10 * math.cos(alpha)) ** 2) - 10 * math.sin(alpha)
    path += 1 / math.sin(alpha)
    assert toothed.report.contact_ratio == pytest.approx(path / math.pi / math.cos(alpha), abs=1e-3)


def test_the_coarsest_teeth_still_clear_a_step_to_within_their_tolerance():
    toothed = gl.cut_teeth(NAUTILUS.scaled(20), 36, tolerance=0.01)
    assert toothed.report.sound
    assert meshing.deepest_overlap(toothed, np.linspace(-0.8, 0.8, 161)) <= 0.03
