"""The site's address is checked, and the links to Colab and Binder follow from the repository's."""

import shutil
import subprocess

import pytest

from teachkit import TeachkitError
from teachkit.classroom.site import addresses, contents, ways_in
from teachkit.classroom.site.addresses import Addresses, read_addresses

LESSON = next(lesson for lesson in contents.lessons() if lesson.path.startswith("pt/02"))


@pytest.fixture(autouse=True)
def no_checkout(monkeypatch):
    monkeypatch.setattr(addresses, "checkout", lambda: None)


@pytest.mark.parametrize(
    ("typed", "url"),
    [
        ("https://example.org", "https://example.org/"),
        (" HTTPS://Example.org/~ana/Curso/index.html ", "https://example.org/~ana/Curso/"),
        ("http://127.0.0.1:8000/a//", "http://127.0.0.1:8000/a/"),
        ("https://example.org/estatística%201", "https://example.org/estat%C3%ADstica%201/"),
        ("https://example.org/a'\"<$(b)", "https://example.org/a%27%22%3C%24%28b%29/"),
    ],
)
def test_an_address_is_tidied(typed, url):
    assert read_addresses(typed) == Addresses(url, None)


@pytest.mark.parametrize(
    "typed",
    [
        *("", "example.org/course", "ftp://example.org", "file:///tmp/site", "https://", "https://a b.org"),
        *("https://example.org/?id=3", "https://example.org/#top", "https://ana:secret@example.org"),
        *("https://example.org:port", "https://example.org:99999", "https://[", "https://a..org"),
        "https://example.org/a\nb",
    ],
)
def test_a_bad_address_is_refused(typed):
    with pytest.raises(TeachkitError, match="cannot be the site's address"):
        read_addresses(typed)


@pytest.mark.parametrize(
    ("url", "typed", "repository"),
    [
        ("https://ana.github.io/curso", None, "ana/curso"),
        ("https://ana.github.io", None, "ana/ana.github.io"),
        ("https://ana.github.io.example.org/curso", None, None),
        ("https://ana.github.io/curso", "none", None),
        ("https://ana.github.io/curso", "bia/a.b", "bia/a.b"),
        ("https://example.org", "https://github.com/bia/aulas.git", "bia/aulas"),
        ("https://example.org", "github.com/bia/aulas/", "bia/aulas"),
        ("https://example.org", "git@github.com:bia/aulas.git", "bia/aulas"),
    ],
)
def test_the_repository_is_the_one_given_or_implied(url, typed, repository):
    assert read_addresses(url, typed).repository == repository


@pytest.mark.parametrize("typed", ["", "aulas", "a/b/c", "a/..", "https://gitlab.com/bia/aulas"])
def test_a_repository_elsewhere_is_refused(typed):
    with pytest.raises(TeachkitError, match="OWNER/NAME"):
        read_addresses("https://example.org", typed)


@pytest.mark.skipif(not shutil.which("git"), reason="git is not installed")
@pytest.mark.parametrize(
    ("remote", "repository"),
    [("https://ana:secret@github.com/ana/curso.git", "ana/curso"), ("clones/curso", None)],
)
def test_the_git_remote_is_the_last_resort(tmp_path, monkeypatch, remote, repository):
    subprocess.run(["git", "init", "-q", tmp_path], check=True)
    subprocess.run(["git", "-C", tmp_path, "remote", "add", "origin", remote], check=True)
    monkeypatch.setattr(addresses, "checkout", lambda: tmp_path)
    assert read_addresses("https://example.org").repository == repository
    assert read_addresses("https://bia.github.io/aulas").repository == "bia/aulas"


def test_a_lesson_links_to_colab_and_binder():
    where = read_addresses("https://ana.github.io/curso")
    colab = f"https://colab.research.google.com/github/ana/curso/blob/gh-pages/colab/pt/{LESSON.name}.ipynb"
    binder = f"https://mybinder.org/v2/gh/ana/curso/HEAD?labpath=lessons/pt/{LESSON.name}.ipynb"
    note = ways_in.lesson_note(LESSON, where)
    assert f'href="{colab}"' in note and f'href="{binder}"' in note
    assert ways_in.kernel_link(LESSON, where) == colab


def test_with_no_repository_the_notebook_is_a_download():
    where = read_addresses("https://example.org")
    note = ways_in.lesson_note(LESSON, where)
    assert f'<a download class="site-button" href="../colab/pt/{LESSON.name}.ipynb"' in note
    assert "Upload notebook" in note and "Binder" not in note
    assert f'id="{ways_in.kernel_link(LESSON, where).removeprefix("#")}"' in note
