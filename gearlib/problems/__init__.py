"""Problems for marking: the same kinds for a whole class, with each student's own numbers."""

from collections.abc import Collection
from dataclasses import dataclass
from random import Random

from gearlib.problems.kinds import KINDS

CHAPTERS = sorted({kind.chapter for kind in KINDS.values()})


@dataclass(frozen=True)
class Problem:
    """One student's problem of one of the `KINDS`."""

    kind: str
    numbers: dict[str, float]
    question: str
    answers: dict[str, float]


def problem(kind: str, seed: str, student: str) -> Problem:
    """It depends on its three arguments alone, and not on who or what else is set."""
    # Of all its methods, Python promises only that `random` repeats in every version.
    draw = Random(repr((seed, student, kind))).random
    numbers = {
        name: round(low + step * int(draw() * (round((high - low) / step) + 1)), 6)
        for name, (low, high, step) in KINDS[kind].ranges.items()
    }
    return Problem(kind, numbers, *KINDS[kind].pose(**numbers))


def problems(seed: str, student: str, chapters: Collection[int] = CHAPTERS) -> list[Problem]:
    """One problem of each kind that `chapters` have."""
    return [problem(kind, seed, student) for kind in KINDS if KINDS[kind].chapter in chapters]
