"""Workbooks and text in which a row, a sheet or a sign could be lost."""

import io
import os
import subprocess
import sys
import zipfile

import numpy as np
import openpyxl
import pytest

import gearlib as gl
from gearlib.design import read_table

ROWS = [[0, 55], [120, 47.5], [240, 48]]


def workbook(active, hidden=(), **sheets):
    book, content = openpyxl.Workbook(), io.BytesIO()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        sheet.sheet_state = "hidden" if name in hidden else "visible"
        for row in [["angle", "radius"], *rows]:
            sheet.append(row)
    book.active = book[active]
    book.save(content)
    return content.getvalue()


def calculated(content, cell, kind, value):
    """`content` as a spreadsheet program saves it, with a result for the formula in `cell`."""
    source, result = zipfile.ZipFile(io.BytesIO(content)), io.BytesIO()
    with zipfile.ZipFile(result, "w") as archive:
        for name in source.namelist():
            head, found, tail = source.read(name).partition(f'<c r="{cell}"'.encode())
            if found:
                formula, rest = tail.split(b"</f>")[0], tail.split(b"</c>", 1)[1]
                tail = f' t="{kind}"'.encode() + formula + f"</f><v>{value}</v></c>".encode() + rest
            archive.writestr(name, head + found + tail)
    return result.getvalue()


def test_the_active_sheet_is_read_and_the_others_are_named():
    content = workbook("new", ["old"], old=[[0, 1], [90, 1]], draft=[[0, 2], [90, 2]], new=ROWS)
    table = read_table(content)
    assert table.second.tolist() == [55, 47.5, 48]
    assert "'new', the active one" in table.notes[-1] and "'old' (hidden)" in table.notes[-1]
    assert read_table(content, sheet="Old").second.tolist() == [1, 1]
    with pytest.raises(gl.GearError, match="no sheet 'x'.*'draft'"):
        read_table(content, sheet="x")


def test_formulas_count_only_with_their_results():
    content = workbook("a", a=[*ROWS, ["=A4+60", "=B4+1"]])
    with pytest.raises(gl.GearError, match="cell A5 has no stored value; open .* save"):
        read_table(content)
    done = calculated(calculated(content, "A5", "n", 300), "B5", "n", 49)
    assert read_table(done).second.tolist() == [55, 47.5, 48, 49]
    empty = calculated(calculated(content, "A5", "str", ""), "B5", "str", "")
    assert read_table(empty).rows.tolist() == [2, 3, 4]
    with pytest.raises(gl.GearError, match="row 5, column 2.*#DIV/0!"):
        read_table(calculated(calculated(content, "A5", "n", 300), "B5", "e", "#DIV/0!"))


def test_an_opendocument_workbook_is_refused_by_name():
    with zipfile.ZipFile(content := io.BytesIO(), "w") as archive:
        archive.writestr("content.xml", "")
    with pytest.raises(gl.GearError, match=r"\.ods.*save it as \.xlsx"):
        read_table(content.getvalue())


@pytest.mark.parametrize("error", ["#NV", "#N/A", "#ЗНАЧ!", "#¡REF!", "#Н/Д", "#WERT!", "####"])
@pytest.mark.parametrize("head", ["angle,radius\n0,5\n", "\n\n"])
def test_an_error_in_any_language_is_refused_by_its_row(error, head):
    with pytest.raises(gl.GearError, match="row 3, column 1.*spreadsheet's error"):
        read_table(f"{head}{error},{error}\n120,6\n240,5".encode(), "radius")


def test_numbers_that_are_passed_over_are_named():
    table = read_table(b"0,4\nangle,radius\n0,5\n# 60,9\n# checked\n120,6\n240,5")
    assert table.rows.tolist() == [3, 6, 7] and "row 1, 4." in table.notes[-1]
    assert read_table(b"id,x,y\n#1,0,0\n#2,5,0\n#3,0,5").first.tolist() == [0, 5, 0]


@pytest.mark.parametrize("delimiter", [" ", ",", "\t"])
@pytest.mark.parametrize(
    "header",
    ["angle radius", "angle,radius", "My gear\nangle (deg)\tradius (mm)", "angle radius\ndeg mm"],
)
def test_what_savetxt_writes(header, delimiter):
    np.savetxt(content := io.BytesIO(), ROWS, header=header, delimiter=delimiter, footer="end")
    assert read_table(content.getvalue()).second.tolist() == [55, 47.5, 48]


def test_a_header_may_break_inside_its_quotes():
    table = read_table(b'"driver\r\nangle","driven\n(rad)"\n90,2\n180,3')
    assert table.second.tolist() == [2, 3] and table.rows.tolist() == [4, 5]


@pytest.mark.parametrize(
    "content",
    [
        "0 0, 4.5 0, 4 -3, 0 3e0",
        "0 0, 4.5 0,\n4 -3, 0 3\n",
        "0,0 4.5,0 4,-3 0,3",
        'points="0,0 4.5,0 4,-3 0,3"',
        "[(0, 0), (4.5, 0), (4, -3), (0, 3)]",
        "[[0,0],\n[4.5,0],\n[4,-3],\n[0,3]]",
    ],
)
def test_a_bare_list_of_points(content):
    table = read_table(content.encode())
    assert (table.kind, *table.first, *table.second) == ("outline", 0, 4.5, 4, 0, 0, 0, -3, 3)


def test_the_header_does_not_count_towards_the_limit(monkeypatch):
    monkeypatch.setattr("gearlib.reading.grids.MOST_ROWS", 3)
    assert read_table(workbook("a", a=ROWS)).rows.size == 3
    with pytest.raises(gl.GearError, match="over 3 rows"):
        read_table(b"x,y\n0,0\n1,0\n1,1\n0,1")


def test_two_bare_columns_are_not_guessed_at():
    with pytest.raises(gl.GearError, match="--kind"):
        read_table(b"0 40,5\n120 41,5\n240 42,5\n300 40,5")


def test_a_message_survives_a_narrow_pipe():
    done = subprocess.run(
        [sys.executable, "-m", "gearlib", "design", "-"],
        input=b"driver,driven\n1,1\n2,2",
        env=os.environ | {"PYTHONIOENCODING": "cp1252"},
        capture_output=True,
    )
    assert done.returncode == 2 and "below 2pi," in done.stderr.decode("cp1252")
