"""Run lessons and store their outputs: ``python -m tools.lessons [NUMBER ...]``.

A widget is stored as its still picture alone. With the live view stored too, a notebook opened without its
kernel would greet the student with "model not found". Each cell's run count is stored as 0, which JupyterLab
shows as not run; with no count at all, nbval would refuse to compare the outputs.
"""

import re
import sys
from pathlib import Path
from typing import Any

import nbformat
from nbclient import NotebookClient

from teachkit.classroom.reopening import WIDGET_VIEW, lesson_mark

LESSONS = Path(__file__).parents[1] / "lessons"


def refresh(path: Path) -> None:
    notebook = nbformat.read(path, 4)
    first = next(cell for cell in notebook.cells if cell.cell_type == "code")
    if "tk.explain_errors()" not in first.source:
        first.source = re.sub(r"tk\.set_language\(.*\)", "\\g<0>\ntk.explain_errors()", first.source)
    notebook.metadata["kernelspec"] = {"display_name": "Python 3", "language": "python", "name": "python3"}
    notebook.metadata["teachkit"] = lesson_mark(path.parent.name)
    options: dict[str, Any] = {"store_widget_state": False, "record_timing": False, "coalesce_streams": True}
    NotebookClient(notebook, timeout=600, **options).execute(cwd=path.parent)
    notebook.metadata["language_info"] = {"name": "python"}
    for cell in notebook.cells:
        if cell.cell_type == "code":
            cell.execution_count = 0
            cell.outputs = list(map(_still, cell.outputs))
    nbformat.write(notebook, path)


def _still(output: Any) -> Any:
    output.get("data", {}).pop(WIDGET_VIEW, None)
    if "execution_count" in output:
        output.execution_count = None
    return output


def main(numbers: list[str]) -> None:
    for path in sorted(LESSONS.glob("*/*.ipynb")):
        if not numbers or path.name[:2] in numbers:
            refresh(path)
            print(path.relative_to(LESSONS))


if __name__ == "__main__":
    main(sys.argv[1:])
