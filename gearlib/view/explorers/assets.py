"""The player's script and style, as both the site and a kernel's widget load them."""

from importlib.resources import files

from gearlib.view.scene.model import COLORS

PLAYER = ("dom", "motion", "handles", "player", "bench")
SCRIPTS = {
    "site": (*PLAYER, "site"),
    "kernel": (*PLAYER, "post", "kernel"),
    "upload": ("dom", "bench", "post", "upload"),
}


def script(host: str) -> str:
    """One of the `SCRIPTS`, in one piece."""
    return "\n".join(_read(f"{name}.js") for name in SCRIPTS[host])


def style() -> str:
    """The style sheet, with the book's colours."""
    roles = {**COLORS, "ink": "var(--gx-ink)"}
    return _read("player.css") + "".join(f".gx .gx-{r}{{color:{c}}}\n" for r, c in roles.items())


def _read(name: str) -> str:
    return files("gearlib.view.explorers").joinpath("player", name).read_text("utf-8")
