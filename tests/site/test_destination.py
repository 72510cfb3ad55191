"""Writing the site never harms another file, and can be repeated or interrupted."""

import errno
import itertools
import json
import shutil
import tempfile

import pytest

from teachkit import TeachkitError
from teachkit.classroom.cli import main
from teachkit.classroom.site import build
from teachkit.classroom.site.destination import RECORD, check_destination, install

OLD = {"index.html": "old", "pt/gone.html": "old", "pt/parts/1/a.js": "old"}
NEW = {"index.html": "new", "pt/new.html": "new"}


def write(folder, files):
    for name, text in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_text(text)
    return folder


def read(folder):
    files = [path for path in folder.rglob("*") if path.is_file() and path.name != RECORD]
    return {path.relative_to(folder).as_posix(): path.read_text() for path in files}


@pytest.fixture
def folder(tmp_path):
    return tmp_path / "public" / "course"


@pytest.fixture
def publish(tmp_path, folder):
    numbers = itertools.count()

    def run(files):
        check_destination(folder)
        install(write(tmp_path / f"made{next(numbers)}", files), folder)

    return run


def test_a_second_site_leaves_nothing_of_the_first_and_all_of_the_users(publish, folder):
    write(folder, {"CNAME": "mine", ".git/HEAD": "mine"})
    publish(OLD)
    write(folder, {"pt/slides.pdf": "mine"})
    publish(NEW)
    assert read(folder) == NEW | dict.fromkeys(["CNAME", ".git/HEAD", "pt/slides.pdf"], "mine")
    assert not (folder / "pt" / "parts").exists()


@pytest.mark.parametrize("name", ["index.html", "pt/gone.html", "pt/new.html"])
def test_a_file_that_the_user_changed_or_added_is_never_replaced(publish, folder, name):
    publish(OLD)
    write(folder, {name: "mine"})
    with pytest.raises(TeachkitError, match=f"changed or added.*{name}"):
        publish(NEW)
    assert read(folder) == OLD | {name: "mine"}


def test_nothing_is_written_through_a_link_to_another_folder(publish, folder, tmp_path):
    publish({"index.html": "old"})
    (folder / "pt").symlink_to(write(tmp_path / "thesis", {"a.txt": "mine"}))
    with pytest.raises(TeachkitError, match=r"changed or added.*pt"):
        publish(NEW)
    assert read(tmp_path / "thesis") == {"a.txt": "mine"}


@pytest.mark.parametrize(
    "record",
    ["", "[]", json.dumps({"version": 2, "files": {}}), json.dumps({"version": 1, "files": {"../a": []}})],
)
def test_a_damaged_or_newer_record_is_refused(publish, folder, record):
    write(folder, {RECORD: record, "index.html": "mine"})
    with pytest.raises(TeachkitError, match="damaged, or was written by a newer"):
        publish(NEW)
    assert read(folder) == {"index.html": "mine"}


@pytest.mark.parametrize("earlier", [OLD, None])
@pytest.mark.parametrize("copies", [0, 1])
def test_copying_that_is_cut_short_leaves_whole_files_and_can_be_repeated(
    publish, folder, monkeypatch, earlier, copies
):
    if earlier:
        publish(earlier)
    copy, count = shutil.copyfile, itertools.count()

    def copy_until_full(source, target):
        if next(count) == copies:
            target.write_text("ha")
            raise OSError(errno.ENOSPC, "No space left on device")
        copy(source, target)

    monkeypatch.setattr(shutil, "copyfile", copy_until_full)
    with pytest.raises(TeachkitError, match="No space left"):
        publish(NEW)
    pages = {name: text for name, text in read(folder).items() if not name.startswith(".")}
    assert set(pages) >= set(earlier or ()) and set(pages.values()) <= {"old", "new"}
    publish(NEW)
    assert read(folder) == NEW


def refusal(capsys, folder, *options, url="https://example.org"):
    assert main(["site", str(folder), "--url", url, "--language", "en", *options]) == 1
    said = capsys.readouterr()
    assert said.out == ""
    return said.err


def test_the_command_refuses_before_it_starts_work(tmp_path, capsys):
    write(tmp_path, {"thesis.odt": "mine"})
    assert "already holds other files (thesis.odt)" in refusal(capsys, tmp_path)
    assert "is a file" in refusal(capsys, tmp_path / "thesis.odt")
    assert "é um arquivo" in refusal(capsys, tmp_path / "thesis.odt" / "site", "--language", "pt")
    assert "cannot be the site's address" in refusal(capsys, tmp_path / "site", url="example.org")
    assert [path.name for path in tmp_path.iterdir()] == ["thesis.odt"]


def test_a_folder_that_cannot_be_written_is_refused(tmp_path, capsys, monkeypatch):
    def denied(**_options):  # permissions would not stop root
        raise PermissionError(errno.EACCES, "Permission denied")

    monkeypatch.setattr(tempfile, "TemporaryFile", denied)
    assert "(Permission denied). Choose another folder" in refusal(capsys, tmp_path / "site")


def test_without_the_extra_the_command_says_how_to_install_it_by_path(tmp_path, capsys, monkeypatch):
    monkeypatch.setattr(build, "find_spec", lambda name: name != "furo")
    assert f'pip install "{build.contents.checkout()}[site]"' in refusal(capsys, tmp_path / "site")


def test_an_interrupted_build_leaves_the_earlier_site(publish, folder, capsys, monkeypatch):
    def interrupted(*_arguments):
        raise KeyboardInterrupt

    publish(OLD)
    monkeypatch.setattr(build, "run_jobs", interrupted)
    assert main(["site", str(folder), "--url", "https://example.org", "--language", "en"]) == 130
    assert read(folder) == OLD and "Stopped" in capsys.readouterr().err
