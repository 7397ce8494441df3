"""The parts as bare polygons. `gearlib.making.parts` has them with their engraving."""

from shapely import Polygon

from gearlib.making.parts import Part, in_a_row, kit
from gearlib.teeth import ToothedPair


def parts(toothed: ToothedPair, kerf: float = 0, bore: float | None = None) -> dict[str, Polygon]:
    """The path of the cutter for each part, with a gear's pivot at the origin."""
    return {name: part.shape for name, part in kit(toothed, kerf, bore).items()}


def laid_out(cut: dict[str, Polygon], gap: float) -> dict[str, Polygon]:
    """The parts in a row, `gap` from each other and from both axes."""
    row = in_a_row({name: Part(shape) for name, shape in cut.items()}, gap)
    return {name: part.shape for name, part in row.items()}
