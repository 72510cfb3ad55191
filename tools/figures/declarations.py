"""Read what a markdown cell's metadata declares about its figures, and refuse what proves nothing."""

import ast
import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import teachkit as tk

CONSTANTS = ("convention", "invented", "quoted")


class DeclarationError(Exception):
    """A declaration that is malformed, or cannot be worked out."""


@dataclass(frozen=True)
class Declaration:
    """A figure, with the expression that gives it, or None if it is a constant."""

    figure: str
    expression: str | None
    after: str


def declarations(cell: Any) -> list[Declaration]:
    return [_read(entry) for entry in cell.metadata.get("teachkit", {}).get("figures", [])]


def setup(cell: Any) -> str:
    code = "\n".join(cell.metadata.get("teachkit", {}).get("setup", []))
    _require_public_names(code)
    return code


def _read(entry: dict[str, str]) -> Declaration:
    ties = entry.keys() - {"figure", "after"}
    if "figure" not in entry or len(ties) != 1 or not ties <= {"equals", *CONSTANTS}:
        raise DeclarationError(f"{entry} needs a figure and one of: equals, {', '.join(CONSTANTS)}")
    if not all(isinstance(value, str) and value.strip() for value in entry.values()):
        raise DeclarationError(f"every value in {entry} must be a text that is not empty")
    figure, expression = entry["figure"], entry.get("equals")
    if expression:
        _require_public_names(expression)
        _require_a_calculation(expression, figure)
    return Declaration(figure, expression, entry.get("after", ""))


def _require_public_names(code: str) -> None:
    for node in ast.walk(ast.parse(code)):
        if isinstance(node, ast.Import | ast.ImportFrom):
            raise DeclarationError(f"{code!r} imports a module; use public names, through tk")
        if isinstance(node, ast.Attribute):
            internal = ast.unparse(node.value) == "tk" and node.attr not in tk.__all__
            if internal or node.attr.startswith("_"):
                raise DeclarationError(f"{code!r} uses {node.attr}; use public names only")


def _require_a_calculation(expression: str, figure: str) -> None:
    size = abs(float(figure.removesuffix("%")))
    copies = (size, size / 100) if figure.endswith("%") else (size,)
    tree = ast.parse(expression, mode="eval").body
    literals = list(_operands(tree))
    bare = len(literals) == 1 and not any(isinstance(node, ast.Name) for node in ast.walk(tree))
    if bare or any(math.isclose(literal, copy) for literal in literals for copy in copies):
        raise DeclarationError(f"{expression!r} only repeats {figure}; work the figure out")


def _operands(node: ast.AST) -> Iterator[float]:
    """Yield the numbers typed in an expression, other than positions, options and limits of comparison."""
    if isinstance(node, ast.Constant) and isinstance(node.value, int | float):
        yield node.value
    elif isinstance(node, ast.Subscript):
        yield from _operands(node.value)
    elif not isinstance(node, ast.keyword | ast.Compare):
        for child in ast.iter_child_nodes(node):
            yield from _operands(child)
