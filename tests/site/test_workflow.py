"""The Pages workflow is valid, and its scripts publish to a repository on this disk."""

import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
import yaml

WORKFLOW = Path(__file__).parents[2] / ".github" / "workflows" / "pages.yml"
# Stand-ins that note how they were called. PAGES holds the address once Pages is on.
GH = """echo "$*" >> "$RUNNER_TEMP/gh-calls"
[ -n "$PAGES" ] || { echo '{"message": "Not Found"}'; exit 1; }
case "$*" in *html_url*) echo "$PAGES" ;; *build_type*) echo "legacy gh-pages" ;; esac
"""
TEACHKIT = """ls -A "$2" > "$RUNNER_TEMP/found"
mkdir -p "$2/build"; touch "$2/.nojekyll" "$2/build/page.html"; echo "$4 $6" > "$2/index.html"
echo "Writing the pages."; echo "hand out $4"
"""


def test_actionlint_finds_nothing():
    if not shutil.which("actionlint"):
        (pytest.fail if os.environ.get("CI") else pytest.skip)("actionlint is not installed")
    run = subprocess.run(["actionlint", WORKFLOW], capture_output=True, text=True)
    assert (run.returncode, run.stdout) == (0, "")


def git(folder, *arguments):
    identity = ["-c", "user.name=Test", "-c", "user.email=test@example.org"]
    run = subprocess.run(
        ["git", *identity, *arguments], cwd=folder, check=True, capture_output=True, text=True
    )
    return run.stdout.strip()


@pytest.fixture
def publish(tmp_path):
    if sys.platform != "linux" or not shutil.which("git"):
        pytest.skip("the workflow's scripts are for Linux")
    git(tmp_path, "init", "--bare", "origin")
    git(tmp_path, "clone", (tmp_path / "origin").as_uri(), "clone")
    (tmp_path / "clone" / ".gitignore").write_text("build/\n")
    git(tmp_path / "clone", "add", ".")
    git(tmp_path / "clone", "commit", "-m", "Start")
    (tmp_path / "bin").mkdir()
    for name, script in {"gh": GH, "teachkit": TEACHKIT, "python": ""}.items():
        (tmp_path / "bin" / name).write_text(f"#!/bin/sh\n{script}")
        (tmp_path / "bin" / name).chmod(0o755)

    def run(repository, pages=""):
        temporary = tmp_path / "runner"
        shutil.rmtree(temporary, ignore_errors=True)
        temporary.mkdir()
        environment = {
            "PATH": f"{tmp_path / 'bin'}:{os.environ['PATH']}",
            "PAGES": pages,
            "RUNNER_TEMP": str(temporary),
            "GITHUB_STEP_SUMMARY": str(temporary / "summary"),
            "GITHUB_REPOSITORY": repository,
            "GITHUB_REPOSITORY_OWNER": repository.partition("/")[0],
            "GITHUB_ACTOR": "ana",
            "GITHUB_SHA": "abc",
        }
        for step in yaml.safe_load(WORKFLOW.read_text())["jobs"]["publish"]["steps"]:
            command = ["bash", "-eo", "pipefail", "-c", step.get("run", "")]
            subprocess.run(command, cwd=tmp_path / "clone", env=environment, check=True)
        return {name: (temporary / name).read_text() for name in ("summary", "gh-calls", "found")}

    return run


@pytest.mark.parametrize(
    ("repository", "url"),
    [("Ana/Curso", "https://ana.github.io/Curso/"), ("Ana/Ana.github.io", "https://ana.github.io/")],
)
def test_a_forks_first_run_makes_the_branch_and_says_what_is_left(publish, tmp_path, repository, url):
    summary = publish(repository)["summary"]
    assert git(tmp_path / "origin", "show", "gh-pages:index.html") == f"{url} {repository}"
    listed = git(tmp_path / "origin", "ls-tree", "-r", "--name-only", "gh-pages").split()
    assert listed == [".nojekyll", "build/page.html", "index.html"]
    assert f"- hand out {url}\n" in summary and "Settings > Pages" in summary


def test_a_later_run_starts_from_the_branch_and_follows_a_custom_domain(publish, tmp_path):
    publish("ana/curso")
    run = publish("ana/curso", pages="https://curso.example.org/")
    assert "index.html" in run["found"]
    assert git(tmp_path / "origin", "show", "gh-pages:index.html") == "https://curso.example.org/ ana/curso"
    assert git(tmp_path / "origin", "rev-list", "--count", "gh-pages") == "1"
    assert "POST repos/ana/curso/pages/builds" in run["gh-calls"] and "Settings" not in run["summary"]
