"""Can teachkit be installed from wheels on each system? ``python -m tools.wheels [EXTRA]``; it needs uv.

This asks the package index, installs nothing, and prints a table. docs/running.md sums it up.
"""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

from run import SOURCE_ONLY

ROOT = Path(__file__).parents[1]
PYTHONS = ("3.11", "3.12", "3.13", "3.14")
# Each has uv's name for it, and the version of macOS.
SYSTEMS = {
    **{f"macOS {version}, Intel": ("x86_64-apple-darwin", version) for version in (11, 12, 13, 14, 15)},
    **{f"macOS {version}, Apple": ("aarch64-apple-darwin", version) for version in (11, 12, 13, 14, 15)},
    "Windows, x64": ("x86_64-pc-windows-msvc", 0),
    "Windows, ARM": ("aarch64-pc-windows-msvc", 0),
    "Windows, 32-bit": ("i686-pc-windows-msvc", 0),
    "Linux, x64": ("x86_64-manylinux_2_28", 0),
    "Linux, ARM": ("aarch64-manylinux_2_28", 0),
}


def missing_wheel(system: str, python: str, extras: list[str]) -> str | None:
    """Return a package that stands in the way, or None if there is a wheel of everything."""
    platform, macos = SYSTEMS[system]
    command = ["uv", "pip", "compile", "pyproject.toml", "--quiet", "--no-python-downloads"]
    command += [f"--python-platform={platform}", f"--python-version={python}"]
    command += ["--only-binary=:all:", f"--no-binary={SOURCE_ONLY}", *(f"--extra={name}" for name in extras)]
    environment = os.environ | ({"MACOSX_DEPLOYMENT_TARGET": f"{macos}.0"} if macos else {})
    done = subprocess.run(command, cwd=ROOT, env=environment, capture_output=True, text=True, timeout=600)
    if done.returncode == 0:
        return None
    if found := re.search(r"Wheels are required for `([^`]+)`", done.stderr):
        return found[1]
    sys.exit(done.stderr)


def main(extras: list[str]) -> None:
    if not shutil.which("uv"):
        sys.exit("This needs uv on the PATH: python -m pip install uv")
    print("| System |", " | ".join(PYTHONS), "|")
    print("| --- " * (len(PYTHONS) + 1) + "|")
    for system in SYSTEMS:
        missing = [missing_wheel(system, python, extras) for python in PYTHONS]
        print(
            f"| {system} |", " | ".join(f"no {name}" if name else "yes" for name in missing), "|", flush=True
        )


if __name__ == "__main__":
    main(sys.argv[1:])
