"""From a reader's table to a checked pair: the calls behind `gearlib design` and its chapter."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from importlib.resources import files
from typing import Any

from gearlib.design.options import Options
from gearlib.design.pitch import pitch_pair
from gearlib.errors import GearError, instance, shown
from gearlib.pair import GearPair
from gearlib.reading import KINDS, Table, read_table
from gearlib.teeth import ToothedPair, cut_teeth, nearest_counts

__all__ = ["Design", "Options", "Table", "design", "example", "read_table"]

TRIAL_COUNTS = (36, 48, 72, 100, 150)  # for a whole turn; a sector tries a third of each


@dataclass(frozen=True, eq=False)
class Design:
    """A pair, its teeth if it can have any, and notes on every choice that was made for it."""

    table: Table
    pair: GearPair
    toothed: ToothedPair | None
    notes: tuple[str, ...]

    @property
    def sound(self) -> bool:
        """Whether there are teeth, and they will run."""
        return bool(self.toothed and self.toothed.report.sound)

    def as_dict(self) -> dict[str, Any]:
        """The result, ready for JSON. Lengths are in millimetres and angles in radians."""
        toothed, (least, most) = self.toothed, self.pair.ratio_range
        return {
            "kind": self.table.kind,
            "center_distance": self.pair.center_distance,
            "ratio_min": least,
            "ratio_max": most,
            "sweep": self.pair.sweep,
            "closed": self.pair.closed,
            "internal": self.pair.internal,
            "sound": self.sound,
            **{name: getattr(toothed, name, None) for name in ("teeth", "mate_teeth", "module")},
            "report": toothed.report.as_dict() if toothed else None,
            "notes": list(self.notes),
        }

    def __str__(self) -> str:
        lines = [
            *self.notes,
            "",
            f"centre distance       {self.pair.center_distance:.7g} mm",
            "ratio                 {:.5g} to {:.5g}".format(*self.pair.ratio_range),
            f"mate turns            {math.degrees(self.pair.sweep):.5g}°",
        ]
        if toothed := self.toothed:
            lines.append(f"teeth                 {toothed.teeth} and {toothed.mate_teeth}")
            lines += [f"module                {toothed.module:.5g} mm", "", str(toothed.report)]
        return "\n".join(lines)


def example(kind: str) -> bytes:
    """The shipped table of a `kind`: "positions", "ratio", "radius" or "outline"."""
    if not isinstance(kind, str) or kind not in KINDS:
        raise GearError(f"kind={shown(kind)} is unknown; choose one of {', '.join(KINDS)}.")
    return files("gearlib").joinpath("examples", f"{kind}.csv").read_bytes()


def design(
    table: Table, options: Options | None = None, progress: Callable[[str], None] = lambda _: None
) -> Design:
    """The gears for `table`. `progress` is told each step as it starts.

    >>> result = design(read_table(example("positions")), Options(teeth=48, module=2))
    >>> result.sound, result.toothed.mate_teeth
    (True, 48)
    """
    instance("table", table, Table, "make one with read_table")
    options = Options() if options is None else options
    instance("options", options, Options, "make them with Options(...)")
    notes = list(table.notes)
    progress("Finding the pitch curves")
    pair = pitch_pair(table, options, notes)
    own_distance = pair.center_distance
    if options.center_distance:
        pair = pair.scaled(options.center_distance / pair.center_distance)
    try:
        toothed = _with_teeth(pair, options, notes, progress)
    except GearError as error:
        if options.teeth or options.module:
            raise
        toothed = None
        notes.append(f"No teeth were cut: {error}")
    pair = toothed.pair if toothed else pair
    scale = pair.center_distance / own_distance
    if table.kind in ("radius", "outline") and abs(scale - 1) > 1e-9:
        notes.append(f"The curve was scaled by {scale:.6g}, to the size that you asked for.")
    if not (toothed and toothed.report.sound) and not options.smooth and table.rows.size > 30:
        notes.append("If the rows are measured or rounded, pass their typical error as --smooth.")
    return Design(table, pair, toothed, tuple(notes))


def _with_teeth(
    pair: GearPair, options: Options, notes: list[str], progress: Callable[[str], None]
) -> ToothedPair:
    fitting = pair.driver.length / math.pi / options.module if options.module else 0
    module = None if options.center_distance else options.module
    if options.teeth and fitting and not module and abs(options.teeth / fitting - 1) > 1e-4:
        raise GearError(
            f"{options.teeth} teeth of module {options.module:g} need a centre distance of "
            f"{pair.center_distance * options.teeth / fitting:.6g}, not {pair.center_distance:g}; "
            "leave out one of the three."
        )
    wishes = [fitting] if fitting else [n / (1 if pair.closed else 3) for n in TRIAL_COUNTS]
    if fitting and not options.teeth:
        Options(teeth=round(min(fitting, 1e9)))
    counts = (
        [options.teeth] if options.teeth else [(nearest_counts(pair, n) or [36])[0] for n in wishes]
    )
    for count in counts:
        progress(f"Cutting and checking {count} teeth")
        try:
            toothed = cut_teeth(pair, count, module, options.pressure_angle, options.backlash)
        except GearError:
            if count == counts[-1]:
                raise
            continue
        if (
            not toothed.report.problems
            or toothed.report.sound
            and count >= counts[len(counts) // 2]
        ):
            break
    if not options.teeth:
        reason = f"to come nearest to the module {options.module:g}" if fitting else "by trial"
        notes.append(f"{toothed.teeth} teeth were chosen {reason}; --teeth sets another number.")
    return toothed
