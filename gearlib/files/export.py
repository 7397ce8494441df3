"""Another address of `gearlib.making.export`."""

from gearlib.making.export import SUFFIXES, encode, save

__all__ = ["SUFFIXES", "encode", "save"]
