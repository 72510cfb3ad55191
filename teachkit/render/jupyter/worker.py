"""Runs what the user asks for in order, away from the kernel's thread, so that long work can be stopped."""

import contextvars
import threading
import time
from collections.abc import Callable, Hashable
from concurrent.futures import ThreadPoolExecutor

from teachkit.engine.progress import Stopped, listening
from teachkit.render.jupyter.outbox import for_a_thread

_LONG_WORK = 0.3  # seconds before work counts as long
_threads = ThreadPoolExecutor(16, "teachkit")  # an idle one is reused: a new thread would slow every frame


class Worker:
    def __init__(self, show_progress: Callable[[float | None], None]) -> None:
        self._show_progress = show_progress
        self._waiting: dict[Hashable, Callable[[], None]] = {}
        self._guard = threading.Lock()
        self._released = threading.Event()
        self.working = self.stopping = self._shown = False
        self._next_report = 0.0

    def submit(self, action: Callable[[], None], key: Hashable = None) -> None:
        """Run an action, and wait unless it turns out long. It replaces a waiting one with the same key."""
        with self._guard:
            self._waiting.pop(key, None)
            self._waiting[object() if key is None else key] = action
            if self.working:
                return
            self.working, released = True, threading.Event()
            self._released = released
        job = _threads.submit(contextvars.copy_context().run, for_a_thread(self._work))
        job.add_done_callback(lambda _job: released.set())
        released.wait()

    def stop(self) -> None:
        """Stop the calculation at its next report of progress."""
        self.stopping = True

    def _work(self) -> None:
        while action := self._take():
            self.stopping, self._next_report = False, time.monotonic() + _LONG_WORK
            with listening(self._report):
                action()
            if self._shown:
                self._shown = False
                self._show_progress(None)

    def _take(self) -> Callable[[], None] | None:
        with self._guard:
            self.working = bool(self._waiting)
            return self._waiting.pop(next(iter(self._waiting))) if self._waiting else None

    def _report(self, share: float) -> None:
        if self.stopping:
            raise Stopped
        if time.monotonic() >= self._next_report:
            self._shown, self._next_report = True, time.monotonic() + 0.1
            self._show_progress(share)
            self._released.set()
