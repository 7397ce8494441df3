import dataclasses
import math

import mpmath
import numpy as np
import pytest
from numpy.testing import assert_allclose

import gearlib as gl

TAU = math.tau


def ellipse(e):
    return gl.PitchCurve.from_function(lambda t: (1 - e * e) / (1 - e * np.cos(t)))


@pytest.mark.parametrize("e", [0, 0.3, 0.9, 0.99])
def test_ellipse_has_its_closed_forms(e):
    curve = ellipse(e)
    assert curve.length == pytest.approx(float(4 * mpmath.ellipe(e * e)), abs=1e-11)
    assert curve.area == pytest.approx(math.pi * math.sqrt(1 - e * e), abs=1e-11)
    assert_allclose(curve.radius_range, (1 - e, 1 + e), atol=1e-12)
    assert_allclose(curve.curvature([0, math.pi]), 1 / (1 - e * e), rtol=1e-7)
    assert curve.corners == ()


def test_derivatives_at_any_angle_and_in_any_shape():
    curve = gl.PitchCurve.from_function(lambda t: 3 + np.sin(3 * t), lobes=3)
    theta = np.linspace(-20, 20, 60).reshape(3, 4, 5)
    assert_allclose(curve(theta), 3 + np.sin(3 * theta), atol=1e-13)
    assert_allclose(curve(theta, nu=1), 3 * np.cos(3 * theta), atol=1e-10)
    assert_allclose(curve(theta, nu=2), -9 * np.sin(3 * theta), atol=1e-7)
    assert isinstance(curve(1), float)
    assert curve([]).shape == (0,)


@pytest.mark.parametrize("kink", [1.0, math.pi / 2, math.pi / 2 + 1e-5, 0.001, 2.999])
@pytest.mark.parametrize("declared", [True, False])
def test_a_kink_is_found_whether_declared_or_not(kink, declared):
    curve = gl.PitchCurve.from_function(
        lambda t: 2 + 0.3 * abs(t - kink), span=(0, math.pi), breaks=[kink] * declared
    )
    assert_allclose(curve.corners, [kink], atol=1e-9)
    assert_allclose(curve.corner_turns, [-2 * math.atan(0.15)], atol=1e-7)
    exact = mpmath.quad(lambda t: mpmath.hypot(2 + 0.3 * abs(t - kink), 0.3), [0, kink, math.pi])
    assert curve.length == pytest.approx(float(exact), abs=1e-10)


def test_an_undeclared_jump_in_curvature_is_no_corner():
    curve = gl.PitchCurve.from_function(lambda t: 2 + np.maximum(t - 1.1, 0) ** 2, span=(0, 2))
    assert curve.corners == ()
    assert_allclose(curve([1.099, 1.101], nu=2), [0, 2], atol=1e-5)


def test_corners_repeat_in_every_lobe():
    curve = gl.PitchCurve.from_function(lambda t: np.sin(t) + np.cos(t), lobes=4)
    assert_allclose(curve.corners, np.arange(4) * TAU / 4)
    assert_allclose(curve.corner_turns, [-TAU / 4] * 4)


def test_scalar_and_constant_callables():
    scalar = gl.PitchCurve.from_function(lambda t: 2 + math.cos(t) if t >= 0 else 0)
    assert scalar(1.0) == pytest.approx(2 + math.cos(1), abs=1e-13)
    assert gl.PitchCurve.from_function(lambda t: 2).length == pytest.approx(2 * TAU, abs=1e-12)


def test_a_function_with_solver_noise_is_accepted():
    curve = gl.PitchCurve.from_function(lambda t: np.round(2 + np.cos(t), 11))
    assert curve.area == pytest.approx(4.5 * math.pi, abs=1e-9)
    assert curve.corners == ()


@pytest.mark.parametrize("endpoint", [True, False])
def test_samples_all_round_close(endpoint):
    theta = np.linspace(-1, TAU - 1, 200, endpoint=endpoint)[::-1]
    curve = gl.PitchCurve.from_points(theta, 2 + np.cos(theta))
    assert curve.lobes == 1
    assert curve.corners == ()
    assert_allclose(curve(theta), 2 + np.cos(theta), atol=1e-12)
    assert curve.area == pytest.approx(4.5 * math.pi, abs=1e-6)


def test_samples_of_a_sector_stay_open_unless_lobes_are_given():
    theta = np.linspace(0, TAU / 3, 30)
    assert gl.PitchCurve.from_points(theta, 2 + np.cos(3 * theta)).span == (0, TAU / 3)
    assert gl.PitchCurve.from_points(theta, 2 + np.cos(3 * theta), lobes=3).lobes == 3


def test_curves_are_immutable():
    with pytest.raises(dataclasses.FrozenInstanceError):
        ellipse(0.5).lobes = 2


@pytest.mark.parametrize(
    ("function", "options", "message"),
    [
        (np.cos, {}, "falls to -1 at 180°"),
        (lambda t: 1 + t, {}, "ends do not meet"),
        (lambda t: 1 + t % TAU, {}, "ends do not meet"),
        (lambda t: 1 + (t > 1), {"span": (0, 3)}, "jumps from 1 to 2 at 57.29"),
        (lambda t: 1 + (t > 1), {"span": (0, 2), "breaks": [1]}, "jumps from 1 to 2"),
        (lambda t: np.sqrt(1 - t), {}, "not a finite number"),
        (lambda t: math.sqrt(1 - t), {}, "fails at"),
        (lambda t: "one", {}, "not a number"),
        (lambda t: 1 + 1j * t, {}, "not a number"),
        (lambda t: 2 + 1e-3 * np.sin(1e9 * t), {}, "too rough"),
        (3.0, {}, "not a function"),
        (np.exp, {"lobes": 2.5}, "lobes=2.5 is not a whole number"),
        (np.exp, {"span": (1, 0)}, "increasing order"),
        (np.exp, {"span": (0, 1), "lobes": 2}, "one of the two"),
        (np.exp, {"span": (0, 1), "breaks": [2]}, "outside"),
    ],
)
def test_what_is_no_pitch_curve_is_refused(function, options, message):
    with pytest.raises(gl.GearError, match=message):
        gl.PitchCurve.from_function(function, **options)


def test_an_arc_refuses_angles_outside_its_span():
    with pytest.raises(gl.GearError, match="theta=1.5 is outside"):
        gl.PitchCurve.from_function(np.exp, span=(0, 1))([0.5, 1.5])
