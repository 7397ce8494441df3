"""From a toothed pair to files that a cutter or a printer takes. See docs/making.md."""
