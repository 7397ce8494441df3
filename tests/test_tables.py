import codecs
import contextlib
import io
import math

import numpy as np
import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from numpy.testing import assert_allclose

import gearlib as gl
from gearlib.design import example, read_table
from gearlib.reading import grids
from gearlib.reading.tables import KINDS

CLEAN = "angle,radius\n0,40.5\n50,1200.25\n180,38\n"
EXPECTED = [[0, math.radians(50), math.pi], [40.5, 1200.25, 38]]


def workbook(*rows):
    book, content = openpyxl.Workbook(), io.BytesIO()
    book.active.append(["Notes come first"])
    sheet = book.create_sheet()
    for row in rows:
        sheet.append(row)
    book.save(content)
    return content.getvalue()


SAVED = [
    *(CLEAN.encode(name) for name in ("utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32")),
    codecs.BOM_UTF16_BE + CLEAN.encode("utf-16-be"),
    *(CLEAN.replace("\n", end).encode() for end in ("\r\n", "\r", "\r\r\n", "\n\n", ",,\n,,\n")),
    *(CLEAN.replace(",", gap).encode() for gap in ("\t", ";", "   ", " , ", "|")),
    *(CLEAN.replace("50,", "50°,").encode(page) for page in ("cp1252", "cp1251", "cp932", "cp437")),
    CLEAN.replace("180", "π").encode("cp1253"),
    b"```csv\n" + CLEAN.encode() + b"```\n",
    b"angle,radius\ndeg,[cm]\n0,4.05\n50,120.025\n180,3.8",
    b"sep=;\nangle;radius\n0;40,5\n50;1.200,25\n180;38",
    b'angle,radius\n"0","40,5"\n"50","1 200,25"\n"180","38"',
    b'angle,radius\n0,40.5\n50,"1,200.25"\n180,38',
    b"Table of angle and radius, 2024\n\n" + CLEAN.encode() + b"# checked\n",
    b'Note, RADIUS (mm) ,Angle [deg]\n"two\nlines",40.5,0\n,1200.25,50\nlast,38,180',
    b"angle (rad)  radius (cm)\n0 4.05\n0.872664625997165 120.025\n3.141592653589793 3.8",
    "angle,radius\n0,40.5\n5π/18,1200.25 mm\nπ,3.8e1".encode(),
    b"angle_rad,radius\n0,40.5\n5*pi/18,1200.25\nPI,+38",
    workbook(
        ["Title"],
        [],
        [None, "Angle", "Radius"],
        [None, 0, 40.5],
        [None, "50°", 1200.25],
        [None, 180, 38],
    ),
]


@pytest.mark.parametrize("content", SAVED, ids=range(len(SAVED)))
def test_files_as_people_save_them(content):
    table = read_table(content)
    assert table.kind == "radius"
    assert_allclose([table.first, table.second], EXPECTED, rtol=1e-14)


@pytest.mark.parametrize("head", ["", "theta,r\n", "My gear\n"])
@pytest.mark.parametrize("gap", [",", ", ", "\t", " "])
def test_the_kind_stands_in_for_the_headers(head, gap):
    table = read_table(CLEAN.replace("angle,radius\n", head).replace(",", gap).encode(), "radius")
    assert_allclose([table.first, table.second], EXPECTED)


def test_small_unmarked_angles_need_their_unit():
    content = b"driver,driven\n1,1.2\n3,3.3"
    with pytest.raises(gl.GearError, match="all below 2π.*--angle-unit"):
        read_table(content)
    table = read_table(content, angle_unit="rad")
    assert table.second.tolist() == [1.2, 3.3] and "read in radians" in table.notes[1]
    assert read_table(content, angle_unit="deg").first[1] == pytest.approx(math.radians(3))


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (b"angle,radius\n0,1\n\n90,abc", r"row 4, column 2 \(radius\): 'abc' is not"),
        (b"angle,radius\n0,1\n90", "row 3, column 2 .*empty"),
        (b"x,y\n1,nan", "row 2, column 2"),
        (b"x,y\n1,1e999", "row 2, column 2"),
        (b"x,y\n1/0,1", "row 2, column 1"),
        (b"x,y\n1.2.3,1", "row 2, column 1"),
        (b"x,y\n#DIV/0!,1", "row 2, column 1"),
        (b"x,y\n9**9**9,1", "row 2, column 1"),
        (b"x,y\nprint(1),1", "row 2, column 1"),
        ("x,y\n1,5°".encode(), "row 2, column 2"),
        (b"angle,radius\n10,1,5", "row 2 has 3 cells"),
        (b"angle\tradius\n10\t1,500", "decimals or thousands"),
        (b'angle,radius,note\n10,1,"open\n20,2,x\n30,3,y', "row 2"),
        (b"angle (gon),radius\n10,1", "'gon'"),
        (b"angle,ratio,radius\n10,1,1", "--kind"),
        (b"angle,radius", "no rows"),
        (b"", "no row near the top"),
        (b"PK\x03\x04broken", "no readable .xlsx"),
        (workbook(["x", "y"], [1, "=1+1"]), "row 2, column 2"),
        (b"x,y\n" + b"1,2\n" * (grids.MOST_ROWS + 200), "over 100,000 rows"),
        (b" " * (grids.MOST_BYTES + 1), "over 20 MB"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_fault_is_named(content, message):
    with pytest.raises(gl.GearError, match=message):
        read_table(content)


PIECES = st.sampled_from([*',;\t\n\r" .-/*e09(', "pi", "°", "x", "y", "\0", "angle", "1,234"])


@settings(max_examples=500)
@given(
    st.sampled_from([*map(example, KINDS), SAVED[-1], SAVED[1]]),
    st.lists(
        st.tuples(
            st.integers(0, 5000), st.integers(0, 4), PIECES.map(str.encode) | st.binary(max_size=4)
        )
    ),
    st.sampled_from([None, *KINDS]),
)
def test_a_damaged_file_is_read_or_refused(content, edits, kind):
    for place, length, insert in edits:
        place %= len(content) + 1
        content = content[:place] + insert + content[place + length :]
    with contextlib.suppress(gl.GearError):
        table = read_table(content, kind)
        assert np.isfinite([table.first, table.second]).all() and len(table.rows) == len(
            table.first
        )
