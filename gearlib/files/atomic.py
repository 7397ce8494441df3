"""Another address of `gearlib.making.atomic`."""

from gearlib.making.atomic import write

__all__ = ["write"]
