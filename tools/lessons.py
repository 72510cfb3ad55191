"""Run lessons and store their outputs: ``python -m tools.lessons [NUMBER ...]``.

A widget is stored as its still picture alone. With the live view stored too, a notebook opened without its
kernel would greet the student with "model not found".
"""

import sys
from pathlib import Path
from typing import Any

import nbformat
from nbclient import NotebookClient

LESSONS = Path(__file__).parents[1] / "lessons"


def refresh(path: Path) -> None:
    notebook = nbformat.read(path, 4)
    options: dict[str, Any] = {"store_widget_state": False, "record_timing": False, "coalesce_streams": True}
    NotebookClient(notebook, timeout=600, **options).execute(cwd=path.parent)
    notebook.metadata["language_info"] = {"name": "python"}
    for cell in notebook.cells:
        for output in cell.get("outputs", []):
            output.get("data", {}).pop("application/vnd.jupyter.widget-view+json", None)
    nbformat.write(notebook, path)


def main(numbers: list[str]) -> None:
    for path in sorted(LESSONS.glob("*/*.ipynb")):
        if not numbers or path.name[:2] in numbers:
            refresh(path)
            print(path.relative_to(LESSONS))


if __name__ == "__main__":
    main(sys.argv[1:])
