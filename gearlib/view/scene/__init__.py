"""Scenes and their SVG. Nothing here loads Matplotlib, so it all runs in a browser's worker."""

from gearlib.view.scene.model import joined, pieces

__all__ = ["joined", "pieces"]
