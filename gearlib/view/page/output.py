"""Captioned figures and tables: numbered directives in the book, plain Markdown in a notebook."""

import base64
import io
import os
import re
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path
from typing import Any

from matplotlib import rc_context
from matplotlib.figure import Figure
from matplotlib.transforms import Bbox

from gearlib import papers
from gearlib.errors import GearError

ASSETS_VARIABLE = "GEARLIB_BOOK_ASSETS"
PARAMETERS = {
    "paper": "The parameters are the paper's.",
    "ours": "The parameters are ours.",
    "none": "Redrawn from the paper's text; it has no parameters.",
}


def assets_folder() -> Path | None:
    """Where the book's build wants generated files, or None outside the build."""
    folder = os.environ.get(ASSETS_VARIABLE)
    return Path(folder) if folder else None


def markdown(text: str) -> None:
    """Show Markdown as a cell's output."""
    from IPython.display import display

    display({"text/markdown": text}, raw=True)


def link(text: str, anchor: str) -> str:
    """A Markdown link to an anchor, which starts with the name of its chapter."""
    notebook = "" if assets_folder() else anchor.split("-")[0] + ".ipynb"
    return f"[{text}]({notebook}#{anchor})"


def download(text: str, name: str, content: Callable[[], bytes]) -> str:
    """In the book, a Markdown link to a file that is written now. In a notebook, just `text`."""
    if not (folder := assets_folder()):
        return text
    (folder / name).write_bytes(content())
    return f"{{download}}`{text} <{_from_chapter(folder / name)}>`"


def figure(fig: Figure, anchor: str, caption: str, alt: str, parameters: str = "") -> None:
    """Show `fig` with its caption. `alt` describes it for readers who cannot see it.

    An anchor such as "fourier-fig-3" marks the paper's own Fig. 3, and the caption then says
    whose `parameters` it uses: "paper", "ours", "none", or a sentence.
    """
    source = _source(anchor)
    if source and not parameters:
        raise GearError(f"{anchor} does not say whose parameters it uses; pass parameters=.")
    caption = " ".join(f"{source} {caption} {PARAMETERS.get(parameters, parameters)}".split())
    alt = " ".join(alt.split())
    # The layout can leave a label of equal-aspect axes over the edge; then the picture grows.
    fig.draw_without_rendering()
    extent: dict[str, Any] = {
        "bbox_inches": Bbox.union([fig.bbox_inches, fig.get_tightbbox()]),
        "dpi": 200,
    }
    if folder := assets_folder():
        path = folder / f"{anchor}.svg"
        with rc_context({"svg.hashsalt": anchor}):
            fig.savefig(path, metadata={"Date": None, "Creator": None}, **extent)
        options = f":name: {anchor}\n:alt: {alt}\n:class: book-figure"
        markdown(f"````{{figure}} {_from_chapter(path)}\n{options}\n\n{caption}\n````")
        return
    from IPython.display import display

    image = io.BytesIO()
    fig.savefig(image, format="png", **extent)
    size = {"image/png": {"width": round(110 * fig.get_figwidth()), "alt": alt}}
    bundle = {"image/png": base64.b64encode(image.getvalue()).decode(), "text/plain": alt}
    display(bundle, metadata=size, raw=True)
    markdown(f'<a id="{anchor}"></a>{caption}')


def table(anchor: str, caption: str, header: Sequence[str], rows: Iterable[Sequence[Any]]) -> None:
    """Show a table of Markdown cells. An anchor such as "fourier-tab-2" marks the paper's own."""
    caption = " ".join(f"{_source(anchor)} {caption}".split())
    lines = [header, ["---"] * len(header), *rows]
    grid = "\n".join("| " + " | ".join(_cell(str(item)) for item in row) + " |" for row in lines)
    if assets_folder():
        markdown(f"~~~{{table}} {caption}\n:name: {anchor}\n\n{grid}\n~~~")
    else:
        markdown(f'<a id="{anchor}"></a>{caption}\n\n{grid}')


def _from_chapter(path: Path) -> str:
    """A kernel runs in its notebook's folder."""
    return Path(os.path.relpath(path)).as_posix()


def _cell(text: str) -> str:
    """A bar would end the cell, in mathematics too."""
    parts = " ".join(text.split()).split("$")
    return "$".join(p.replace("|", r"\vert " if i % 2 else r"\|") for i, p in enumerate(parts))


def _source(anchor: str) -> str:
    match = re.fullmatch(r"(\w+)-(fig|tab)-(\d+)", anchor)
    if not match or match[1] not in papers.NAMES:
        return ""
    kind = "Fig." if match[2] == "fig" else "Table"
    return f"**{papers.about(match[1])['authors']}, {kind} {match[3]}.**"
