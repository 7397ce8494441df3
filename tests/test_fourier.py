import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

import gearlib as gl
from gearlib import papers
from gearlib.papers import fourier as paper
from gearlib.synthesis.fourier import ODD_TERMS, fourier_law

THETA = np.linspace(0, 2 * np.pi, 721)


def positions(rows):
    return np.radians(rows).T


def printed(key):
    numbers = papers.about("fourier")["number"]
    return next(np.array(n["printed"], dtype=float) for n in numbers if n["key"] == key)


@pytest.mark.parametrize(
    ("rows", "ratios"),
    [(paper.TABLE_2, (0.6496, 1.4129)), (paper.TABLE_3_WITH_190, (0.6327, 1.4223))],
)
def test_the_examples_meet_their_positions_and_close(rows, ratios):
    driver, driven = positions(rows)
    pair = gl.through_positions(driver, driven)
    assert_allclose(pair.driven_angle(driver), driven, atol=1e-12, rtol=0)
    assert_allclose(pair.ratio_range, ratios, atol=5e-5, rtol=0)
    assert pair.driven.length == pytest.approx(pair.driver.length, rel=1e-11)
    assert pair.driver.curvature(THETA).min() < 0 < pair.driven.curvature(THETA).min()


@given(st.integers(1, 12), st.integers(0, 1000))
def test_a_known_series_is_recovered(harmonics, seed):
    random = np.random.default_rng(seed)
    n = np.arange(1, harmonics + 1)
    a, b = random.uniform(-0.3, 0.3, (2, harmonics)) / n / harmonics
    driver = np.linspace(0, 2 * np.pi, 2 * harmonics + 2)[1:-1]
    driver = random.permutation(driver + random.uniform(-0.2, 0.2, driver.size) / harmonics)
    driven = driver + np.sin(np.outer(driver, n)) @ a + (1 - np.cos(np.outer(driver, n))) @ b
    assert_allclose(fourier_law(driver, driven).coefficients, np.c_[a, b].ravel(), atol=1e-12)
    assert_allclose(gl.through_positions(driver, driven).driven_angle(driver), driven, atol=1e-11)


def test_every_odd_term_interpolates_and_the_smallest_is_smallest():
    driver, driven = positions(paper.TABLE_3_WITH_190)
    laws = {term: fourier_law(driver, driven, term) for term in ODD_TERMS}
    for law in laws.values():
        assert_allclose(law(driver), driven, atol=1e-12)
    size = {term: np.linalg.norm(law.coefficients[6:]) for term, law in laws.items()}
    # The foot of the perpendicular on the line that has the other two as its intercepts.
    assert size["smallest"] ** -2 == pytest.approx(size["sine"] ** -2 + size["cosine"] ** -2)


def test_rows_for_the_start_and_the_end_change_nothing():
    pair = gl.through_positions(*positions([(0, 0), *paper.TABLE_2, (360, 360)]))
    assert_allclose(pair.ratio(THETA), gl.through_positions(*positions(paper.TABLE_2)).ratio(THETA))
    assert gl.through_positions([0], [0], 10).driver.radius_range == pytest.approx((5, 5))


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ([(20, 20), (20, 30)], "20° is repeated"),
        ([(20, 40), (30, 30)], r"\(20°, 40°\) to \(30°, 30°\)"),
        ([(0, 10), (30, 30)], "not inside the turn"),
        ([(20, 20), (400, 390)], "not inside the turn"),
        ([(20, np.nan)], "not a finite"),
        ([(10 + k, 10 + k) for k in range(12)], "singular"),
    ],
)
def test_bad_positions_are_named(rows, message):
    with pytest.raises(gl.GearError, match=message):
        gl.through_positions(*positions(rows))


def test_the_coefficients_belong_to_the_form_without_the_factor_two():
    driver, driven = positions(paper.TABLE_2)
    sums = fourier_law(driver, driven).matrix @ printed("coefficients-1")
    assert_allclose(driver + sums, driven, atol=3e-6)
    assert np.degrees(driver + 2 * sums - driven).max() == pytest.approx(30, abs=1e-3)


def test_the_dropped_coefficient_is_b_m():
    driver, _ = positions(paper.TABLE_3_WITH_190)
    last_column = printed("matrix-2")[:, -1]
    assert_allclose(last_column, np.sin(4 * driver), atol=5e-4)
    assert np.abs(last_column - (1 - np.cos(4 * driver))).max() > 1


@pytest.mark.parametrize("count", [1, 3, 7, 11])
def test_angles_that_divide_the_turn_evenly_need_another_odd_term(count):
    driver = np.linspace(0, 2 * np.pi, count + 2)[1:-1]
    driven = driver + 0.2 * (1 - np.cos(driver))
    with pytest.raises(gl.GearError, match="singular.*another odd_term"):
        gl.through_positions(driver, driven)
    pair = gl.through_positions(driver, driven, odd_term="cosine")
    assert_allclose(pair.ratio(THETA), 1 + 0.2 * np.sin(THETA), atol=1e-10)


def test_even_steps_as_such_solve_well():
    driver = np.radians(np.arange(40, 281, 40))
    pair = gl.through_positions(driver, driver + 0.2 * (1 - np.cos(driver)))
    assert_allclose(pair.ratio(THETA), 1 + 0.2 * np.sin(THETA), atol=1e-10)


def test_the_mate_needs_the_minus_sign():
    pair = gl.through_positions(*positions(paper.TABLE_2))
    phi, r2 = pair.driven_angle(THETA), 100 / (1 + pair.ratio(THETA))

    def touching(sign):
        """How far the curve with this sign, turned on by φ, reaches towards the driver."""
        points = r2 * (np.cos(phi) + sign * 1j * np.sin(phi))
        return np.interp(-phi, np.angle(points), np.abs(points), period=2 * np.pi)

    assert_allclose(pair.driver(THETA) + touching(-1), 100)
    assert np.abs(pair.driver(THETA) + touching(+1) - 100).max() > 10


def test_the_ratio_needs_its_leading_one():
    phase = np.outer(THETA[:-1], [1, 2, 3])
    terms = printed("ratio-1")
    sums = np.cos(phase) @ terms[::2] + np.sin(phase) @ terms[1::2]
    pair = gl.through_positions(*positions(paper.TABLE_2))
    assert_allclose(pair.ratio(THETA[:-1]) - sums, 1, atol=1e-5)


def test_table_3_as_read_is_singular():
    driver, driven = positions(paper.TABLE_3_AS_READ)
    phase = np.outer(driver, [1, 2, 3, 4])
    assert np.linalg.matrix_rank(np.c_[np.sin(phase), 1 - np.cos(phase[:, :3])]) == 6
    with pytest.raises(gl.GearError, match="singular"):
        gl.through_positions(driver, driven)
    repaired = fourier_law(*positions(paper.TABLE_3_WITH_180))
    assert_allclose(repaired.matrix, printed("matrix-2"), atol=5e-4, rtol=0)


def test_both_readings_of_row_4():
    independent = [0.022578, 0.273318, 0.006499, 0.001086, -0.039654, 0.036152, -0.012562]
    with_180, with_190 = (
        fourier_law(*positions(rows)) for rows in (paper.TABLE_3_WITH_180, paper.TABLE_3_WITH_190)
    )
    assert_allclose(with_180.coefficients, independent, atol=5e-7, rtol=0)
    assert_allclose(with_190.coefficients, printed("coefficients-2"), atol=5e-7, rtol=0)


def test_increasing_positions_can_need_a_negative_ratio():
    driver, driven = positions(paper.TABLE_2)
    driven[1] = np.radians(150)
    assert np.all(np.diff(driven) > 0)
    assert np.diff(fourier_law(driver, driven)(THETA)).min() < 0
    with pytest.raises(gl.GearError, match="ratio falls to -"):
        gl.through_positions(driver, driven)
