"""Teeth for a pair, in the number that was asked for or in one that runs."""

import math
from collections.abc import Callable

from gearlib.design.options import Options
from gearlib.errors import GearError
from gearlib.pair import GearPair
from gearlib.teeth import ToothedPair, cut_teeth, nearest_counts
from gearlib.teeth.cutting import FEWEST_TEETH, MOST_TEETH

TRIAL_COUNTS = (36, 48, 72, 100, 150)  # for a whole turn; a sector tries a third of each
NEAREST_COUNTS = (48, 72, 100)  # past these, a gentler curve is the better way out


def with_teeth(
    pair: GearPair, options: Options, notes: list[str], progress: Callable[[str], None]
) -> ToothedPair:
    """The first count with no fault, or from the middle one on, the first that runs."""
    counts = _counts(pair, options)
    module = None if options.center_distance else options.module
    for count in counts:
        progress(f"Cutting and checking {count} teeth")
        try:
            toothed = cut_teeth(pair, count, module, options.pressure_angle, options.backlash)
        except GearError:
            if count == counts[-1]:
                raise
            continue
        report = toothed.report
        if not report.problems or report.sound and count >= counts[len(counts) // 2]:
            break
    if not options.teeth:
        reason = (
            f"to come nearest to the module {options.module:g}" if options.module else "by trial"
        )
        notes.append(f"{toothed.teeth} teeth were chosen {reason}; --teeth sets another number.")
    return toothed


def _counts(pair: GearPair, options: Options) -> list[int]:
    fitting = pair.driver.length / math.pi / options.module if options.module else 0
    if options.teeth:
        if fitting and options.center_distance and abs(options.teeth / fitting - 1) > 1e-4:
            raise GearError(
                f"{options.teeth} teeth of module {options.module:g} need a centre distance of "
                f"{pair.center_distance * options.teeth / fitting:.6g}, not "
                f"{pair.center_distance:g}; leave out one of the three."
            )
        return [options.teeth]
    if fitting and not FEWEST_TEETH <= round(min(fitting, 1e9)) <= MOST_TEETH:
        raise GearError(
            f"a module of {options.module:g} gives {fitting:.4g} teeth at this size, which is not "
            f"from {FEWEST_TEETH} to {MOST_TEETH}; try --module {options.module * fitting / 48:.2g}."
        )
    trials = NEAREST_COUNTS if options.nearest else TRIAL_COUNTS
    wishes = [fitting] if fitting else [n / (1 if pair.closed else 3) for n in trials]
    return [(nearest_counts(pair, wish) or [36])[0] for wish in wishes]
