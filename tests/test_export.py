import csv
import math
import os
from collections import defaultdict

import ezdxf
import numpy as np
import pytest
import shapely
import svgelements
import trimesh
from numpy.testing import assert_allclose

import gearlib as gl
from gearlib.papers.gallery import workable_pairs

PAIRS = workable_pairs()


@pytest.fixture(scope="module", params=["ellipses", "four lobes in a ring", "energy sector"])
def toothed(request):
    return gl.cut_teeth(*PAIRS[request.param], module=2, backlash=0.1)


def polygons(loops):
    """Each part from its loops, of which the largest is its edge."""
    parts = {}
    for name, rings in loops.items():
        edge, *holes = sorted(rings, key=lambda ring: -shapely.Polygon(ring).area)
        parts[name] = shapely.Polygon(edge, holes)
    return parts


def read_dxf(path):
    lines = [line.strip() for line in path.read_text().splitlines()]
    assert lines[lines.index("$INSUNITS") + 2] == "4"
    entities, loops = [], defaultdict(list)
    for code, value in zip(lines[::2], lines[1::2], strict=True):
        if code == "0":
            entities.append(defaultdict(list))
        entities[-1][code].append(value)
    for entity in (entity for entity in entities if entity["0"] == ["LWPOLYLINE"]):
        assert entity["70"] == ["1"], "the polyline is open"
        loops[entity["8"][0]].append(np.array([entity["10"], entity["20"]], dtype=float).T)
    assert not ezdxf.readfile(path).audit().has_errors
    return polygons(loops)


def read_svg(path):
    drawing = svgelements.SVG.parse(path, ppi=25.4)
    return polygons(
        {
            group.id: [[(step.end.x, -step.end.y) for step in line] for line in group]
            for group in drawing
        }
    )


def read_csv(path):
    points = defaultdict(lambda: defaultdict(list))
    for row in csv.DictReader(path.read_text().splitlines()):
        points[row["part"]][row["loop"]].append((float(row["x_mm"]), float(row["y_mm"])))
    return polygons({name: loops.values() for name, loops in points.items()})


def holes(part):
    """Diameter and centre of each hole, largest first."""
    discs = sorted(map(shapely.Polygon, part.interiors), key=lambda disc: -disc.area)
    return [(disc.bounds[2] - disc.bounds[0], np.array(disc.centroid.coords[0])) for disc in discs]


@pytest.mark.parametrize("reader", [read_dxf, read_svg, read_csv])
def test_a_drawing_has_true_parts_bores_marks_and_a_plate(toothed, tmp_path, reader):
    path = tmp_path / f"pair.{reader.__name__[-3:]}"
    toothed.save(path, bore=6)
    parts = reader(path)
    assert list(parts) == ["driver", "mate", "plate"]
    assert all(part.is_valid for part in parts.values())
    (bore, pivot), (mark, _) = holes(parts["driver"])
    assert_allclose([bore, mark], [6, 1.2], rtol=1e-5)
    edge = shapely.LinearRing(shapely.get_coordinates(parts["driver"].exterior) - pivot)
    assert shapely.hausdorff_distance(edge, shapely.LinearRing(toothed.outlines(0)[0])) < 1e-3
    assert len(parts["mate"].interiors) == 3
    pins = [centre for _, centre in holes(parts["plate"])]
    distances = [math.dist(a, b) for a in pins for b in pins]
    assert min(abs(d - toothed.pair.center_distance) for d in distances) < 1e-3
    if reader is not read_csv:
        assert shapely.union_all(list(parts.values())).area == pytest.approx(
            sum(p.area for p in parts.values())
        )


def test_the_cutter_leaves_the_true_part(toothed, tmp_path):
    for name, kerf in (("true.csv", 0), ("path.csv", 0.3)):
        toothed.save(tmp_path / name, kerf=kerf, bore=6)
    true, path = read_csv(tmp_path / "true.csv"), read_csv(tmp_path / "path.csv")
    assert holes(path["driver"])[0][0] == pytest.approx(5.7)
    for name, part in true.items():
        assert (path[name].buffer(-0.15) ^ part).area < 2e-3 * part.length


@pytest.mark.parametrize("kerf", [0, 0.2])
def test_the_stl_is_watertight_with_the_right_volume(toothed, tmp_path, kerf):
    toothed.save(tmp_path / "pair.STL", kerf=kerf, thickness=4)
    toothed.save(tmp_path / "pair.csv", kerf=kerf)
    solid = trimesh.load(tmp_path / "pair.STL")
    assert solid.is_watertight and solid.is_winding_consistent and solid.body_count == 3
    area = sum(part.area for part in read_csv(tmp_path / "pair.csv").values())
    assert solid.volume == pytest.approx(4 * area, rel=1e-5)


def test_an_interrupted_save_leaves_the_old_file(toothed, tmp_path, monkeypatch):
    def interrupt(_):
        raise KeyboardInterrupt

    (tmp_path / "pair.svg").write_text("old")
    monkeypatch.setattr(os, "fsync", interrupt)
    with pytest.raises(KeyboardInterrupt):
        toothed.save(tmp_path / "pair.svg")
    assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


@pytest.mark.parametrize(
    ("name", "options", "message"),
    [
        ("pair.pdf", {}, "end it in .dxf"),
        ("missing/pair.svg", {}, "cannot be written"),
        ("pair.svg", {"kerf": -0.1}, "kerf=-0.1"),
        ("pair.svg", {"bore": 500}, "leaves no hub"),
        ("pair.stl", {"thickness": math.nan}, "thickness=nan"),
    ],
)
def test_a_refused_save_writes_nothing(toothed, tmp_path, name, options, message):
    with pytest.raises(gl.GearError, match=message):
        toothed.save(tmp_path / name, **options)
    assert not list(tmp_path.iterdir())
