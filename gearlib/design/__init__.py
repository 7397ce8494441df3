"""From a reader's table to a checked pair: the calls behind `gearlib design` and its chapter."""

import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass, replace
from importlib.resources import files
from typing import Any

from gearlib import placement
from gearlib.design.counts import jams, with_teeth
from gearlib.design.options import Options
from gearlib.design.pitch import Draft, drafts
from gearlib.errors import Floats, GearError, instance, shown
from gearlib.pair import GearPair
from gearlib.placement import Pair
from gearlib.rack_pair import RackPair
from gearlib.reading import KINDS, Table, read_table
from gearlib.synthesis.outline import deviation, shared_area
from gearlib.teeth import ToothedPair

__all__ = ["Design", "Options", "Table", "design", "example", "read_table"]

UNLIKE = 0.8  # a pitch curve that shares less of its area with the outline is another shape


@dataclass(frozen=True, eq=False)
class Design:
    """A pair, its teeth if it can have any, and notes on every choice that was made for it."""

    table: Table
    pair: Pair
    toothed: ToothedPair | None
    notes: tuple[str, ...]
    outline: Floats | None = None
    """The given outline, if any, as (n, 2) points in the driver's own frame and at its size."""
    pivot: Floats | None = None
    """Where the driver's pivot is in the drawing."""
    scale: float = 1.0
    """The gears' size over the table's or the drawing's."""

    @property
    def pitch_outline(self) -> Floats | None:
        """The driver's pitch curve as (n, 2) points in the drawing, if there is an outline."""
        if self.pivot is None:
            return None
        return placement.outline(self.pair.driver, 1e-5)[:-1] / self.scale + self.pivot

    @property
    def deviation(self) -> float | None:
        """The greatest distance, in the drawing, between the outline and the pitch curve."""
        if self.outline is None or self.pivot is None or (pitch := self.pitch_outline) is None:
            return None
        return deviation(self.outline / self.scale + self.pivot, pitch)

    @property
    def sound(self) -> bool:
        """Whether there are teeth, and they will run."""
        return bool(self.toothed and self.toothed.report.sound)

    def as_dict(self) -> dict[str, Any]:
        """The result, ready for JSON. Lengths are in millimetres and angles in radians.

        Returns
        -------
        dict
            What `gearlib design` writes to `report.json`.

        Examples
        --------
        >>> design(read_table(example("positions")), Options(teeth=48)).as_dict()["mate_teeth"]
        48
        """
        toothed, (least, most) = self.toothed, self.pair.ratio_range
        followed: dict[str, Any] = {}
        if (pitch := self.pitch_outline) is not None and self.pivot is not None:
            followed = {"pivot": self.pivot.tolist(), "scale": self.scale}
            followed |= {"deviation": self.deviation, "pitch_outline": pitch.tolist()}
        return {
            "kind": self.table.kind,
            "center_distance": getattr(self.pair, "center_distance", None),
            "ratio_min": least,
            "ratio_max": most,
            "sweep": getattr(self.pair, "sweep", None),
            "stroke": getattr(self.pair, "stroke", None),
            "steps": list(self.pair.driver.steps),
            "closed": self.pair.closed,
            "internal": self.pair.internal,
            "sound": self.sound,
            **{name: getattr(toothed, name, None) for name in ("teeth", "mate_teeth", "module")},
            "report": toothed.report.as_dict() if toothed else None,
            "notes": list(self.notes),
            **followed,
        }

    def __str__(self) -> str:
        pair, lines = self.pair, [*self.notes, ""]
        ratio = "ratio                 {:.5g} to {:.5g}".format(*pair.ratio_range)
        if isinstance(pair, RackPair):
            lines += [f"{ratio} mm for each radian", f"rack travels          {pair.stroke:.7g} mm"]
        else:
            lines += [f"centre distance       {pair.center_distance:.7g} mm", ratio]
            lines.append(f"mate turns            {math.degrees(pair.sweep):.5g}°")
        if toothed := self.toothed:
            lines.append(f"teeth                 {toothed.teeth} and {toothed.mate_teeth}")
            lines += [f"module                {toothed.module:.5g} mm", "", str(toothed.report)]
        return "\n".join(lines)


def example(kind: str) -> bytes:
    """One of the tables that gearlib ships.

    Parameters
    ----------
    kind : str
        "positions", "ratio", "radius", "outline" or "travel".

    Returns
    -------
    bytes
        The content of a CSV file, for `read_table`.

    Examples
    --------
    >>> example("positions").splitlines()[0]
    b'driver,driven'
    """
    if not isinstance(kind, str) or kind not in KINDS:
        raise GearError(f"kind={shown(kind)} is unknown; choose one of {', '.join(KINDS)}.")
    return files("gearlib").joinpath("examples", f"{kind}.csv").read_bytes()


def design(
    table: Table, options: Options | None = None, progress: Callable[[str], None] = lambda _: None
) -> Design:
    """The gears for a table or a drawing.

    Parameters
    ----------
    table : Table
        What `read_table` returned.
    options : Options, optional
        The choices; whatever is left open is chosen, and named in the notes.
    progress : callable, optional
        Is told each step as it starts.

    Returns
    -------
    Design
        The pair, its teeth if it can have any, and the notes.

    Examples
    --------
    >>> result = design(read_table(example("positions")), Options(teeth=48, module=2))
    >>> result.sound, result.toothed.mate_teeth
    (True, 48)
    """
    instance("table", table, Table, "make one with read_table")
    options = Options() if options is None else options
    instance("options", options, Options, "make them with Options(...)")
    try:
        return _first_sound(table, options, progress)
    except GearError:
        # Smoothing is a help, and never the cause of a refusal.
        for less in (options.smooth / 3, options.smooth / 10, None) if options.smooth else ():
            with suppress(GearError):
                result = _first_sound(table, replace(options, smooth=less), progress)
                used = f"{less:.3g} was used" if less else "the rows were taken as they are"
                note = f"Smoothing by {options.smooth:g} gave no gear, so {used}."
                return replace(result, notes=(*result.notes, note))
        raise


def _first_sound(table: Table, options: Options, progress: Callable[[str], None]) -> Design:
    """The first draft whose teeth run, or else the first that has teeth, or else the first."""
    progress("Finding the pitch curves")
    results: list[Design] = []
    errors = []
    for draft in drafts(table, options):
        if results and jams(draft.pair, options):
            continue
        try:
            results.append(_finished(table, draft, options, progress))
        except GearError as error:
            errors.append(error)
        if results and results[-1].sound:
            break
    advice = []
    whole = draft.pair.driver.lobes == 1 and not draft.pair.driver.steps
    if table.kind in ("outline", "radius") and whole and not options.nearest:
        advice.append("--nearest finds the closest pitch curve that can carry teeth.")
    if not results:
        pitch_fault = draft.pair.overlap or draft.pair.driver.corners
        raise GearError(" ".join([str(errors[0]), *(advice if pitch_fault else [])])) from errors[0]
    result = max(results, key=lambda result: (result.sound, result.toothed is not None))
    if not options.smooth and table.rows.size > 30 and table.drawn_to is None:
        advice.append("If the rows are measured or rounded, pass their typical error as --smooth.")
    notes = [*result.notes, *_comparison(result, options), *([] if result.sound else advice)]
    return replace(result, notes=tuple(notes))


def _finished(
    table: Table, draft: Draft, options: Options, progress: Callable[[str], None]
) -> Design:
    pair, notes = draft.pair, [*table.notes, *draft.notes]
    if options.center_distance and isinstance(pair, GearPair):
        pair = pair.scaled(options.center_distance / pair.center_distance)
    try:
        toothed = with_teeth(pair, draft.eased, options, notes, progress)
    except GearError as error:
        if options.teeth or options.module:
            raise
        toothed = None
        notes.append(f"No teeth were cut: {error}")
    pair = toothed.pair if toothed else pair
    scale = pair.driver.radius_range[1] / draft.pair.driver.radius_range[1]
    if table.kind in ("radius", "outline", "travel") and abs(scale - 1) > 1e-9:
        notes.append(f"The curve was scaled by {scale:.6g}, to the size that you asked for.")
    if draft.ring is None or draft.pivot is None:
        return Design(table, pair, toothed, tuple(notes), scale=scale)
    placed = scale * (draft.ring - draft.pivot)
    return Design(table, pair, toothed, tuple(notes), placed, draft.pivot, scale)


def _comparison(result: Design, options: Options) -> list[str]:
    if result.outline is None:
        return []
    shared = shared_area(result.outline, placement.outline(result.pair.driver)[:-1])
    size = " and before scaling" if abs(result.scale - 1) > 1e-9 else ""
    notes = [
        f"The pitch curve lies within {result.deviation:.3g} mm of the given outline, edges "
        f"included{size}, and they share {shared:.1%} of their area."
    ]
    if shared < UNLIKE and result.sound:
        way_out = "leave out --pivot, and pass --nearest" if options.pivot else "pass --nearest"
        closer = "" if options.nearest else f"; for a closer one, {way_out}"
        notes.append(f"WARNING: this gear is far from the shape that you gave{closer}.")
    return notes
