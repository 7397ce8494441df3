"""No pair that the text offers as gears has a collision."""

from math import pi, radians

import numpy as np
import pytest

import gearlib as gl
from gearlib.papers import cusps, energy, fourier, lemniscate
from gearlib.papers.gallery import workable_pairs


def conics(n1, n2, m):
    return gl.lobed_conics(n1, n2, m).to_pair()


def repaired(lobes, mate_lobes):
    return gl.mesh(gl.round_cusps(gl.lemniscate_gear(3, lobes)), lobes=mate_lobes)


def positions(*rows, **options):
    return gl.through_positions(*np.radians(rows).T, **options)


DWELL = np.array([(60, 92), (135, 165), (160, 174)])
OFFERED = {
    "gallery": lambda: [pair for pair, _ in workable_pairs().values()],
    "fourier": lambda: [
        positions(*fourier.TABLE_3_WITH_180),
        positions((90, 100), (180, 200), (270, 285), odd_term="smallest"),
        positions(*DWELL, *(360 - DWELL)),
        positions((60, 30), (300, 330)),
        positions((60, 30), (200, 180), (300, 330), odd_term="cosine"),
        *(positions((150, 170), odd_term=term) for term in ("cosine", "smallest")),
    ],
    "conics": lambda: [
        *(conics(*ring) for ring in [(3, 4, 30), (1, 2, 6), (1, 2, 9.899), (2, 3, 14)]),
        *(conics(*pair) for pair in [(2, 2, 0.2), (2, 2, 1 / 3), (2, 3, 0.3), (2, 3, 1 / 11)]),
        gl.from_revolutions(
            gl.Revolution(1, sines=[0.25]), gl.Revolution(-1, 2, sines=[0.15])
        ).to_pair(),
    ],
    "lemniscate": lambda: [
        *lemniscate.open_pairs(),
        gl.mesh(gl.lemniscate_gear(3, 8), lobes=8),
        gl.mesh(gl.lemniscate_arc(1, radians(17.5), radians(72.5)), sweep=radians(100)),
        gl.mesh(gl.lemniscate_arc(68.3, radians(20), radians(70)), sweep=radians(90)),
    ],
    "cusps": lambda: [
        *cusps.pairs(3),
        repaired(5, 6),
        *(repaired(lobes, lobes) for lobes in range(5, 10)),
    ],
    "energy": lambda: [
        gl.mesh(gl.min_energy_arc(*energy.TABLE_1[0]), sweep=pi / 6),
        gl.mesh(gl.min_energy_arc(*energy.TABLE_2), sweep=5 * pi / 3),
        gl.mesh(gl.min_energy_arc(20, 36, radians(120), 2.1925), center_distance=60),
        gl.mesh(gl.min_energy_arc(30, 40, radians(120), 2.15), center_distance=60),
    ],
    "compare": lambda: [conics(1, 1, 0.2), positions((90, 90 + np.degrees(0.72)), (180, 180))],
    "compare and teeth": lambda: [conics(4, 4, 1 / 3), conics(1, 1, -0.39), conics(2, 2, 0.27)],
    "teeth": lambda: [conics(1, 1, 0.6), conics(2, 2, 0.25), conics(3, 3, 0.16)],
}


@pytest.mark.parametrize("where", OFFERED)
def test_a_pair_offered_as_gears_is_clear(where):
    depths = [pair.overlap for pair in OFFERED[where]()]
    assert depths == [0] * len(depths)
