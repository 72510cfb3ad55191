"""On Colab, keeps what our threads tell the page until the kernel's own thread can send it.

Colab loses a message that is sent from another thread, or between two requests. So while a thread is at work
the page polls (``Script.send_held``), and each poll takes what has gathered. Elsewhere nothing is held.
"""

import threading
from collections import deque
from collections.abc import Callable
from copy import deepcopy
from typing import Any

from IPython import get_ipython

from teachkit.render.jupyter.colab import in_colab


class Outbox:
    """Stands in front of the kernel's ``Session.send``, which every widget's messages pass through."""

    def __init__(self, kernel: Any) -> None:
        self._kernel, self._deliver = kernel, kernel.session.send
        self._held: deque[tuple[tuple[Any, ...], dict[str, Any]]] = deque()
        self._jobs: set[object] = set()
        self._thread = threading.local()
        kernel.session.send = self._send_or_hold

    def holding(self, work: Callable[[], None]) -> Callable[[], None]:
        self._jobs.add(job := object())

        def held_work() -> None:
            self._thread.is_ours = True
            try:
                work()
            finally:
                self._jobs.discard(job)

        return held_work

    def send_held(self) -> bool:
        if threading.current_thread() is not threading.main_thread():
            return False
        more = bool(self._jobs)  # read first: a job that has ended has said all it had to say
        while self._held:
            arguments, options = self._held.popleft()
            self._deliver(*arguments, **options | {"parent": self._kernel.get_parent("shell")})
        return more

    def _send_or_hold(self, stream: Any, msg_or_type: Any, *rest: Any, **options: Any) -> Any:
        if isinstance(msg_or_type, str) and msg_or_type.startswith("comm_"):
            if getattr(self._thread, "is_ours", False):
                options["buffers"] = [bytes(buffer) for buffer in options.get("buffers") or ()]
                self._held.append(((stream, msg_or_type, *deepcopy(rest)), options))
                return None
            self.send_held()  # the older ones go first
        return self._deliver(stream, msg_or_type, *rest, **options)


_outbox: Outbox | None = None


def for_a_thread(work: Callable[[], None]) -> Callable[[], None]:
    """Return the work in a form that a thread of ours may run. It counts as under way from now."""
    global _outbox
    if _outbox is None and in_colab() and (kernel := getattr(get_ipython(), "kernel", None)):
        _outbox = Outbox(kernel)
    return _outbox.holding(work) if _outbox else work


def send_held() -> bool:
    """In the kernel's own thread, send what is held, and tell whether more may come."""
    return _outbox.send_held() if _outbox else False
