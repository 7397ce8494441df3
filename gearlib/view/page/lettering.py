"""A figure as one SVG that has larger lettering where it is shown small, as on a phone."""

import io
import re

from matplotlib.figure import Figure
from matplotlib.text import Text
from matplotlib.transforms import Bbox

NARROW = 480  # pixels
ENLARGEMENTS = (1.35, 1.2)  # The first that crowds no text is used.
SWITCH = (
    f".narrow{{display:none}}@media (max-width:{NARROW}px)"
    "{.narrow{display:inline}.wide{display:none}}"
)


def extent(fig: Figure) -> Bbox:
    """What is drawn, with no margin: the narrower a figure, the less a phone has to shrink it."""
    fig.draw_without_rendering()
    return fig.get_tightbbox().padded(0.04)


def svg(fig: Figure, pixels_per_inch: float) -> tuple[str, int]:
    """`fig` with no background, and the width at which to show it."""
    texts = fig.findobj(Text)
    sizes = [text.get_fontproperties().get_size_in_points() for text in texts]

    def lettered(factor: float) -> tuple[Bbox, int]:
        for text, size in zip(texts, sizes, strict=True):
            text.set_fontsize(factor * size)
            text.stale = True
        box = extent(fig)
        titles = [ax.title for ax in fig.axes if ax.get_title()]
        # Drawing leaves stale what is not shown, such as ticks beyond the axes, and titles.
        shown = {*titles, *(text for text in fig.findobj(Text) if not text.stale)}
        places = [Text.get_window_extent(text).padded(3, 0) for text in shown]
        return box, sum(one.count_overlaps(places) for one in places)

    box, crowding = lettered(1)
    whole, width = _saved(fig, box), round(pixels_per_inch * box.width)
    for factor in ENLARGEMENTS if width > 1.2 * NARROW else ():
        larger, crowded = lettered(factor)
        if crowded <= crowding and larger.width < 1.06 * box.width:
            whole = _either(whole, _saved(fig, larger))
            break
    for text, size in zip(texts, sizes, strict=True):
        text.set_fontsize(size)
    return whole, width


def _saved(fig: Figure, box: Bbox) -> str:
    file, metadata = io.StringIO(), {"Date": None, "Creator": None}
    fig.savefig(file, format="svg", metadata=metadata, bbox_inches=box, dpi=200, transparent=True)
    return "<svg " + file.getvalue().partition("<svg ")[2]


def _either(wide: str, narrow: str) -> str:
    """An image's media queries see its own width, so the page need not know of the two."""
    inner = (
        re.sub(r' width="\S+" height="\S+"', f' class="{name}"', drawing, count=1)
        for name, drawing in (("wide", wide), ("narrow", narrow))
    )
    return f"{wide[: wide.index('>')]}><style>{SWITCH}</style>{''.join(inner)}</svg>"
