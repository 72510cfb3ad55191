"""run.py's choices. Windows is played by stand-ins for its programs: nothing here has run on it."""

import subprocess
from pathlib import Path

import pytest

import run

ARM, X64, OLD = (rf"C:\Program Files\Python{name}\python.exe" for name in ("313-arm64", "313", "39"))
PLATFORMS = {ARM: "True win-arm64\n", X64: "True win-amd64\n", OLD: "False win-amd64\n"}


@pytest.fixture
def commands(monkeypatch):
    """The programs that would have been run to set up."""
    asked = []

    def record(command, **_options):
        asked.append(command)
        if "venv" in command:
            Path(command[-1]).mkdir(exist_ok=True)

    monkeypatch.setattr(run.subprocess, "run", record)
    monkeypatch.setattr(run, "output_of", lambda *_command: "")
    monkeypatch.setattr(run, "WINDOWS", False)
    return asked


def on_windows(monkeypatch, python, installed):
    listed = "".join(f" -V:3.13 *        {path}\n" for path in installed)
    monkeypatch.setattr(run, "WINDOWS", True)
    monkeypatch.setattr(run.sys, "executable", python)
    monkeypatch.setattr(run, "output_of", lambda name, *_: {"py": listed, **PLATFORMS}.get(name, ""))


@pytest.mark.parametrize(
    ("line", "extras"),
    [
        ("", ""),
        ("present --dark", ""),
        ("site out --url https://example.org", "[site]"),
        ("--language pt site out", "[site]"),
        ("--folder site", ""),
        ("copy site", ""),
        ("test quick", "[test]"),
    ],
)
def test_a_command_gets_the_extras_that_it_needs(line, extras):
    assert run.extras_for(line.split()) == extras


def test_a_student_is_never_left_to_compile_a_library(commands, tmp_path):
    run.set_up(tmp_path / "env", "")
    assert commands[-1][-4:] == ["--only-binary=:all:", "--no-binary=odfpy", "--editable", "."]


def test_windows_on_arm_takes_an_installed_python_for_x64(commands, monkeypatch, tmp_path):
    on_windows(monkeypatch, ARM, [ARM, OLD, X64])
    run.set_up(tmp_path / "env", "")
    assert commands[0] == [X64, "-m", "venv", str(tmp_path / "env")]


def test_an_environment_made_for_arm_is_made_again(commands, monkeypatch, tmp_path):
    on_windows(monkeypatch, X64, [])
    (tmp_path / "Scripts").mkdir()
    run.python_in(tmp_path).touch()
    run.set_up(tmp_path, "")
    assert commands[0] == [X64, "-m", "venv", "--clear", str(tmp_path)]


def test_windows_on_arm_is_told_what_to_install_before_anything_is_made(commands, monkeypatch, tmp_path):
    on_windows(monkeypatch, ARM, [ARM, OLD])
    with pytest.raises(SystemExit, match=r"(?s)Windows installer \(64-bit\).*instale o Python"):
        run.set_up(tmp_path / "env", "")
    assert commands == []


def test_a_deep_folder_on_windows_keeps_its_environment_in_the_home(monkeypatch):
    def folder(root, home="/Users/Ana", long_paths=False):
        monkeypatch.setattr(run, "ROOT", Path(root))
        monkeypatch.setattr(Path, "home", lambda: Path(home))
        monkeypatch.setattr(run, "allows_long_paths", lambda: long_paths)
        return run.environment_folder()

    deep = "/Users/Ana/OneDrive - Universidade Federal de Minas Gerais/Documentos/Estatística/teachkit-main"
    assert folder("/teachkit") == Path("/teachkit/.venv")
    assert folder(deep, long_paths=True) == Path(deep, ".venv")
    assert folder(deep).parent == Path("/Users/Ana/.teachkit")
    assert folder(deep) == folder(deep) != folder(f"{deep}-2")
    with pytest.raises(SystemExit, match=r"(?s)too long for Windows.*longo demais"):
        folder(deep, home=deep)


def test_the_allowance_for_long_paths_covers_what_is_installed():
    packages = Path(pytest.__file__).parents[1]
    files = (path for path in (packages / "jupyterlab").rglob("*") if path.suffix != ".pyc")
    longest = max(len(str(path.relative_to(packages))) for path in files)
    assert run.LONGEST_FOLDER + len("/Lib/site-packages/") + longest <= 259


def test_a_failure_is_explained_in_both_languages(monkeypatch):
    def fail(*_arguments):
        raise subprocess.CalledProcessError(1, "pip")

    monkeypatch.setattr(run, "set_up", fail)
    with pytest.raises(SystemExit, match=r"(?s)Setting up failed.*A instalação falhou"):
        run.main([])
