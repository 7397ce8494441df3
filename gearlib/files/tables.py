"""Another address of `read_table`, which lives in `gearlib.reading`."""

from gearlib.reading import KINDS, Table, read_table

__all__ = ["KINDS", "Table", "read_table"]
