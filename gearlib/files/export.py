"""Parts as DXF, SVG, STL and CSV, in millimetres."""

import io
import os
from pathlib import Path

import numpy as np
import shapely
from shapely import Polygon

from gearlib.errors import Floats, GearError, positive, shown
from gearlib.files import atomic
from gearlib.files.parts import laid_out, parts
from gearlib.teeth import ToothedPair

SUFFIXES = (".dxf", ".svg", ".stl", ".csv")
Parts = dict[str, Polygon]


def save(
    toothed: ToothedPair,
    path: str | os.PathLike[str],
    kerf: float,
    bore: float | None,
    thickness: float | None,
) -> None:
    """See `ToothedPair.save`."""
    if not isinstance(path, str | os.PathLike) or Path(path).suffix.lower() not in SUFFIXES:
        raise GearError(
            f"path={shown(path)} names no known format; end it in {', '.join(SUFFIXES)}."
        )
    atomic.write(Path(path), encode(toothed, Path(path).suffix.lower(), kerf, bore, thickness))


def encode(
    toothed: ToothedPair,
    suffix: str,
    kerf: float = 0,
    bore: float | None = None,
    thickness: float | None = None,
) -> bytes:
    """The content of the file that `save` would write."""
    height = 3 * toothed.module if thickness is None else positive("thickness", thickness)
    cut, gap = parts(toothed, kerf, bore), 2 * toothed.module
    if suffix == ".csv":
        return _csv(cut)
    sheet = laid_out(cut, gap)
    if suffix == ".stl":
        return _stl(sheet, height)
    return _dxf(sheet) if suffix == ".dxf" else _svg(sheet, gap)


def _loops(part: Polygon) -> list[Floats]:
    """The outer edge, anticlockwise, then the holes, clockwise. None repeats its first point."""
    return [shapely.get_coordinates(ring)[:-1] for ring in shapely.get_rings(part)]


def _csv(cut: Parts) -> bytes:
    rows = [
        f"{name},{number},{x:.10g},{y:.10g}\n"
        for name, part in cut.items()
        for number, loop in enumerate(_loops(part))
        for x, y in loop.tolist()
    ]
    return "".join(["part,loop,x_mm,y_mm\n", *rows]).encode()


def _dxf(sheet: Parts) -> bytes:
    import ezdxf.filemanagement
    import ezdxf.units

    drawing = ezdxf.filemanagement.new("R2010", units=ezdxf.units.MM)
    for color, (name, part) in zip((5, 30, 8), sheet.items(), strict=True):
        drawing.layers.add(name, color=color)
        for loop in reversed(_loops(part)):  # Holes first: a part that is cut free can shift.
            line = drawing.modelspace().add_lwpolyline([], close=True, dxfattribs={"layer": name})
            line.lwpoints.set(np.pad(loop, ((0, 0), (0, 3))))  # Appending is quadratic.
    text = io.StringIO()
    drawing.write(text)
    return text.getvalue().encode()


def _svg(sheet: Parts, margin: float) -> bytes:
    width, height = shapely.total_bounds(list(sheet.values()))[2:] + margin
    lines = [
        f'<svg xmlns="http://www.w3.org/2000/svg" width="{width:.9g}mm" height="{height:.9g}mm" '
        f'viewBox="0 0 {width:.9g} {height:.9g}" fill="none" stroke="black" '
        f'stroke-width="{min(0.1, margin / 20):.3g}">'
    ]
    for name, part in sheet.items():
        lines.append(f'<g id="{name}">')
        for loop in reversed(_loops(part)):
            points = " ".join(f"{x:.9g},{height - y:.9g}" for x, y in loop.tolist())
            lines.append(f'<path d="M{points}Z"/>')
        lines.append("</g>")
    return "\n".join([*lines, "</svg>\n"]).encode()


def _stl(sheet: Parts, thickness: float) -> bytes:
    def at(points: Floats, z: float) -> Floats:
        return np.insert(points, 2, z, axis=-1)

    faces = []
    for part in sheet.values():
        triangles = shapely.orient_polygons(shapely.constrained_delaunay_triangles(part))
        flat = shapely.get_coordinates(triangles).reshape(-1, 4, 2)[:, :3]
        faces += [at(flat, thickness), at(flat[:, ::-1], 0)]
        for loop in _loops(part):
            following = np.roll(loop, -1, axis=0)
            wall = np.stack(
                [at(loop, 0), at(following, 0), at(following, thickness), at(loop, thickness)], 1
            )
            faces += [wall[:, :3], wall[:, [0, 2, 3]]]
    corners = np.concatenate(faces)
    normals = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
    records = np.zeros(
        len(corners), [("normal", "<f4", 3), ("corners", "<f4", (3, 3)), ("", "<u2")]
    )
    records["normal"] = normals / np.maximum(np.linalg.norm(normals, axis=1, keepdims=True), 1e-300)
    records["corners"] = corners
    return b"gearlib, mm".ljust(80) + len(corners).to_bytes(4, "little") + records.tobytes()
