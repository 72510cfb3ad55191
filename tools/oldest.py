"""A second environment, with the oldest Jupyter libraries that teachkit admits: ``python -m tools.oldest``.

The bounds are low enough for the versions that Google Colab pins. Notebook 6.5 is the nearest front end that
can be installed, and ``tests/browser/test_oldest.py`` draws every widget in it.
"""

import hashlib
import os
import re
import subprocess
import tomllib
import venv
from pathlib import Path

ROOT = Path(__file__).parents[1]
ENVIRONMENT = ROOT / ".venv" / "oldest"
PYTHON = ENVIRONMENT / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
_AT_THEIR_BOUNDS = (
    "anywidget bqplot ipykernel ipyleaflet ipython ipywidgets jupyter-client nbformat tornado traitlets"
)


def requirements() -> list[str]:
    declared = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]["dependencies"]
    lowest = dict(re.findall(r"^([\w-]+)>=([\d.]+)", "\n".join(declared), re.M))
    return [*(f"{name}=={lowest[name]}" for name in _AT_THEIR_BOUNDS.split()), "notebook==6.5.*"]


def install() -> None:
    """Install, unless that has been done for this folder and this pyproject.toml."""
    digest = hashlib.sha256((ROOT / "pyproject.toml").read_bytes() + f"{ROOT}{requirements()}".encode())
    done = ENVIRONMENT / f"installed-{digest.hexdigest()[:12]}"
    if not done.exists():
        venv.create(ENVIRONMENT, with_pip=True, symlinks=os.name != "nt")
        pip = [str(PYTHON), "-m", "pip", "install", "--quiet", "--disable-pip-version-check", "--no-compile"]
        subprocess.run([*pip, "--editable", ".", *requirements()], cwd=ROOT, check=True, timeout=1800)
        done.touch()


if __name__ == "__main__":
    install()
