"""Set teachkit up in .venv, with nothing but Python, and use it.

python run.py             open the course; any command of teachkit may follow, such as "present"
python run.py test        run every check; options for pytest may follow
python run.py test quick  run the checks that take a minute or two in all
python run.py benchmark   time teachkit beside its peers
"""

import hashlib
import os
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
ENVIRONMENT = ROOT / ".venv"
PYTHON = ENVIRONMENT / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
TASKS = {"test": ("[test]", "tools.check"), "benchmark": ("[test,benchmark]", "benchmarks")}


def set_up(extras: str) -> None:
    """Install, unless that has been done for this folder and this pyproject.toml."""
    digest = hashlib.sha256((ROOT / "pyproject.toml").read_bytes() + f"{ROOT}{extras}".encode()).hexdigest()
    done = ENVIRONMENT / f"installed-{digest[:12]}"
    if done.exists() and PYTHON.exists():
        return
    print(
        "Setting up; this takes a few minutes, once. / Instalando; leva alguns minutos, uma só vez.",
        flush=True,
    )
    if (
        not PYTHON.exists()
        or subprocess.run([PYTHON, "-m", "pip", "--version"], capture_output=True).returncode
    ):
        venv.create(ENVIRONMENT, with_pip=True, symlinks=os.name != "nt")
    install = [str(PYTHON), "-m", "pip", "install", "--quiet", "--disable-pip-version-check"]
    subprocess.run([*install, "--editable", f".{extras}"], cwd=ROOT, check=True)
    done.touch()


def main(arguments: list[str]) -> int:
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit("teachkit needs Python 3.11 or later. / O teachkit precisa do Python 3.11 ou mais recente.")
    task = TASKS.get(arguments[0]) if arguments else None
    try:
        set_up(task[0] if task else "")
    except (OSError, subprocess.CalledProcessError) as error:
        sys.exit(f"{error}\nSetting up failed; see above. / A instalação falhou; veja acima.")
    command = [task[1], *arguments[1:]] if task else ["teachkit", *arguments]
    environment = {**os.environ, "PATH": f"{PYTHON.parent}{os.pathsep}{os.environ.get('PATH', '')}"}
    child = subprocess.Popen([PYTHON, "-m", *command], cwd=ROOT if task else None, env=environment)
    while True:
        try:
            return child.wait()
        except KeyboardInterrupt:
            continue  # the child has had it too, and may be asking whether to stop


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
