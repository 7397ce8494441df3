"""The built site's pages as one long page to print, with contents and the solutions last."""

import json
import re
from collections.abc import Iterator
from html import escape
from pathlib import Path
from typing import Any
from urllib.parse import unquote, urlsplit

from bs4 import BeautifulSoup

STYLE = Path(__file__).with_name("binding.css")
SCRIPTS = ("player.js", "book.js", "mathjax")
FRONT = """<header class="front"><h1>{title}</h1>{picture}
<p>This is the printed edition of a book that moves. Each framed picture is a still of an explorer,
with its settings under it. On the book's site you can turn the gears and move the sliders, and see
the code behind every figure. The solutions to the exercises are at the end.</p></header>
<div class="entries"><h1>Contents</h1>{contents}</div>"""


def bound(site: Path) -> str:
    """HTML to be shown from the site's `chapters` folder. `.page-of` marks a page number."""
    index = _parsed((site / "chapters/index.html").read_text("utf-8"))
    title = index.select_one(".logo__title").text
    head: dict[str, None] = {}
    chapters, solutions, contents = [], [], []
    for part, name in _order(index):
        page = _parsed((site / f"chapters/{name}.html").read_text("utf-8"))
        head |= dict.fromkeys(
            re.sub(r"\?v=\w+", "", str(tag))  # a script that ran twice would draw twice
            for tag in page.head.select("link[rel=stylesheet], script")
            if tag.name == "link" or any(word in str(tag).lower() for word in SCRIPTS)
        )
        article = _for_paper(page.select_one("article"), name)
        heading = article.h1.text
        contents.append(f'<p class="part">{escape(part)}</p>' * bool(part))
        contents.append(_entry(1, heading, f"{name}--"))
        # A section's box can begin on the page before its heading, so the heading is the target.
        for number, h2 in enumerate(article.select("section > h2")):
            h2["id"] = f"{name}-heading-{number}"
            contents.append(_entry(2, h2.text, h2["id"]))
        if own := [_taken_out(solution) for solution in article.select(".solution")]:
            solutions += [f"<h2>{escape(heading)}</h2>", *own]
        chapters.append(_chapter(name, heading, article.decode_contents()))
    contents.append(_entry(1, "Solutions", "solutions--"))
    chapters.append(_chapter("solutions", "Solutions", "<h1>Solutions</h1>" + "".join(solutions)))
    picture = index.select_one(".gx-player") or ""
    front = FRONT.format(title=escape(title), picture=picture, contents="".join(contents))
    book = _parsed(
        '<!doctype html><html lang="en" data-theme="light"><meta charset="utf-8">'
        f"<title>{escape(title)}</title>{''.join(head)}<style>{STYLE.read_text('utf-8')}</style>"
        f'<body><main class="bd-content bd-article">{front}{"".join(chapters)}</main></body></html>'
    )
    ids = {element["id"] for element in book.select("[id]")}
    for link in book.select("a[href]"):
        if not urlsplit(link["href"]).scheme and link["href"][1:] not in ids:
            del link["href"]  # a download, which only the site has
    return str(book)


def _parsed(html: str) -> Any:
    return BeautifulSoup(html, "html.parser")


def _order(index: Any) -> Iterator[tuple[str, str]]:
    """Each page's name as the sidebar has them, with the caption of the part that it opens."""
    for group in index.select("nav.bd-links ul.bd-sidenav"):
        caption = group.find_previous_sibling("p")
        for number, link in enumerate(group.select("a")):
            part = caption.text if caption and not number else ""
            yield part, Path(urlsplit(link["href"]).path).stem or "index"


def _for_paper(article: Any, name: str) -> Any:
    """Folded text open, folded code gone, and ids and links that hold in the whole book."""
    for unwanted in article.select("details.hide, .headerlink, .toctree-wrapper"):
        unwanted.extract()
    for folded in article.select("details"):
        folded["open"] = ""
    for element in article.select("[id]"):
        element["id"] = f"{name}--{element['id']}"
    for link in article.select("a[href]"):
        if not (url := urlsplit(link["href"])).scheme:
            link["href"] = f"#{url.path.removesuffix('.html') or name}--{unquote(url.fragment)}"
    return article


def _taken_out(solution: Any) -> str:
    """Leave the solution's page number under its exercise."""
    target = solution.p["id"] = solution["id"].replace("/", "-") + "-title"
    pointer = f'<p class="see"><a href="#{target}">Solution on page {_page_of(target)}.</a></p>'
    solution.find_previous(class_="exercise").append(_parsed(pointer))
    return str(solution.extract())


def _page_of(target: str) -> str:
    return f'<span class="page-of" data-target="{target}">000</span>'


def _entry(level: int, text: str, target: str) -> str:
    link = f'<a class="level-{level}" href="#{target}">'
    return f"{link}<span>{escape(text)}</span>{_page_of(target)}</a>"


def _chapter(name: str, heading: str, body: str) -> str:
    running = json.dumps(heading, ensure_ascii=False)
    style = f"<style>@page of-{name} {{ @top-center {{ content: {running}; }} }}</style>"
    return f'{style}<div class="chapter" id="{name}--" style="page: of-{name}">{body}</div>'
