"""From the bytes of a table file to rows of cells, in every way that they might be meant."""

import codecs
import csv
import io
import re
import warnings
import zipfile
from collections.abc import Callable, Iterable, Iterator
from typing import Any, NamedTuple

from gearlib.errors import GearError

MOST_BYTES, MOST_ROWS, MOST_COLUMNS = 20_000_000, 100_000, 200
HEAD_ROWS = 100  # how far down the header may be
CODE_PAGES = ("cp1252", "cp1253", "cp932", "gbk", "mac_roman", "cp437")
MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
Row = tuple[int, list[Any]]  # its number in the file, and its cells


class Grid(NamedTuple):
    """One way to split a file: by a `separator`, or (with none) a sheet of a workbook."""

    rows: Callable[[], Iterator[Row]]
    separator: str = ""


def check_size(size: int) -> None:
    """Refuse a file that is beyond the limit."""
    if size > MOST_BYTES:
        raise GearError(f"the table is over {MOST_BYTES // 10**6} MB; remove rows or columns.")


def readings(content: bytes) -> Iterator[list[Grid]]:
    """For each encoding that the bytes may have, the likeliest first, its ways to be split."""
    check_size(len(content))
    if content.startswith(b"PK\x03\x04"):
        yield _sheets(content)
        return
    if content.startswith(b"\xd0\xcf\x11\xe0"):
        raise GearError("this is an old or a locked Excel file; save it as .xlsx or .csv.")
    for text in _texts(content):
        lines = re.split(r"\r*\n|[\r\x85\u2028\u2029]", text.replace("\ufeff", "").rstrip("\x1a\0"))
        _check_rows(sum(bool(line.strip(' \t,;"')) for line in lines) - HEAD_ROWS)
        yield [Grid(lambda s=s, lines=lines: _split(lines, s), s) for s in "\t;| ,"]  # type: ignore[misc]


def limited(rows: Iterable[Row]) -> Iterator[Row]:
    """`rows`, as long as they are within the limit."""
    for count, row in enumerate(rows, 1):
        _check_rows(count)
        yield row


def _check_rows(count: int) -> None:
    if count > MOST_ROWS:
        raise GearError(f"the table has over {MOST_ROWS:,} rows; keep every second or tenth one.")


def _texts(content: bytes) -> Iterator[str]:
    marked = next((name for mark, name in MARKS.items() if content.startswith(mark)), None)
    if not marked and content[:2000].count(0) > len(content[:2000]) / 4:
        marked = (
            "utf-16-be" if content[:2000:2].count(0) > content[1:2000:2].count(0) else "utf-16-le"
        )
    try:
        yield content.decode(marked or "utf-8", "replace" if marked else "strict")
    except UnicodeDecodeError:
        # Code pages agree on digits. They differ in ° and π, and a wrong one makes a bad cell.
        yield from (content.decode(name, "replace") for name in CODE_PAGES)


def _split(lines: list[str], separator: str) -> Iterator[Row]:
    if separator == " ":
        cells = (re.sub(r"\s+(?=[(\[°])", "", line).split() for line in lines)
        yield from ((number, row) for number, row in enumerate(cells, 1) if row)
        return
    reader = csv.reader(lines, delimiter=separator, skipinitialspace=True, strict=False)
    try:
        while True:
            number, row = reader.line_num + 1, next(reader, None)
            if row is None:
                return
            if any('"' not in line for line in lines[number : reader.line_num][-1:]):
                raise csv.Error
            if any(cell.strip() for cell in row):
                yield number, row
    except csv.Error:
        yield number, ["an unclosed quote or an endless cell"]


def _sheets(content: bytes) -> list[Grid]:
    import openpyxl

    def broken(error: Exception) -> GearError:
        return GearError(
            f"this is no readable .xlsx file ({error!r:.80}); save it again, or as .csv."
        )

    def rows(sheet: Any) -> Iterator[Row]:
        try:
            sheet.reset_dimensions()
            every = sheet.iter_rows(max_row=2**20, values_only=True)
            for number, row in enumerate(every, 1):
                if any(str(cell).strip() for cell in row if cell is not None):
                    yield number, list(row[:MOST_COLUMNS])
        except Exception as error:  # openpyxl raises whatever its XML parser does.
            raise broken(error) from error

    try:
        unpacked = sum(item.file_size for item in zipfile.ZipFile(io.BytesIO(content)).infolist())
        if unpacked <= 10 * MOST_BYTES:
            with warnings.catch_warnings(action="ignore"):
                book = openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=True)
    except Exception as error:
        raise broken(error) from error
    check_size(unpacked // 10 + 1)
    return [Grid(lambda sheet=sheet: rows(sheet)) for sheet in book.worksheets]  # type: ignore[misc]
