"""Set teachkit up in .venv, with nothing but Python, and use it.

python run.py             open the course; any command of teachkit may follow, such as "present"
python run.py site ...    write the course as a web site
python run.py test        run every check; options for pytest may follow
python run.py test quick  run the checks that take a minute or two in all
python run.py benchmark   time teachkit beside its peers
"""

from __future__ import annotations  # so that an old Python gets as far as being told so

import hashlib
import os
import re
import subprocess
import sys
from contextlib import suppress
from pathlib import Path

ROOT = Path(__file__).resolve().parent
WINDOWS = os.name == "nt"
TASKS = {"test": ("[test]", "tools.check"), "benchmark": ("[test,benchmark]", "benchmarks")}
SOURCE_ONLY = "odfpy"  # it has no wheel, but is plain Python and needs no compiler
# Windows allows 259 characters. JupyterLab has a path of 137 under site-packages; 10 more allow for growth.
LONGEST_FOLDER = 259 - len("/Lib/site-packages/") - 137 - 10

TOO_DEEP = """\
The path of this folder is too long for Windows. Move it to a short one, such as C:\\teachkit, and try again.
O caminho desta pasta é longo demais para o Windows. Mova-a para um curto, como C:\\teachkit, e repita.\
"""
NOT_X64 = """\
teachkit's libraries are not made for this Python (ARM or 32-bit). From python.org, install Python 3.13 with
"Windows installer (64-bit)", which also works on Windows 11 for ARM. Then run this again.
As bibliotecas do teachkit não existem para este Python (ARM ou 32 bits). Em python.org, instale o Python 3.13
com "Windows installer (64-bit)", que também funciona no Windows 11 para ARM. Depois, execute isto de novo.\
"""
FAILED = """\
Setting up failed; see above. Check the internet connection. If a package has no matching version, this Python
may be too new or this system too old: docs/running.md lists those that will do.
A instalação falhou; veja acima. Confira a conexão com a internet. Se falta uma versão de algum pacote, este
Python pode ser novo demais, ou este sistema antigo demais: docs/running.pt.md lista os que servem.\
"""


def allows_long_paths() -> bool:
    if sys.platform == "win32":
        import winreg

        place = r"SYSTEM\CurrentControlSet\Control\FileSystem"
        with suppress(OSError), winreg.OpenKey(winreg.HKEY_LOCAL_MACHINE, place) as key:
            return bool(winreg.QueryValueEx(key, "LongPathsEnabled")[0])
    return not WINDOWS


def environment_folder() -> Path:
    """Return .venv or, if that lies too deep for Windows, a folder for this checkout in the user's home."""
    usual = ROOT / ".venv"
    if len(str(usual)) <= LONGEST_FOLDER or allows_long_paths() or any(usual.glob("installed-*")):
        return usual
    # Not in AppData, which the Store's Python maps to a much longer path.
    short = Path.home() / ".teachkit" / f"venv-{hashlib.sha256(bytes(ROOT)).hexdigest()[:8]}"
    if len(str(short)) > LONGEST_FOLDER:
        sys.exit(TOO_DEEP)
    return short


def python_in(folder: Path) -> Path:
    return folder / ("Scripts/python.exe" if WINDOWS else "bin/python")


def output_of(*command: str | Path) -> str:
    """Return what a program prints, or nothing if it is missing or fails."""
    try:
        return subprocess.run(command, capture_output=True, check=True, text=True, errors="replace").stdout
    except (OSError, subprocess.CalledProcessError):
        return ""


def has_wheels(python: str | Path) -> bool:
    """On Windows, pyogrio has wheels for x64 alone."""
    ask = "import sys, sysconfig; print(sys.version_info >= (3, 11), sysconfig.get_platform())"
    return not WINDOWS or output_of(python, "-c", ask).split() == ["True", "win-amd64"]


def base_python() -> str:
    """Return this Python or, if it is Windows's for ARM or 32 bits, an installed one for x64."""
    if has_wheels(sys.executable):
        return sys.executable
    installed = re.findall(r"[A-Za-z]:\\.*\.exe", output_of("py", "-0p"))
    return next(filter(has_wheels, installed), None) or sys.exit(NOT_X64)


def set_up(folder: Path, extras: str) -> None:
    """Install, unless that has been done for this folder and this pyproject.toml."""
    digest = hashlib.sha256((ROOT / "pyproject.toml").read_bytes() + f"{ROOT}{extras}".encode()).hexdigest()
    done, python = folder / f"installed-{digest[:12]}", python_in(folder)
    if done.exists() and python.exists():
        return
    print(
        "Setting up; this takes a few minutes, once. / Instalando; leva alguns minutos, uma só vez.",
        flush=True,
    )
    print(folder, flush=True)
    if python.exists() and not has_wheels(python):
        subprocess.run([base_python(), "-m", "venv", "--clear", str(folder)], check=True)
    elif not output_of(python, "-m", "pip", "--version"):
        subprocess.run([base_python(), "-m", "venv", str(folder)], check=True)
    # Left alone, pip takes the newest pyproj even where it has no wheel, and cannot compile it. Preferring
    # wheels is not enough on the oldest Macs, where an older geopandas must be taken as well.
    wheels = (
        ["--prefer-binary"] if "test" in extras else ["--only-binary=:all:", f"--no-binary={SOURCE_ONLY}"]
    )
    install = [str(python), "-m", "pip", "install", "--quiet", "--disable-pip-version-check", *wheels]
    subprocess.run([*install, "--editable", f".{extras}"], cwd=ROOT, check=True)
    done.touch()


def extras_for(arguments: list[str]) -> str:
    if arguments and arguments[0] in TASKS:
        return TASKS[arguments[0]][0]
    # The command is the first word that is neither an option nor an option's value.
    for before, word in zip(["", *arguments], arguments, strict=False):
        if not word.startswith("-") and before not in ("--language", "--folder", "--port"):
            return "[site]" if word == "site" else ""
    return ""


def main(arguments: list[str]) -> int:
    if sys.version_info < (3, 11):  # noqa: UP036
        sys.exit("teachkit needs Python 3.11 or later. / O teachkit precisa do Python 3.11 ou mais recente.")
    task = TASKS.get(arguments[0]) if arguments else None
    folder = environment_folder()
    try:
        set_up(folder, extras_for(arguments))
    except (OSError, subprocess.CalledProcessError) as error:
        sys.exit(f"{error}\n{FAILED}")
    python = python_in(folder)
    command = [task[1], *arguments[1:]] if task else ["teachkit", *arguments]
    environment = {**os.environ, "PATH": f"{python.parent}{os.pathsep}{os.environ.get('PATH', '')}"}
    child = subprocess.Popen([python, "-m", *command], cwd=ROOT if task else None, env=environment)
    while True:
        try:
            return child.wait()
        except KeyboardInterrupt:
            continue  # the child has had it too, and may be asking whether to stop


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
