"""Whether the two gears are the same part."""

import numpy as np

from gearlib.teeth.mesh import Mesh

SAME = 3  # tolerances: each outline has its own error


def coincide(mesh: Mesh, mirrored: bool) -> bool:
    """Whether a turn of the driver, or of its mirror image, lays it on the mate's own outline."""
    driver, mate = mesh.gears
    if mate.path.ring or driver.flanks.count != mate.flanks.count:
        return False
    # The mate's frame is mirrored already. Try the driver's first tooth on each of the mate's.
    first, teeth = (gear.path.frame(gear.flanks.centres[:, 0])[0] for gear in mesh.gears)
    outline, first = (
        (driver.vertices, first) if mirrored else (driver.vertices.conj(), first.conj())
    )
    limit = SAME * driver.tolerance
    turns = teeth[np.abs(np.abs(teeth) - abs(first[0])) < limit] / first[0]
    few = outline[:: 1 + outline.size // 50]

    def lies_on_mate(points: np.ndarray) -> bool:
        return bool(np.abs(points - mate.nearest(points)).max() < limit)

    return any(lies_on_mate(few * turn) and lies_on_mate(outline * turn) for turn in turns)
