"""The exported parts, shuffled on a table, put together by their marks alone, and turned."""

import math
from itertools import cycle

import numpy as np
import pytest
import shapely
from cut_files import holes, read, round_holes
from shapely import affinity

import gearlib as gl
from gearlib.papers.gallery import workable_pairs

MODULE, BACKLASH, BORE = 2, 0.15, 5
PITCH = math.pi * MODULE
curve = gl.PitchCurve.from_function
GALLERY = workable_pairs()
PAIRS = {
    "ellipses": GALLERY["ellipses"],
    "lopsided": GALLERY["Fourier example 1"],
    "sectors": GALLERY["energy sector"],
    "ring": (gl.mesh(curve(lambda t: 1 + 0.15 * np.sin(t)), lobes=2, internal=True), 24),
    "piece of a ring": (gl.mesh(curve(lambda t: 1 + t / 5, (0.2, 1.4)), 1.5, internal=True), 12),
    "long piece": (gl.mesh(curve(lambda t: 1 + t / 20, (0, 4.5)), 0.8, internal=True), 24),
    "nautilus": (gl.mesh(curve(lambda t: 2 ** (t / math.tau), steps=True), lobes=1), 30),
    "two speeds": (
        gl.from_motion(lambda t: np.maximum(0.8 * t, 1.2 * t - 0.4 * math.pi), steps=True),
        36,
    ),
    "rack": (gl.mesh_rack(curve(lambda t: 1 + 0.2 * np.sin(t))), 24),
    "steering": (gl.from_travel(lambda t: 8 * t + t**3 / 6, span=(-2, 2)), 16),
}


def complex_points(shape):
    return shapely.get_coordinates(shape) @ [1, 1j]


def reads_right(part):
    """Whether the F has its bars on the right of its stem, when its long bar is at the top."""
    (letter,) = (hole for hole in holes(part) if len(hole.simplify(1e-3).exterior.coords) == 11)
    corners = complex_points(letter.simplify(1e-3))
    longest = np.abs(np.diff(corners)).argmax()
    stem, centre = corners[longest : longest + 2], complex_points(letter.centroid)[0]
    foot, top = sorted(stem, key=lambda end: -abs(end - centre))
    return ((centre - foot) / (top - foot)).imag < 0


def turned_over(part):
    return affinity.scale(part, -1, 1)


def picked_up(part, random):
    """`part` after it has been dropped, and turned over if its F read backwards."""
    part = affinity.rotate(
        turned_over(part) if random.random() < 0.5 else part, random.uniform(0, 360)
    )
    return part if reads_right(part) else turned_over(part)


class Piece:
    """A part about its pivot, and where it stands on the plate for each advance along its way."""

    def __init__(self, part, pivot=0):
        shafts = [centre @ [1, 1j] for size, centre in round_holes(part) if abs(size - BORE) < 0.01]
        origin = shafts[0] if shafts else complex_points(shapely.Polygon(part.exterior).centroid)[0]
        self.take(part, origin, pivot)
        self.arm = abs(self.marks.mean())

    def take(self, part, origin, pivot):
        part = affinity.translate(part, -origin.real, -origin.imag)
        self.marks = np.array([at @ [1, 1j] for size, at in round_holes(part) if size < BORE / 2])
        self.pivot, self.edge = pivot, complex_points(part.simplify(0.002).segmentize(0.5))
        self.core = part.buffer(-0.01, quad_segs=1)
        shapely.prepare(self.core)

    def placed(self, points, advance):
        return self.pivot + points * np.exp(1j * advance / self.arm)

    def holds(self, points, advance):
        own = (points - self.pivot) * np.exp(-1j * advance / self.arm)
        return shapely.contains_xy(self.core, own.real, own.imag).any()

    def facing(self, direction):
        """The advance that puts the marks in a direction from the pivot."""
        return np.angle(direction / self.marks.mean()) * self.arm


class Slider(Piece):
    """A rack with its slot on the plate's two pins, and its teeth towards the pinion at 0."""

    def __init__(self, part, plate):
        pins = np.array([centre @ [1, 1j] for _, centre in round_holes(plate)])
        shaft = min(pins, key=lambda pin: np.ptp(np.sort(np.abs(pins - pin))[1:]))
        slot = holes(part)[0]
        sides = np.diff(complex_points(slot.simplify(1e-3)))
        along = sides[np.abs(sides).argmax()]
        teeth = complex_points(part.centroid)[0] - complex_points(slot.centroid)[0]
        along *= np.sign((teeth / along).imag)
        upright = affinity.rotate(part, 90 - np.angle(along, deg=True))
        middle = holes(upright)[0].centroid
        self.take(upright, complex(middle.x, middle.y), abs(pins.sum() - 3 * shaft) / 2)
        self.free = (np.abs(sides).max() - abs(np.diff(pins[pins != shaft])[0])) / 2

    def placed(self, points, advance):
        return self.pivot + points + 1j * advance

    def holds(self, points, advance):
        own = points - self.pivot - 1j * advance
        at_its_stop = abs(advance) > self.free + BACKLASH
        return at_its_stop or shapely.contains_xy(self.core, own.real, own.imag).any()

    def facing(self, direction):
        return direction.imag - self.marks.mean().imag


def mate_pivot(plate):
    """With the driver's shaft at 0: that of a ring is the middle of its three pins."""
    pins = np.array([centre @ [1, 1j] for _, centre in round_holes(plate)])
    assert pins.size in (2, 4)
    if pins.size == 2:
        return abs(pins[0] - pins[1])
    middles = (pins.sum() - pins) / 3
    spread = [np.ptp(np.abs(np.delete(pins, k) - middles[k])) for k in range(4)]
    return abs(pins - middles)[np.argmin(spread)]


def turn(driver, mate, span):
    """Mesh the marks, then turn the driver by `span`: the mate's advance, or None if it jams."""

    def first_free(advance, tries):
        points = driver.placed(driver.edge, advance)
        for other in tries:
            if not (
                mate.holds(points, other) or driver.holds(mate.placed(mate.edge, other), advance)
            ):
                return other
        return None

    nudges = np.array(sorted(np.arange(-PITCH / 2.2, PITCH / 2.2, BACKLASH / 10), key=abs))
    start = driver.facing(1)
    mark = driver.placed(driver.marks[0], start)
    around = mate.facing(mark - mate.pivot) + np.arange(-2 * PITCH, 2 * PITCH, BACKLASH / 3)
    between = min(around, key=lambda at: np.ptp(np.abs(mate.placed(mate.marks, at) - mark)))
    reached = [first_free(start, between + nudges)]
    for advance in start - np.linspace(0, span * driver.arm, 240)[1:]:
        if reached[-1] is None:
            return None
        expected = 2 * reached[-1] - reached[max(len(reached) - 2, 0)]
        reached.append(first_free(advance, expected + nudges))
    return None if reached[-1] is None else abs(reached[-1] - reached[0])


def assembled(name, path, flip_mate=False):
    toothed = gl.cut_teeth(*PAIRS[name], module=MODULE, backlash=BACKLASH)
    toothed.save(path, bore=BORE)
    parts, random = read(path), np.random.default_rng(len(name))
    driver, mate = (picked_up(parts[gear], random) for gear in ("driver", "mate"))
    if isinstance(toothed.pair, gl.RackPair):
        return toothed.pair, Piece(driver), Slider(mate, parts["plate"])
    pivot = mate_pivot(parts["plate"]) * (-1 if toothed.pair.internal else 1)
    return toothed.pair, Piece(driver), Piece(turned_over(mate) if flip_mate else mate, pivot)


@pytest.mark.parametrize(("name", "suffix"), list(zip(PAIRS, cycle([".dxf", ".svg", ".csv"]))))
def test_parts_put_together_by_their_marks_turn(name, suffix, tmp_path):
    pair, driver, mate = assembled(name, tmp_path / f"pair{suffix}")
    start, end = pair.driver.span
    first = pair.driver.angle_at(PITCH / 2)
    last = first + math.tau if pair.closed else end - (end - start) / 10
    if isinstance(pair, gl.RackPair):
        expected = pair.travel(last) - pair.travel(first)
    else:
        expected = (pair.driven_angle(last) - pair.driven_angle(first)) * mate.arm
    assert turn(driver, mate, last - first) == pytest.approx(expected, abs=PITCH / 3)


def test_a_mate_that_is_turned_over_jams(tmp_path):
    _, driver, mate = assembled("lopsided", tmp_path / "pair.csv", flip_mate=True)
    assert turn(driver, mate, math.tau) is None
