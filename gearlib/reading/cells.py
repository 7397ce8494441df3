"""What one cell of a table says. A cell is matched against a pattern, and never evaluated."""

import math
import re
import unicodedata
from typing import Any, NamedTuple

DEGREE = math.pi / 180
ANGLE_UNITS = dict.fromkeys(("°", "deg", "degs", "degree", "degrees"), DEGREE)
ANGLE_UNITS |= dict.fromkeys(("rad", "rads", "radian", "radians"), 1.0)
LENGTH_UNITS = {"mm": 1.0, "cm": 10.0, "m": 1000.0, "in": 25.4, "inch": 25.4, "inches": 25.4}

_SPELLINGS = str.maketrans(
    {"º": "°", "˚": "°", "−": "-", "–": "-", "×": "*", "·": "*", "⁄": "/", "’": "'"}
)
_NUMBER = r"(?:\d+(?:[.,]\d+)*[.]?|[.,]\d+)(?:e[-+]?\d{1,3})?"
_CELL = re.compile(
    rf"(?P<sign>[-+]?) ?(?P<factor>{_NUMBER})?"
    rf" ?(?:\*? ?(?P<pi>pi|π)(?: ?\* ?(?P<after>{_NUMBER}))?)?"
    rf"(?: ?/ ?(?P<divisor>{_NUMBER}))? ?(?P<unit>°|[a-z]+)?"
)
_GROUPED = {mark: re.compile(rf"[1-9]\d{{0,2}}(?:\{mark}\d{{3}})+") for mark in ".,"}


class Cell(NamedTuple):
    """A number, and the unit that the cell itself names ("" if none)."""

    value: float
    unit: str


class Uncalculated(NamedTuple):
    """A workbook's formula that has no stored value."""

    address: str


def is_error(cell: Any) -> bool:
    """Whether a cell is a spreadsheet's error in any language, such as #N/A, #NV or #ЗНАЧ!."""
    text = str(cell).strip()
    shouts = text == text.upper() or text.endswith(("!", "?"))
    return shouts and bool(re.fullmatch(r"#[¡¿]?[^\W\d_][^\s,;]*|#{3,}|Err:\d+", text))


def plain(cell: Any) -> str:
    """A cell's text in one spelling: lower case, single spaces, no typographic signs."""
    text = "" if cell is None else str(cell)[:200].translate(_SPELLINGS)
    text = unicodedata.normalize("NFKC", text).casefold().replace("\u200b", "")
    return " ".join(text.split()).strip("'\" ")


def decimal_marks(text: str) -> str:
    """Which of "." and "," a cell's `text` proves to be the decimal mark."""
    digits = re.search(r"[\d.,]*\d", text)
    marks = re.findall("[.,]", digits[0]) if digits else []
    return "" if not digits or not marks or _GROUPED[marks[-1]].fullmatch(digits[0]) else marks[-1]


def parse(text: str, decimal: str) -> Cell | None:
    """Read `plain` text such as 1.5, 50° or 5*pi/18. `decimal` settles what 1,234 means."""
    match = _CELL.fullmatch(re.sub(r"(?<=\d)[ '](?=\d{3}\b)", "", text)) if len(text) < 60 else None
    if not match or not (match["factor"] or match["pi"]):
        return None
    try:
        factor, after, divisor = (
            _number(match[n], decimal) for n in ("factor", "after", "divisor")
        )
        value = factor * after / divisor * (math.pi if match["pi"] else 1)
    except (ValueError, ZeroDivisionError):
        return None
    unit = match["unit"] or ("rad" if match["pi"] else "")
    return Cell(-value if match["sign"] == "-" else value, unit) if abs(value) < 1e30 else None


def _number(text: str | None, decimal: str) -> float:
    if text is None:
        return 1.0
    mark = decimal_marks(text) or decimal
    group = "," if mark == "." else "."
    if group in text and not _GROUPED[group].fullmatch(text.partition(mark)[0]):
        raise ValueError(text)
    return float(text.replace(group, "").replace(mark, "."))
