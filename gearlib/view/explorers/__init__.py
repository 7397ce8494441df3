"""Explorers: a function from parameters to a scene, and the one player that shows it."""
