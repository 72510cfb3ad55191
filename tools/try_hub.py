"""Try deploy/ on a real JupyterHub, on loopback, with several students at once, and measure their memory.

    python -m tools.try_hub HUB_ENVIRONMENT --students 4 --lessons 02 11

The environment is one installed as docs/hosting.md says; configurable-http-proxy and Chromium must be on
the PATH. The trial makes no system account: it swaps in a shared password and a spawner without isolation.
"""

import argparse
import json
import secrets
import shutil
import subprocess
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from importlib import import_module
from pathlib import Path
from statistics import median
from typing import Any
from urllib.parse import urlencode

import psutil

harness = import_module("tests.browser.harness")
DEPLOY = Path(__file__).parents[1] / "deploy"
PATIENCE = 240_000


def prepare(folder: Path, programs: Path, students: list[str], password: str) -> str:
    """Write the course's repository and the hub's settings. Returns the hub's address."""
    subprocess.run(
        [programs / "teachkit", "copy", folder / "course"], check=True, timeout=120, capture_output=True
    )
    git = ["git", "-C", str(folder / "course"), "-c", "user.name=trial", "-c", "user.email=trial@example.org"]
    for words in ("init -q -b main", "add .", "commit -q -m Lessons"):
        subprocess.run(git + words.split(), check=True, timeout=120)
    (folder / "students.txt").write_text("\n".join(students))
    (folder / "instructors.txt").write_text("")
    address, hub, proxy = (f"http://127.0.0.1:{harness.free_port()}" for _each in range(3))
    settings = {
        "JupyterHub.bind_url": address,
        "JupyterHub.hub_bind_url": hub,
        "ConfigurableHTTPProxy.api_url": proxy,
        "JupyterHub.authenticator_class": "shared-password",
        "SharedPasswordAuthenticator.user_password": password,
        "SharedPasswordAuthenticator.admin_password": password[::-1],
        "JupyterHub.spawner_class": "simple",
        "SimpleLocalProcessSpawner.home_dir_template": str(folder / "home" / "{username}"),
        "Spawner.args": ["--allow-root"],
    }
    with Path(shutil.copy(DEPLOY / "jupyterhub_config.py", folder)).open("a") as file:
        file.writelines(f"c.{name} = {value!r}\n" for name, value in settings.items())
    return address


@contextmanager
def running(folder: Path, programs: Path, *options: str) -> Iterator[psutil.Process]:
    log = folder / "hub.log"
    with log.open("w") as file:
        hub = subprocess.Popen([programs / "jupyterhub", *options], cwd=folder, stdout=file, stderr=file)
    try:
        deadline = time.monotonic() + 120
        while "JupyterHub is now running" not in log.read_text():
            assert hub.poll() is None and time.monotonic() < deadline, "the hub did not start"
            time.sleep(0.5)
        yield psutil.Process(hub.pid)
    except BaseException:
        print(log.read_text()[-3000:])
        raise
    finally:
        hub.terminate()
        hub.wait(60)


def sign_in(browser: Any, link: str, student: str, password: str, faults: list[str]) -> Any:
    page = harness.new_page(browser, faults)
    page.set_default_timeout(PATIENCE)
    page.goto(link)
    page.fill("#username_input", student)
    page.fill("#password_input", password)
    page.click("#login_submit")
    return page


def ask_for_a_hint(page: Any, student: str) -> None:
    card = page.locator(".jp-NotebookPanel:visible .tk-card")
    card.locator(".tk-name").fill(student)
    card.locator(".tk-name").press("Enter")
    page.wait_for_selector(".jp-NotebookPanel:visible .tk-card:not(.tk-unnamed)")
    card.locator("[data-word=hint]").dispatch_event(
        "click"
    )  # a real click may miss while the widgets above settle
    card.locator(".tk-said-hint").wait_for()


def come_back(page: Any, link: str) -> None:
    """Open a saved lesson on a new server, see its pictures, and make it work with one click."""
    page.goto(link)
    page.wait_for_selector(".jp-NotebookPanel:visible .jp-RenderedImage img", state="attached")
    page.wait_for_selector(".jp-Notebook-ExecutionIndicator[data-status=idle]:visible")
    assert not page.get_by_text("model not found").count()
    page.get_by_role("button", name="Executar a aula").click()
    page.wait_for_selector(".jp-NotebookPanel:visible .tk-card", state="attached")


def report(stage: str, hub: psutil.Process) -> None:
    """Print megabytes of proportional set size, which shares out the libraries, and of resident size."""

    def size(processes: list[psutil.Process], kind: str) -> float:
        return sum(getattr(one.memory_full_info(), kind) for one in processes) / 1e6

    servers = [one for one in hub.children() if "jupyterhub-singleuser" in " ".join(one.cmdline())]
    students = [[server, *server.children(recursive=True)] for server in servers]
    shared = [hub, *(one for one in hub.children() if one not in servers)]
    figures = [f"{kind} {median(size(one, kind) for one in students):.0f}" for kind in ("pss", "rss")]
    print(f"{stage}: {len(students)} students, median MB {', '.join(figures)}; hub {size(shared, 'pss'):.0f}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("environment", type=Path)
    parser.add_argument("--students", type=int, default=4)
    parser.add_argument("--lessons", nargs="+", default=["02"])
    parser.add_argument("--picture", type=Path, help="save the last student's screen")
    arguments = parser.parse_args()
    programs, password = arguments.environment.absolute() / "bin", secrets.token_hex(16)
    students, faults = [f"student{k}" for k in range(arguments.students)], list[str]()

    with tempfile.TemporaryDirectory() as name, harness.chromium() as browser:
        folder = Path(name)
        address = prepare(folder, programs, students, password)

        def link(lesson: str) -> str:
            notebook = next((folder / "course" / "pt").glob(f"{lesson}-*")).name
            query = {"repo": folder / "course", "branch": "main", "urlpath": f"lab/tree/course/pt/{notebook}"}
            return f"{address}/hub/user-redirect/git-pull?{urlencode(query)}"

        with running(folder, programs) as hub:
            stranger = sign_in(browser, link(arguments.lessons[0]), "unlisted", password, [])
            stranger.wait_for_selector(".login_error")
            pages = [sign_in(browser, link(arguments.lessons[0]), one, password, faults) for one in students]
            for place, lesson in enumerate(arguments.lessons):
                for page in pages if place else ():
                    page.goto(link(lesson))
                for page in pages:
                    page.click(".jp-NotebookPanel:visible .jp-InputPrompt:visible")
                    harness.run_all_cells(page)
                for page, student in zip(pages, students, strict=True):
                    ask_for_a_hint(page, student)
                report(f"after lesson {lesson}", hub)
            if arguments.picture:
                pages[-1].screenshot(path=arguments.picture)
            for student in students:
                (kept,) = (folder / "home" / student / ".teachkit" / "answers").glob("*.json")
                answers = json.loads(kept.read_bytes())
                assert (answers["student"], len(answers["exercises"])) == (student, len(arguments.lessons))
            assert "idle durations > 3600" in (folder / "hub.log").read_text(), "server settings not read"
            with pages[0].expect_response(
                lambda reply: reply.request.method == "PUT" and ".ipynb" in reply.url
            ):
                pages[0].keyboard.press("Control+s")
            for page in pages:
                page.goto("about:blank")
        with running(folder, programs):
            come_back(pages[0], link(arguments.lessons[-1]))
        print("Each student's answers are in their own home. Faults in pages or kernels:", faults)


if __name__ == "__main__":
    main()
