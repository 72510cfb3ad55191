"""Every check, in one run: ``python -m tools.check [options for pytest]``."""

import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).parents[1]
IMPORT_LINTER = "from importlinter.cli import lint_imports_command; lint_imports_command()"


def main(options: list[str]) -> int:
    checks = {
        "ruff check": ["-m", "ruff", "check"],
        "ruff format": ["-m", "ruff", "format", "--check"],
        "mypy": ["-m", "mypy"],
        "import-linter": ["-c", IMPORT_LINTER],
        "pytest": [
            "-m",
            "pytest",
            *(options or ["-q", "-n", "2", "--dist", "loadscope", "--nbval", "tests", "lessons"]),
        ],
    }
    failed = []
    for name, arguments in checks.items():
        print(f"== {name}", flush=True)
        if subprocess.run([sys.executable, *arguments], cwd=ROOT).returncode:
            failed.append(name)
    if failed:
        print("Failed:", ", ".join(failed))
    return len(failed)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
