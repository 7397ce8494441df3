"""Problem sheets and their key, as pages that need no other file."""

import hashlib
import re
import unicodedata
from html import escape

from gearlib.problems import KINDS, Problem

STYLE = """
@page { margin: 18mm; @bottom-center { content: counter(page); font: 9pt serif; } }
body { font: 11pt/1.45 Georgia, serif; max-width: 44em; margin: auto; }
@media screen { body { padding: 1em; } }
article + article { break-before: page; }
section { break-inside: avoid; }
h1 { font-size: 16pt; border-bottom: 1px solid; overflow-wrap: anywhere; }
h2 { font-size: 11pt; margin: 1.2em 0 0; }
small { font-weight: normal; float: right; }
p { margin: 0.2em 0; }
table { border-collapse: collapse; margin-top: 0.3em; }
td, th { border: 1px solid #999; padding: 0.1em 0.7em; text-align: center; }
th { font-weight: normal; font-size: 9.5pt; }
"""
TO_STUDENT = "Noncircular Gears. Show your working, and give each result to three figures."
TO_MARKER = "The answer key, to four figures. Rounding on the way may move a result by about 1%."


def files(seed: str, sets: dict[str, list[Problem]]) -> dict[str, bytes]:
    """Each file's content by its path. Only the key has the seed, which would give the answers."""
    sheets = {name: _article(name, TO_STUDENT, found, False) for name, found in sets.items()}
    note = f"{TO_MARKER} Seed: {seed}"
    keys = [_article(f"Answers: {name}", note, found, True) for name, found in sets.items()]
    return {f"sheets/{_stem(name)}.html": _page(name, [text]) for name, text in sheets.items()} | {
        "all-sheets.html": _page("Problem sheets", list(sheets.values())),
        "answers.html": _page("Answer key", keys),
    }


def _stem(name: str) -> str:
    """Plain letters to find the file by, and a digest to keep like names apart."""
    plain = unicodedata.normalize("NFKD", name).encode("ascii", "ignore").decode().lower()
    words = re.findall("[a-z0-9]+", plain[:40])
    return "-".join([*words, hashlib.sha256(name.encode()).hexdigest()[:10]])


def _article(heading: str, note: str, found: list[Problem], answered: bool) -> str:
    parts = [f"<h1><bdi>{escape(heading)}</bdi></h1><p>{escape(note)}</p>"]
    for number, problem in enumerate(found, 1):
        kind, title = KINDS[problem.kind], problem.kind.replace("_", " ").capitalize()
        source = f"Chapter {kind.chapter}" + (f": {kind.uses}" if answered else "")
        parts.append(
            f"<section><h2>{number}. {title} <small>{source}</small></h2>"
            f"<p>{escape(problem.question)}</p>{_table(problem) if answered else ''}</section>"
        )
    return "<article>" + "\n".join(parts) + "</article>"


def _table(problem: Problem) -> str:
    labels = "".join(f"<th>{escape(label)}</th>" for label in problem.answers)
    values = "".join(f"<td>{float(f'{value:.4g}'):g}</td>" for value in problem.answers.values())
    return f"<table><tr>{labels}</tr><tr>{values.replace('>-', '>−')}</tr></table>"


def _page(title: str, articles: list[str]) -> bytes:
    head = '<meta charset="utf-8"><meta name="viewport" content="width=device-width">'
    head += f"<title>{escape(title)}</title><style>{STYLE}</style>"
    return "\n".join([f'<!doctype html><html lang="en">{head}', *articles]).encode(errors="replace")
