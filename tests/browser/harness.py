"""Real widgets in a real browser: one Jupyter server on loopback, Chromium or Firefox, and no other host."""

import ast
import itertools
import os
import re
import shutil
import socket
import subprocess
import sys
import tempfile
import time
import weakref
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

import nbformat
from jupyter_client import BlockingKernelClient
from playwright.sync_api import expect, sync_playwright

FLAGS = [
    "--disable-gpu",
    "--disable-quic",
    "--no-first-run",
    "--disable-background-networking",
    "--disable-sync",
]
# "last_modified" is Notebook 7.2 looking for a checkpoint before there is one.
# The last is anywidget's time limit, from which render/jupyter/script.py recovers.
HARMLESS = re.compile("RUNTIME-012|reading '(schema|last_modified)'|Failed to initialize model")
PATIENCE = 120
HOLDER = "import ipywidgets; holder = ipywidgets.VBox([ipywidgets.Label('…')]); holder"
_DRAWING = """(root) => [
  ...[...root.querySelectorAll(".widget-html-content, .tk-steps, text.label")].map((e) => e.textContent),
  ...[...root.querySelectorAll(".bqplot path.line, .tk-marks path, .tk-fills path")].map(
    (e) => `${e.getAttribute("d")?.replace(/\\.\\d+/g, "")} ${e.style.stroke} ${e.style.fill}`),
]"""
_running = []
expect.set_options(timeout=30_000)


def _find(variable, *names):
    return next(filter(None, map(shutil.which, [os.environ.get(variable, ""), *names])), None)


def find_chromium():
    """Return the browser named by TEACHKIT_CHROMIUM, or one on the PATH, or None."""
    return _find("TEACHKIT_CHROMIUM", "chromium", "chromium-browser", "google-chrome", "chrome")


def find_firefox():
    """Return the browser named by TEACHKIT_FIREFOX, or one on the PATH, or None."""
    return _find("TEACHKIT_FIREFOX", "firefox-esr", "firefox")


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


@contextmanager
def serving(arguments, port, folder, python=sys.executable):
    """Run ``python -m ARGUMENTS`` until the block ends, with its Jupyter state kept in a folder."""
    places = ("JUPYTER_RUNTIME_DIR", "JUPYTER_CONFIG_DIR", "JUPYTER_DATA_DIR", "IPYTHONDIR")
    environment = os.environ | {name: str(folder / ".state" / name) for name in places}
    environment["PYTHONPATH"] = str(Path(__file__).resolve().parents[2])
    with (folder / ".server.log").open("w") as log:
        server = subprocess.Popen(
            [python, "-m", *arguments], cwd=folder, env=environment, stdout=log, stderr=log
        )
    try:
        deadline = time.monotonic() + PATIENCE
        while True:
            with suppress(OSError), socket.create_connection(("127.0.0.1", port), 1):
                break
            assert server.poll() is None and time.monotonic() < deadline, (folder / ".server.log").read_text()
            time.sleep(0.2)
        yield f"http://127.0.0.1:{port}"
    finally:
        server.terminate()
        try:
            server.wait(20)
        except subprocess.TimeoutExpired:
            server.kill()


def server_address(folder, port):
    """Return the address that a server prints, with its token."""
    for _attempt in range(10 * PATIENCE):
        if found := re.search(rf"http://127\.0\.0\.1:{port}/\S*", (folder / ".server.log").read_text()):
            return found[0]
        time.sleep(0.1)
    raise AssertionError((folder / ".server.log").read_text())


@contextmanager
def _launched(kind, **options):
    """Playwright runs only once in a thread, so a nested call shares the outer one's."""
    with ExitStack() as stack:
        if not _running:
            _running.append(stack.enter_context(sync_playwright()))
            stack.callback(_running.clear)
        yield stack.enter_context(getattr(_running[0], kind).launch(**options))


def chromium():
    """Start Chromium, for a ``with`` block."""
    return _launched("chromium", executable_path=find_chromium(), args=[*FLAGS, "--disable-component-update"])


def firefox(downloads=None):
    """Start a stock Firefox, over WebDriver BiDi.

    Playwright hears of no websocket frames or downloads from it: look for those in the folder ``downloads``.
    """
    return _launched(
        "firefox",
        channel="moz-firefox",
        executable_path=find_firefox(),
        firefox_user_prefs={"network.dns.disabled": True},
        downloads_path=downloads,
    )


def new_page(browser, faults, width=1366, height=768, touch=False):
    """Open a tab that reaches loopback alone, and lists in ``faults`` what goes wrong in page or kernel."""
    page = browser.new_page(viewport={"width": width, "height": height}, has_touch=touch)
    page.set_default_timeout(PATIENCE * 1000)
    page.route(re.compile(r"^https?://(?!127\.0\.0\.1[:/])"), lambda route: route.abort())
    page.on(
        "pageerror", lambda error: HARMLESS.search(str(error)) or faults.append(f"{error}\n{error.stack}")
    )

    def read(frame):
        if '"ename"' in (text := frame if isinstance(frame, str) else frame.decode("utf-8", "replace")):
            faults.append(text[-2000:])

    page.on("websocket", lambda connection: connection.on("framereceived", read))
    return page


@contextmanager
def visiting(address, browser=chromium, **size):
    """Yield a tab at a loopback or file address, and fail if anything went wrong in it.

    For example, ``with visiting(address, firefox, width=390) as page``.
    """
    faults = []
    with browser() as running:
        page = new_page(running, faults, **size)
        page.goto(address)
        yield page
    assert faults == [], faults


def run_all_cells(page):
    """JupyterLab shows "idle" before it has a kernel, and then only clears the cells: so wait, and check."""
    idle = ".jp-Notebook-ExecutionIndicator[data-status=idle]:visible"
    page.wait_for_selector(idle)
    page.wait_for_timeout(1500)
    for _attempt in range(20):
        page.wait_for_selector(idle)
        page.locator(".lm-MenuBar-itemLabel", has_text=re.compile("^(Run|Executar)")).click()
        page.locator('.lm-Menu [data-command="runmenu:run-all"]').click()
        page.wait_for_timeout(1000)
        if page.locator(".jp-CodeCell .jp-InputPrompt:visible", has_text=re.compile(r"[\d*]")).count():
            return
    raise AssertionError("the cells never ran")


def select(menu, label):
    """Pick by label. Some versions of ipywidgets write its spaces as no-break ones."""
    option = menu.locator(
        "option", has_text=re.compile("^" + r"\s".join(map(re.escape, label.split())) + "$")
    )
    index = option.first.evaluate("(option) => option.index")
    menu.select_option(index=[index])  # older Playwrights take a bare 0 for no index


def _naming_last(code):
    """Make the code's last expression the value of ``w``."""
    *setup, last = map(ast.unparse, ast.parse(code).body)
    return "\n".join([*setup, f"w = {last}"])


@contextmanager
def browsing(*options, module="voila", browser=chromium):
    """Yield a function that shows the last expression of some code in Voilà, and returns a ``Shown``."""
    with tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as name, browser() as running:
        folder, port, numbers = Path(name), free_port(), itertools.count()
        arguments = [module, "--no-browser", "--Voila.ip=127.0.0.1", f"--port={port}", *options]
        with serving(arguments, port, folder) as address:

            def show(code, *, dark=False, width=1366, height=768, touch=False):
                stem = f"page{next(numbers)}"
                note = f"open('{stem}.kernel', 'w').write(__import__('ipykernel').get_connection_file())"
                cell = nbformat.v4.new_code_cell(
                    "\n".join([note, "import teachkit as tk", _naming_last(code), "w"])
                )
                kernel = {"name": "python3", "display_name": "Python", "language": "python"}
                nbformat.write(
                    nbformat.v4.new_notebook(cells=[cell], metadata={"kernelspec": kernel}),
                    folder / f"{stem}.ipynb",
                )
                faults = []
                page = new_page(running, faults, width, height, touch)
                page.goto(f"{address}/voila/render/{stem}.ipynb" + "?theme=dark" * dark)
                page.wait_for_selector(".jupyter-widgets, [data-mime-type*=stderr], .jp-RenderedText")
                return Shown(page, faults, (folder / f"{stem}.kernel").read_text())

            yield show


class Shown:
    """A widget in a page. In the kernel it is ``w``."""

    def __init__(self, page, faults, connection_file):
        self.page, self.faults = page, faults
        self._kernel = BlockingKernelClient(connection_file=connection_file)
        self._kernel.load_connection_file()
        self._kernel.start_channels(iopub=False, stdin=False, hb=False, control=False)
        # A client that is collected with its socket open blocks the whole process for ever.
        self._disconnect = weakref.finalize(self, self._kernel.stop_channels)
        self.settle()

    def ask(self, expression, code=""):
        """Return the value of an expression in the kernel: a literal, or else its text."""
        reply = self._kernel.execute(
            code, user_expressions={"it": f"repr(({expression}))"}, reply=True, timeout=PATIENCE
        )
        answer = reply["content"].get("user_expressions", {}).get("it", reply["content"])
        assert answer["status"] == "ok", "\n".join(answer["traceback"])
        text = ast.literal_eval(answer["data"]["text/plain"])
        with suppress(ValueError, SyntaxError):
            return ast.literal_eval(text)
        return text

    def run(self, code):
        self.ask("None", code)
        return self.settle()

    def open(self, code):
        """Show the last expression of some code in place of ``w``, on a page that started as ``HOLDER``."""
        swap = "old, holder.children = holder.children, [w]\nfor one in old: one.close()"
        return self.run(f"{_naming_last(code)}\n{swap}")

    def settle(self):
        """Wait until kernel and page have nothing more to tell each other. Do not call it during play."""
        state = "[(v.serial, v.busy) for v in [getattr(getattr(w, '_shown', w), '_view', 0)] if v]"
        calm, last, deadline = 0, None, time.monotonic() + PATIENCE
        while calm < 3:
            assert time.monotonic() < deadline, f"the widget never came to rest: {last} {self.faults}"
            self.page.wait_for_timeout(90)
            now = self.ask(state)
            shown = self.page.evaluate("document.querySelector('.tk-widget')?.dataset.frame")
            waiting = self.page.locator(
                ".tk-surface:not(:has(.tk-marks, .plotarea_background, table))"
            ).count()
            calm = calm + 1 if now == last and not waiting and now in ([], [(int(shown or 0), False)]) else 0
            last = now
        return self

    def control(self, selector):
        """Return a control, after pressing More if it lies under that."""
        control = self.page.locator(selector).first
        if control.count() and not control.is_visible() and not self.page.locator(".tk-open").count():
            self.page.click(".tk-do-more")
        return control

    def press(self, name, times=1):
        """Press "next", "back", "end", "reset", "plus-10", "reseed" or the button of an ``Action``."""
        for _ in range(times):
            self.control(f".tk-do-{name}").click()
        return self.settle()

    def choose(self, option, label):
        """Pick from the menu, or the row of buttons, of an option."""
        control = self.control(f".tk-option-{option}")
        if control.locator("select").count():
            select(control.locator("select"), label)
        else:
            control.get_by_role("button", name=label).click()
        return self.settle()

    def pixel(self, panel, x, y):
        """Return where, in the page, a place in a map's or a plot's own units is."""
        view, surface = (
            f"getattr(w, '_shown', w)._view.rows.panels.views[{panel!r}]",
            self.page.locator(f".tk-key-{panel}"),
        )
        (x0, y0), (x1, y1) = self.ask(f"{view}.locate(0, 0), {view}.locate(1, 1)")
        box = surface.locator(".tk-anchor, .plotarea_background").evaluate(
            "(e) => e.getBoundingClientRect().toJSON()"
        )
        return box["x"] + (box["width"] or 1) * (x - x0) / (x1 - x0), box["y"] + (box["height"] or 1) * (
            y - y0
        ) / (y1 - y0)

    def click(self, panel, x, y):
        self.page.mouse.click(*self.pixel(panel, x, y))
        return self.settle()

    def hover(self, panel, x, y):
        """Return the text that appears beside the mouse."""
        self.page.mouse.move(*self.pixel(panel, x, y))
        expect(self.page.locator(".tk-tip")).to_be_visible()
        return self.settle().page.inner_text(".tk-tip")

    def drag(self, panel, *places):
        """Press at the first place, move through the others, and let go."""
        first, *others = (self.pixel(panel, *place) for place in places)
        self.page.mouse.move(*first)
        self.page.mouse.down()
        for place in others:
            self.page.mouse.move(*place, steps=4)
        self.page.mouse.up()
        return self.settle()

    @property
    def text(self):
        """The formula, the sentence and any notes."""
        return " ".join(" ".join(self.page.locator(".tk-notes, .tk-caption").all_inner_texts()).split())

    def clipped(self):
        """Return the text of whatever is cut off."""
        parts = ".tk-widget, .tk-widget > :not(.tk-page-script), .tk-table"
        parts += ", .tk-footer > *, :is(.tk-title, .tk-panel-title, .tk-legend) > div"
        return self.page.locator(parts).evaluate_all(
            "(all) => all.filter((e) => e.scrollWidth > e.clientWidth + 2).map((e) => e.innerText.slice(0, "
            "80))"
        )

    def drawing(self):
        """Return the words and the shapes on screen, to compare one way of drawing with another."""
        self.page.wait_for_timeout(200)  # bqplot draws in the frame after its model changes
        return self.page.locator(".tk-widget").evaluate(_DRAWING)

    def shot(self, path):
        self.page.locator(".jupyter-widgets").first.screenshot(path=path)
        return self

    def take_faults(self):
        """Return what has gone wrong in page, kernel or widget, and start a new list."""
        faults, self.faults[:] = self.faults + self.page.locator(".tk-fault").all_inner_texts(), []
        return faults

    def close(self):
        """Close the tab, and fail if anything went wrong in it."""
        faults = self.take_faults()
        self._disconnect()
        self.page.goto("about:blank")  # on which Voilà ends the kernel
        self.page.close()
        assert faults == []
