"""The checks, in one run: ``python -m tools.check [quick | options for pytest]``."""

import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from tools import oldest

ROOT = Path(__file__).parents[1]
IMPORT_LINTER = "from importlinter.cli import lint_imports_command; lint_imports_command()"
_LONGEST_CHECK = 4800  # seconds; each test has a shorter limit of its own, in pyproject.toml
# Files keep their order, so that the browser's come together and start one server for each worker.
_IN_PARALLEL = ["-q", "-n", "2", "--dist", "loadscope", "--no-loadscope-reorder"]
_RUNS = {
    (): [*_IN_PARALLEL, "--nbval", "tests", "lessons"],
    ("quick",): [*_IN_PARALLEL, "-m", "not slow", "tests"],
}


def main(options: list[str]) -> int:
    checks = {
        "ruff check": ["-m", "ruff", "check"],
        "ruff format": ["-m", "ruff", "format", "--check"],
        "mypy": ["-m", "mypy"],
        "import-linter": ["-c", IMPORT_LINTER],
        "pytest": ["-m", "pytest", *_RUNS.get(tuple(options), options)],
    }
    failed = []
    with ThreadPoolExecutor(1) as pool:
        installing = None if options else pool.submit(oldest.install)
        for name, arguments in checks.items():
            if name == "pytest" and installing and (error := installing.exception()):
                failed.append(f"installing the oldest libraries ({error})")
            print(f"== {name}", flush=True)
            if subprocess.run([sys.executable, *arguments], cwd=ROOT, timeout=_LONGEST_CHECK).returncode:
                failed.append(name)
    if failed:
        print("Failed:", ", ".join(failed))
    return len(failed)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
