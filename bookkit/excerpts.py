"""From a notebook, the top-level statements that one explorer needs, found by their syntax.

What is left out never runs: figures, tables, checks and the other explorers.
"""

import ast
import symtable
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import nbformat

DEFINITIONS = (ast.FunctionDef, ast.AsyncFunctionDef, ast.ClassDef)
ALWAYS_BIND = (ast.Assign, ast.AnnAssign, ast.Import, ast.ImportFrom, *DEFINITIONS)
MUTATORS = {"add", "append", "clear", "extend", "fill", "insert", "pop", "remove", "reverse"}
MUTATORS |= {"setdefault", "sort", "update"}


@dataclass(frozen=True)
class Statement:
    """A top-level statement, and what it does with the notebook's variables."""

    source: str
    reads: set[str]
    reads_when_called: set[str]
    writes: set[str]
    replaces: set[str]  # written whatever happens, so their earlier values are gone
    shows: str | None  # the name, if the statement is nothing more


def excerpts(path: Path) -> dict[str, str]:
    """For each name that a cell shows, a program that makes it. Explorers are among them."""
    statements = list(_statements(path))
    return {s.shows: _excerpt(statements, at) for at, s in enumerate(statements) if s.shows}


def _excerpt(statements: list[Statement], shown_at: int) -> str:
    # A function looks its variables up when it is called, so each need has two places: where
    # the name is read, and where the value may be called.
    waiting = [(name, shown_at, shown_at) for name in statements[shown_at].reads]
    seen, kept = set(), set()
    while waiting:
        if (need := waiting.pop()) in seen:
            continue
        seen.add(need)
        name, read_at, called_at = need
        for at in reversed(range(read_at)):
            statement = statements[at]
            if name in statement.writes:
                kept.add(at)
                waiting += [(n, at, call) for n in statement.reads for call in (at, called_at)]
                waiting += [(n, called_at, called_at) for n in statement.reads_when_called]
                if name in statement.replaces:
                    break
    return "\n".join(statements[at].source for at in sorted(kept))


def _statements(path: Path) -> Iterator[Statement]:
    modules: set[str] = set()  # np.append(...) does not change np
    for cell in nbformat.read(path, 4).cells:
        for node in ast.parse(cell.source).body if cell.cell_type == "code" else []:
            for part in _one_name_each(node):
                statement = _statement(part, modules)
                if isinstance(part, ast.Import):
                    modules |= statement.writes
                yield statement


def _one_name_each(node: ast.stmt) -> list[ast.stmt]:
    """Split an import, so that a scene's function does not bring a figure's along."""
    if isinstance(node, ast.ImportFrom):
        return [ast.ImportFrom(node.module, [name], node.level) for name in node.names]
    return [ast.Import([name]) for name in node.names] if isinstance(node, ast.Import) else [node]


def _statement(node: ast.stmt, modules: set[str]) -> Statement:
    source = ast.unparse(node)
    table = symtable.symtable(source, "<cell>", "exec")
    bound = {s.get_name() for s in table.get_symbols() if s.is_assigned() or s.is_imported()}
    bound -= _comprehension_variables(node)
    inner = set(_inner_reads(table))
    reads = {s.get_name() for s in table.get_symbols() if s.is_referenced()} | inner
    reads -= _comprehension_variables(node)
    if isinstance(node, ast.For):
        reads -= set(_names(node.target)) - set(_names(node.iter))
    # `import scipy.optimize` adds to `scipy`, and does not replace it.
    replaces = isinstance(node, ALWAYS_BIND) and not isinstance(node, ast.Import)
    shown = node.value if isinstance(node, ast.Expr) else None
    return Statement(
        source,
        reads,
        reads_when_called=inner,
        writes=bound | (set(_mutated(node)) - modules),
        replaces=bound if replaces else set(),
        shows=shown.id if isinstance(shown, ast.Name) else None,
    )


def _inner_reads(table: symtable.SymbolTable) -> Iterator[str]:
    for child in table.get_children():
        yield from (s.get_name() for s in child.get_symbols() if s.is_global())
        yield from _inner_reads(child)


def _comprehension_variables(node: ast.stmt) -> set[str]:
    """Names that occur only inside their comprehensions. Python 3.12 lists them as the module's."""
    loops = [
        n for n in _top_level(node) if isinstance(n, ast.ListComp | ast.SetComp | ast.DictComp)
    ]
    own: set[ast.AST] = set()
    for loop in loops:
        targets = {name for clause in loop.generators for name in _names(clause.target)}
        inside = set(ast.walk(loop)) - set(ast.walk(loop.generators[0].iter))
        own |= {n for n in inside if isinstance(n, ast.Name) and n.id in targets}
    others = {n.id for n in ast.walk(node) if isinstance(n, ast.Name) and n not in own}
    return {n.id for n in own if isinstance(n, ast.Name)} - others


def _mutated(node: ast.stmt) -> Iterator[str]:
    """The `x` of `x[0] = ...`, `x.a = ...` and `x.append(...)`."""
    for part in _top_level(node):
        if isinstance(part, ast.Subscript | ast.Attribute):
            called = isinstance(part, ast.Attribute) and part.attr in MUTATORS
            if called or not isinstance(part.ctx, ast.Load):
                while isinstance(part, ast.Subscript | ast.Attribute):
                    part = part.value
                if isinstance(part, ast.Name):
                    yield part.id


def _top_level(node: ast.AST) -> Iterator[ast.AST]:
    if not isinstance(node, (*DEFINITIONS, ast.Lambda)):
        yield node
        for child in ast.iter_child_nodes(node):
            yield from _top_level(child)


def _names(node: ast.AST) -> Iterator[str]:
    return (part.id for part in ast.walk(node) if isinstance(part, ast.Name))
