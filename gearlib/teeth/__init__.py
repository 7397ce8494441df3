"""Teeth for a pair of pitch curves."""

from gearlib.teeth.cutting import MOST_TEETH, ToothedPair, cut_teeth, nearest_counts
from gearlib.teeth.report import Problem, Report

__all__ = ["MOST_TEETH", "Problem", "Report", "ToothedPair", "cut_teeth", "nearest_counts"]
