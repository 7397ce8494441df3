"""A reader's table as two columns of numbers, in radians and millimetres."""

import math
import os
import re
from dataclasses import dataclass
from itertools import islice
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from gearlib.errors import Floats, GearError, shown
from gearlib.reading import cells, grids
from gearlib.reading.cells import ANGLE_UNITS, DEGREE, LENGTH_UNITS, Cell

KINDS = {
    "positions": ("driver", "driven"),
    "ratio": ("angle", "ratio"),
    "radius": ("angle", "radius"),
    "outline": ("x", "y"),
}
UNITS = dict.fromkeys(("driver", "driven", "angle"), ANGLE_UNITS) | {"ratio": {"-": 1.0}}
UNITS |= dict.fromkeys(("radius", "x", "y"), LENGTH_UNITS)
FULL_TURN = 6.3  # 2π, however it was rounded


@dataclass(frozen=True, eq=False)
class Table:
    """Two columns, in the order of `KINDS[kind]`."""

    kind: str
    first: Floats
    second: Floats
    rows: NDArray
    """The number of each row in the file."""
    notes: tuple[str, ...]
    """How the table was read."""


class _Column(NamedTuple):
    name: str
    index_: int
    unit: str


def read_table(
    source: str | os.PathLike[str] | bytes, kind: str | None = None, angle_unit: str | None = None
) -> Table:
    """Read CSV, TSV, pasted columns or xlsx, from a path or from its bytes.

    The headers tell the `kind`: "positions" (driver, driven), "ratio" (angle, ratio), "radius"
    (angle, radius) or "outline" (x, y). `angle_unit`, "deg" or "rad", is for unmarked angles.

    >>> read_table("angle;radius\\n0;1,5\\n90°;2\\nπ;2,5".encode()).second.tolist()
    [1.5, 2.0, 2.5]
    """
    for name, value, known in (("kind", kind, KINDS), ("angle_unit", angle_unit, ("deg", "rad"))):
        if value is not None and not (isinstance(value, str) and value in known):
            raise GearError(f"{name}={shown(value)} is unknown; choose one of {', '.join(known)}.")
    errors = []
    for ways in grids.readings(source if isinstance(source, bytes) else _content(source)):
        try:
            return _table(ways, kind, angle_unit)
        except GearError as error:
            errors.append(error)
    raise errors[0]


def _content(path: Any) -> bytes:
    if not isinstance(path, str | os.PathLike):
        raise GearError(f"source={shown(path)} is no file; pass a path, or the file's bytes.")
    try:
        with open(path, "rb") as file:
            return file.read(grids.MOST_BYTES + 1)
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", None) or error
        raise GearError(
            f"{path} cannot be read ({cause}); check the name and the folder."
        ) from error


def _table(ways: list[grids.Grid], kind: str | None, angle_unit: str | None) -> Table:
    grid, skip, width, kind, columns = _find_header(ways, kind) or _find_numbers(ways, kind)
    numbers: list[int] = []
    texts = []
    for number, row in grids.limited(islice(grid.rows(), skip, None)):
        if re.match(r"\s*(```|#(?![A-Z/]{3}))", str(row[0])):  # A comment, but not #DIV/0!
            continue
        own = [row[column.index_] if column.index_ < len(row) else None for column in columns]
        if not numbers and (marked := _with_units(columns, own)):
            columns = marked
            continue
        if (
            grid.separator
            and any(map(cells.plain, row[width:]))
            or (grid.separator == " " and len(row) < width)
        ):
            raise GearError(
                f"row {number} has {len(row)} cells where {width} are expected; mend it (decimal "
                "commas need semicolons or tabs between the columns)."
            )
        numbers.append(number)
        texts.append(own)
    if not numbers:
        raise GearError("the table has a header but no rows; put the numbers below it.")
    parsed = _parsed(texts, numbers, columns, grid.separator)
    (first, second), notes = _in_units(parsed, columns, angle_unit)
    summary = f"Read {len(numbers):,} rows of {' and '.join(KINDS[kind])}."
    return Table(kind, first, second, np.array(numbers), (summary, *notes))


def _find_header(ways: list[grids.Grid], kind: str | None) -> Any:
    # A header with commas can split at its spaces too, so spaces come last.
    for grid in sorted(ways, key=lambda grid: grid.separator == " "):
        for skip, (number, row) in enumerate(islice(grid.rows(), grids.HEAD_ROWS), 1):
            found = [column for i, cell in enumerate(row) if (column := _heading(cell, i))]
            names = [column.name for column in found]
            kinds = [
                k for k, pair in KINDS.items() if set(pair) <= set(names) and kind in (None, k)
            ]
            if not kinds or (grid.separator == " " and not _starts_numbers(grid, skip)):
                continue
            if len(kinds) > 1 or any(names.count(name) > 1 for name in KINDS[kinds[0]]):
                raise GearError(
                    f"row {number} has the headers {', '.join(names)}, which can be read in more "
                    "than one way; choose with --kind, or rename the extra columns."
                )
            return grid, skip, len(row), kinds[0], [found[names.index(n)] for n in KINDS[kinds[0]]]
    return None


def _starts_numbers(grid: grids.Grid, skip: int) -> bool:
    """Tells a header from a title that happens to hold the same words."""
    following = next(islice(grid.rows(), skip, None), (0, ["0"]))[1]
    return any(cells.parse(cells.plain(cell), ".") for cell in following)


def _find_numbers(ways: list[grids.Grid], kind: str | None) -> Any:
    """With no known header, `kind` allows a table of exactly two columns."""
    for grid in ways if kind else ():
        above: list[Any] = []
        for skip, (_, row) in enumerate(islice(grid.rows(), grids.HEAD_ROWS)):
            texts = [text for text in map(cells.plain, row) if text]
            numeric = [bool(cells.parse(text, ".")) for text in texts]
            if kind and numeric == [True, True] and all(map(cells.plain, row[:2])):
                if any(cells.parse(cells.plain(cell), ".") for cell in above) and len(above) == 2:
                    skip, above = skip - 1, []  # A first row with one bad cell is no header.
                marks = [re.search(r"[(\[](.+)[)\]]$", cells.plain(cell)) for cell in above[:2]]
                units = [mark[1] if mark else "" for mark in [*marks, None, None]]
                return (
                    grid,
                    skip,
                    2,
                    kind,
                    [_Column(n, i, units[i]) for i, n in enumerate(KINDS[kind])],
                )
            if grid.separator == " " and any(text.endswith(",") for text in texts):
                break
            above = row
    wanted = [KINDS[kind]] if kind else KINDS.values()
    raise GearError(
        f"no row near the top has the headers {' or '.join(repr(', '.join(p)) for p in wanted)}; "
        "add one, or keep just two columns of numbers and pass --kind."
    )


def _heading(cell: Any, index: int) -> _Column | None:
    text = cells.plain(cell).lstrip("# ").replace("_", " ")
    match = re.fullmatch(r"(driver|driven|angle|ratio|radius|x|y)(?: angle)?\b(.*)", text)
    if not match:
        return None
    name, rest = match[1], match[2].strip()
    unit = rest.strip("()[]/,: ").removeprefix("in ")
    return (
        _Column(name, index, unit) if not unit or unit in UNITS[name] or rest[0] in "([" else None
    )


def _with_units(columns: list[_Column], row: list[Any]) -> list[_Column] | None:
    """The columns with the units that `row` gives them, if it is a row of units."""
    pairs = [(c, cells.plain(cell).strip("()[]")) for c, cell in zip(columns, row, strict=True)]
    if any(unit for _, unit in pairs) and all(u in ("", "-", *UNITS[c.name]) for c, u in pairs):
        return [column._replace(unit=unit.strip("-") or column.unit) for column, unit in pairs]
    return None


def _parsed(
    raw: list[list[Any]], rows: list[int], columns: list[_Column], separator: str
) -> list[list[Cell]]:
    texts = [[cells.plain(cell) for cell in row] for row in raw]
    written = [
        t
        for row, own in zip(texts, raw, strict=True)
        for t, cell in zip(row, own, strict=True)
        if isinstance(cell, str)
    ]
    marks = set(map(cells.decimal_marks, written)) - {""}
    # Only a cell such as 1,234 needs this: every other one shows its own decimal mark.
    decimal = (
        ","
        if marks == {","} or (not marks and separator == ";" and any("," in t for t in written))
        else "."
    )
    unsure = len(marks) == 2 or (not marks and decimal == ".")
    result: list[list[Cell]] = [[], []]
    for number, row, own in zip(rows, texts, raw, strict=True):
        for column, text, cell, values in zip(columns, row, own, result, strict=True):
            value = cells.parse(text, decimal if isinstance(cell, str) else ".")
            if not value or (value.unit and value.unit not in UNITS[column.name]):
                what = (
                    f"{shown(str(cell))} is not a number for this column"
                    if text
                    else "the cell is empty"
                )
                fault = f"{what}; write it like 12.5, or an angle like 50° or 5*pi/18"
            elif unsure and "," in text and not cells.decimal_marks(text):
                fault = (
                    f"the comma in {text!r} may mark decimals or thousands; write it with a point"
                )
            else:
                values.append(value)
                continue
            raise GearError(f"row {number}, column {column.index_ + 1} ({column.name}): {fault}.")
    return result


def _in_units(
    parsed: list[list[Cell]], columns: list[_Column], angle_unit: str | None
) -> tuple[list[Floats], list[str]]:
    bare = [
        abs(cell.value)
        for column, own in zip(columns, parsed, strict=True)
        for cell in own
        if UNITS[column.name] is ANGLE_UNITS and not (cell.unit or column.unit)
    ]
    arrays, notes = [], []
    for column, own in zip(columns, parsed, strict=True):
        units = UNITS[column.name]
        if column.unit and column.unit not in units:
            raise GearError(
                f"column {column.index_ + 1} ({column.name}) is in {shown(column.unit)}, which is "
                f"unknown; use one of {', '.join(units)}."
            )
        factor, marked = (
            units.get(column.unit, 1.0),
            {units[cell.unit] for cell in own if cell.unit},
        )
        if units is ANGLE_UNITS:
            if not any(cell.value and not cell.unit for cell in own):
                how = "as marked in the cells"
            elif column.unit or angle_unit:
                factor, how = units[column.unit or angle_unit or ""], "as stated"
            elif max(bare) > FULL_TURN:
                factor, how = DEGREE, "the default"
            elif len(marked) == 1:
                factor, how = min(marked), "like the marked cells"
            else:
                raise GearError(
                    f"the angles in column {column.index_ + 1} ({column.name}) are all below 2π, "
                    "so they may be degrees or radians; pass --angle-unit deg or rad, or write the "
                    f"header as '{column.name} (rad)'."
                )
            used = marked if how.startswith("as marked") and marked else marked | {factor}
            words = " and ".join(
                "degrees" if math.isclose(f, DEGREE) else "radians" for f in sorted(used)
            )
            notes.append(f"Angles of '{column.name}' were read in {words}, {how}.")
        elif factor != 1 or marked - {1}:
            notes.append(f"Lengths of '{column.name}' were converted to millimetres.")
        arrays.append(np.array([cell.value * units.get(cell.unit, factor) for cell in own]))
    return arrays, notes
