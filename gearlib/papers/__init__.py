"""The five papers' printed results, as data, and their comparison with computed ones.

For each paper, `data/NAME.toml` has what it prints, the module `NAME` computes the same
quantities from its inputs alone, and `data/NAME.json` records the outcome.
"""

from gearlib.papers.comparison import (
    KINDS,
    NAMES,
    Comparison,
    Finding,
    about,
    compare,
    findings,
    moved,
)

__all__ = ["KINDS", "NAMES", "Comparison", "Finding", "about", "compare", "findings", "moved"]
