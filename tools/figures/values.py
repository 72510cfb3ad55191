"""Run a lesson's code in this process, without displaying anything, and work out its declared expressions."""

import contextlib
import io
import itertools
import math
import tempfile
import warnings
from typing import Any

import numpy as np
from ipywidgets import Widget
from scipy import stats

import teachkit as tk
from teachkit.classroom.site.cells import run_cell
from tools.figures.declarations import DeclarationError, declarations, setup

Values = dict[tuple[int, str], float]


def work_out(notebook: Any) -> Values:
    """Return the value of every expression, by the position of its cell and its text."""
    with (
        tempfile.TemporaryDirectory() as folder,
        contextlib.chdir(folder),
        contextlib.redirect_stdout(io.StringIO()),
        warnings.catch_warnings(action="ignore", category=tk.TeachkitWarning),
    ):
        try:
            return _work_out(notebook.cells)
        finally:
            Widget.close_all()


def _work_out(cells: list[Any]) -> Values:
    names: dict[str, Any] = {}
    shown, names_before = {}, {}
    for position, cell in enumerate(cells):
        if cell.cell_type == "code":
            names_before[position] = dict(names)
            shown[position] = run_cell(cell.source, names)

    def result_with(widget: Any, **options: Any) -> Any:
        """Run the widget's cell again, and change options as a student would, leaving the original alone."""
        position = next(position for position in shown if shown[position] is widget)
        fresh = run_cell(cells[position].source, dict(names_before[position]))
        fresh.update(**options)
        return fresh.result

    names.update(np=np, math=math, itertools=itertools, stats=stats, result_with=result_with)
    values = {}
    for position, cell in enumerate(cells):
        names["above"] = dict(enumerate((shown[at] for at in reversed(shown) if at < position), 1))
        names["below"] = dict(enumerate((shown[at] for at in shown if at > position), 1))
        exec(setup(cell), names)
        for declared in declarations(cell):
            if declared.expression:
                values[position, declared.expression] = _number(declared.expression, names)
    return values


def _number(expression: str, names: dict[str, Any]) -> float:
    try:
        value = eval(expression, names)
    except Exception as error:
        raise DeclarationError(f"{expression!r} fails: {error!r}") from error
    if not isinstance(value, int | float | np.number) or not math.isfinite(value):
        raise DeclarationError(f"{expression!r} must give one number, and gives {value!r}")
    return float(value)
