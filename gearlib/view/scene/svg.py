"""A scene as HTML and SVG: the one drawing that the kernel and the site both show."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from html import escape
from importlib.resources import files

import numpy as np
import shapely

from gearlib.errors import Floats
from gearlib.view.scene.model import COLORS, Plot, Scene, Shape, pieces
from gearlib.view.scene.ticks import round_step, ticks

STAGE = np.array([400.0, 290.0])  # width and height, in pixels
PLOT_WIDTH = 330.0


@dataclass(frozen=True, eq=False)
class Drawing:
    """HTML in which group `i` is moved along `tracks[i]`: rows of x, y and degrees over `times`."""

    html: str
    times: Floats
    tracks: list[Floats]
    cyclic: bool

    def at(self, time: float) -> str:
        """The HTML with everything where it is at a fraction `time` of the motion."""
        head, *rest = self.html.split(' data-appears="')
        html = head + "".join(
            f'{" display=none" * (float(part[:5]) > time)} data-appears="{part}' for part in rest
        )
        for index, track in enumerate(self.tracks):
            x, y, angle = (np.interp(time, self.times, row) for row in track)
            mark = f'<g data-track="{index}"'
            move = f' transform="translate({x:.2f} {y:.2f}) rotate({angle:.3f})"'
            html = html.replace(mark, mark + move)
        return html


def stylesheet() -> str:
    """The style element that a drawing needs, once on its page."""
    roles = {**COLORS, "ink": "inherit"}
    colors = "".join(f".gx .gx-{role}{{color:{color}}}" for role, color in roles.items())
    return f"<style>{files('gearlib.view.explorers').joinpath('player.css').read_text('utf-8')}{colors}</style>"


def draw(scene: Scene) -> Drawing:
    """Draw `scene`. All of its text is escaped."""
    times = scene.times
    tracks: list[Floats] = []
    note = f'<p class="gx-note" role="status">{escape(scene.note)}</p>' if scene.note else ""
    stage = _stage(scene, times.size, tracks) if scene.bodies else note
    height = 230.0 if len(scene.plots) == 1 else 160.0
    plots = "".join(_plot(plot, height, tracks) for plot in scene.plots)
    numbers = "".join(
        f"<span>{escape(name)} <b>{escape(value)}</b></span>"
        for name, value in scene.numbers.items()
    )
    html = (
        f'<div class="gx-panels"><div class="gx-stage">{stage}</div>'
        + (f'<div class="gx-plots">{plots}</div>' if plots else "")
        + f'</div><div class="gx-numbers">{numbers}</div>{note if scene.bodies else ""}'
    )
    return Drawing(html, times, tracks, scene.cyclic)


def _stage(scene: Scene, steps: int, tracks: list[Floats]) -> str:
    left, right, bottom, top = scene.bounds()
    room = STAGE - (0 if scene.window else 12)
    scale = float(min(room / [right - left, top - bottom]))
    flip = np.array([scale, -scale])
    origin = STAGE / 2 - flip * [(left + right) / 2, (bottom + top) / 2]
    groups = []
    for body in scene.bodies:
        track = body.track(steps) * np.append(flip, -180 / np.pi)[:, None]
        track[:2] += origin[:, None]
        shapes = "".join(_shape(shape, np.multiply(shape.points, flip)) for shape in body.shapes)
        groups.append(f'<g data-track="{len(tracks)}">{shapes}</g>')
        tracks.append(track)
    bar = round_step(25 / scale)
    ruler = (
        f'<svg class="gx-ruler" viewBox="0 0 {STAGE[0]:g} 16" aria-hidden="true">'
        f'<path class="gx-guide" d="M6 4v8v-4h{bar * scale:.1f}v-4v8"/>'
        f'<text x="{12 + bar * scale:.0f}" y="12">{bar:.6g}</text></svg>'
    )
    legend = _legend(shape for body in scene.bodies for shape in body.shapes)
    return legend + _svg(STAGE[0], STAGE[1], scene.description, "".join(groups)) + ruler


def _plot(plot: Plot, height: float, tracks: list[Floats]) -> str:
    data = [np.column_stack([line.x, line.y]).astype(float) for line in plot.lines]
    finite = np.concatenate([part for points in data for part in pieces(points)])
    low, high = finite.min(axis=0), finite.max(axis=0)
    margin = max(0.06 * (high[1] - low[1]), 1e-3 * abs(high[1])) or 1.0
    low[1], high[1] = plot.ylim or (low[1] - margin, high[1] + margin)
    left, top, right, bottom = 58.0, 8.0, PLOT_WIDTH - 16, height - 38
    scale = np.array([right - left, top - bottom]) / (high - low)

    def pixels(points: Floats) -> Floats:
        return ((points - low) * scale + [left, bottom]).clip(-2000, 2000)

    grid, text = "", ""
    for value, label in ticks(low[0], high[0], plot.x_pi).items():
        x = left + (value - low[0]) * scale[0]
        grid += f"M{x:.1f} {top:g}V{bottom:g}"
        text += f'<text x="{x:.0f}" y="{bottom + 15:g}" text-anchor="middle">{label}</text>'
    for value, label in ticks(low[1], high[1], plot.y_pi, 5).items():
        y = bottom + (value - low[1]) * scale[1]
        grid += f"M{left:g} {y:.1f}H{right:g}"
        text += f'<text x="{left - 5:g}" y="{y + 4:.0f}" text-anchor="end">{label}</text>'
    text += (
        f'<text x="{(left + right) / 2:g}" y="{height - 5:g}" text-anchor="middle">'
        f'{escape(plot.xlabel)}</text><text transform="rotate(-90)" x="{-(top + bottom) / 2:g}" '
        f'y="12" text-anchor="middle">{escape(plot.ylabel)}</text>'
    )
    shapes = [
        Shape(points, line.role, "dots" if line.dots else "line", line.dashed, label=line.label)
        for line, points in zip(plot.lines, data, strict=True)
    ]
    inside = "".join(_shape(shape, pixels(np.asarray(shape.points))) for shape in shapes)
    if plot.marker is not None:
        marker = pixels(np.nan_to_num(np.column_stack(plot.marker)))
        inside += f'<g data-track="{len(tracks)}"><circle class="gx-marker" r="5"/></g>'
        tracks.append(np.vstack([marker.T, np.zeros(len(marker))]))
    # An inner svg element clips the lines to the axes, with room for a marker on the edge.
    x, y, across, down = left - 6, top - 6, right - left + 12, bottom - top + 12
    content = (
        f'<path class="gx-grid" d="{grid}"/>{text}<path class="gx-guide gx-thin" '
        f'd="M{left:g} {top:g}V{bottom:g}H{right:g}"/><svg x="{x:g}" y="{y:g}" width="{across:g}" '
        f'height="{down:g}" viewBox="{x:g} {y:g} {across:g} {down:g}">{inside}</svg>'
    )
    description = f"Plot of {plot.ylabel} against {plot.xlabel}"
    return _legend(shapes) + _svg(PLOT_WIDTH, height, description, content)


def _svg(width: float, height: float, description: str, content: str) -> str:
    return (
        f'<svg viewBox="0 0 {width:g} {height:g}" role="img" '
        f'aria-label="{escape(description)}">{content}</svg>'
    )


def _legend(shapes: Iterable[Shape]) -> str:
    entries = {shape.label: shape for shape in shapes if shape.label}
    keys = []
    for label in sorted(entries, key=lambda label: entries[label].role != "driver"):
        shape = replace(entries[label], appears=0.0)
        sample = np.array([[11.0, 5.0]] if shape.style == "dots" else [[1.0, 5.0], [21.0, 5.0]])
        swatch = _shape(replace(shape, style="line") if shape.style == "area" else shape, sample)
        keys.append(f'<span><svg viewBox="0 0 22 10" aria-hidden="true">{swatch}</svg>')
        keys.append(f"{escape(label)}</span>")
    return f'<div class="gx-legend">{"".join(keys)}</div>' if keys else ""


def _shape(shape: Shape, pixels: Floats) -> str:
    """A path in tenths of a pixel, as steps from point to point: that is what compresses best."""
    path = []
    for piece in pieces(pixels):
        if shape.style == "dots":
            path += [f"M{x} {y}h1" for x, y in np.rint(10 * piece).astype(int).tolist()]
        elif len(piece) > 1:
            line = shapely.simplify(shapely.linestrings(piece), 0.06, preserve_topology=False)
            tenths = np.rint(10 * shapely.get_coordinates(line)).astype(int)
            moves = " ".join(map(str, np.diff(tenths, axis=0).ravel().tolist())).replace(" -", "-")
            path.append(f"M{tenths[0, 0]} {tenths[0, 1]}l{moves}{'z' * (shape.style == 'area')}")
    classes = (
        f"gx-{shape.role} gx-{shape.style}{' gx-dashed' * shape.dashed}{' gx-thin' * shape.thin}"
    )
    appears = f' data-appears="{shape.appears:.3f}"' if shape.appears else ""
    return f'<path class="{classes}"{appears} transform="scale(.1)" d="{"".join(path)}"/>'
