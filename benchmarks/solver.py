"""From a callable to the centre distance and 1,000 driven angles, against SciPy (target 5x).

SciPy gets every advantage that a careful user would give it: a callable on `math`, the breaks,
one lobe only, a tight bracket, and the loosest tolerances that reach 1e-10.
"""

import math
from itertools import pairwise

import mpmath
import numpy as np
from scipy.integrate import quad, solve_ivp
from scipy.optimize import brentq

import gearlib as gl
from benchmarks.timing import best_times

THETA = np.linspace(0, math.tau, 1000, endpoint=False)
CHECKED = slice(None, None, 37)


def ellipse(lib):
    return lambda t: 0.75 / (1 - 0.5 * lib.cos(t))


def lemniscate(lib):
    return lambda t: 3 * lib.sqrt(lib.sin(2 * t + lib.pi / 10))


def rounded_cusps(lib):
    def lobe(t):
        return 3 * lib.sin(t) + 3**0.5 * lib.cos(t)

    def patch(t):
        return (108**0.5 / abs(lib.cos(3 * t))) ** (1 / 3)

    if lib is np:
        return lambda t: np.where(abs(t - np.pi / 3) < np.pi / 4, lobe(t), patch(t))
    return lambda t: lobe(t) if abs(t - math.pi / 3) < math.pi / 4 else patch(t)


# The radius, the lobes of both gears, the breaks, and a bracket for the centre distance.
CASES = {
    "ellipse": (ellipse, 1, [], (1.7, 3)),
    "lemniscate gear": (lemniscate, 5, [], (4, 7)),
    "rounded cusps": (rounded_cusps, 3, [math.pi / 12, 7 * math.pi / 12], (4.5, 8)),
}


def with_gearlib(r, lobes, breaks):
    pair = gl.mesh(gl.PitchCurve.from_function(r, lobes=lobes, breaks=breaks), lobes=lobes)
    return pair.center_distance, pair.driven_angle(THETA)


def with_scipy(r, lobes, breaks, bracket, quad_tolerance, step_tolerance):
    period = math.tau / lobes

    def ratio(t, distance):
        radius = r(t)
        return radius / (distance - radius)

    def miss(distance):
        options = {"epsabs": quad_tolerance, "epsrel": 0, "points": breaks or None}
        return quad(ratio, 0, period, (distance,), **options)[0] - period

    distance = brentq(miss, *bracket, xtol=1e-11)
    laps, local = np.divmod(THETA, period)
    angles, reached = laps * period, [0.0]
    for start, end in pairwise([0, *breaks, period]):
        options = {"rtol": step_tolerance, "atol": step_tolerance, "dense_output": True}
        path = solve_ivp(
            lambda t, _: [ratio(t, distance)], (start, end), reached, "DOP853", **options
        )
        inside = (start <= local) & (local < end)
        angles[inside] += path.sol(local[inside])[0]
        reached = path.y[:, -1]
    return distance, angles


def with_mpmath(r, lobes, breaks, guess):
    period = math.tau / lobes

    def turn(distance, end):
        edges = sorted({*np.linspace(0, end, 4), *(at for at in breaks if at < end)})
        return mpmath.quad(lambda t: r(t) / (distance - r(t)), edges) if end else 0

    with mpmath.workdps(20):
        distance = mpmath.findroot(lambda a: turn(a, period) - period, guess)
        angles = [t // period * period + turn(distance, t % period) for t in THETA[CHECKED]]
    return float(distance), np.array(angles, dtype=float)


def compare(name, radius, lobes, breaks, bracket):
    def ours():
        return with_gearlib(radius(np), lobes, breaks)

    def theirs(*tolerances):
        return with_scipy(radius(math), lobes, breaks, bracket, *tolerances)

    exact = with_mpmath(radius(mpmath), lobes, breaks, sum(bracket) / 2 - 0.3)

    def error(result):
        return max(abs(result[0] - exact[0]), np.abs(result[1][CHECKED] - exact[1]).max())

    ladder = 10.0 ** -np.arange(6, 13.6, 0.5)
    loose_quad = next(q for q in ladder if abs(theirs(q, 1e-6)[0] - exact[0]) < 2e-11)
    loose_step = next(s for s in ladder if error(theirs(loose_quad, s)) < 1e-10)
    fast, slow = best_times(ours, lambda: theirs(loose_quad, loose_step), rounds=2000)
    return (
        f"{name}: {slow / fast:.1f}x faster; {1e3 * fast:.2f} ms, error {error(ours()):.0e}, "
        f"against {1e3 * slow:.2f} ms, error {error(theirs(loose_quad, loose_step)):.0e}",
        slow >= 5 * fast and error(ours()) < 1e-10,
    )


def run():
    for name, case in CASES.items():
        yield compare(name, *case)
