"""Running a notebook's code without a kernel."""

import ast
from typing import Any


def run_cell(source: str, names: dict[str, Any]) -> Any:
    """Run a cell, and return what Jupyter would display for it."""
    code = ast.parse(source)
    last = code.body[-1] if code.body else None
    if not isinstance(last, ast.Expr):
        exec(source, names)
        return None
    exec(compile(ast.Module(code.body[:-1], []), "<cell>", "exec"), names)
    return eval(compile(ast.Expression(last.value), "<cell>", "eval"), names)
