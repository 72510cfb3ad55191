"""Carries a frame's changes to the page in one message, which ``courier.js`` hands out to the parts.

Left alone, each part sends its own. Every message costs time in kernel, server and page, and the page paints
between them, so a frame would appear in pieces.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from threading import get_ident
from typing import Any
from weakref import WeakSet

import numpy as np


def _equal(old: Any, new: Any) -> bool:
    if isinstance(new, np.ndarray):
        return old is not None and old.shape == new.shape and old.tobytes() == new.tobytes()
    return bool(old == new)


def _between_rows(pieces: list[str]) -> list[str]:
    return [piece.rpartition("</tr>")[2] for piece in pieces]


class Courier:
    def __init__(self) -> None:
        self._parts: WeakSet[Any] = WeakSet()
        self._collector: int | None = None
        self._updates: list[dict[str, Any]] = []
        self._buffers: list[Any] = []

    def serve(self, part: Any) -> Any:
        """Take over the updates of an ipywidget that changes often, and return it."""
        part._send = partial(self._take, part, part._send)
        self._parts.add(part)
        return part

    def put(self, part: Any, **state: Any) -> None:
        """Set traits that nothing observes, on a part that is served.

        Values are plain JSON, or bqplot's arrays of text or of float32. They skip traitlets, whose checks and
        notices take longer than the statistics do.
        """
        held, changed, paths, buffers = part._trait_values, {}, [], []
        for name, value in state.items():
            if name in held and _equal(held[name], value):
                continue
            held[name] = value
            if not isinstance(value, np.ndarray):
                changed[name] = value
            elif value.dtype.kind == "U":
                changed[name] = value.tolist()
            else:
                changed[name] = {"dtype": "float32", "shape": value.shape, "type": None}
                paths.append([name, "value"])
                buffers.append(value.data)
        if changed:
            part._send({"method": "update", "state": changed, "buffer_paths": paths}, buffers)

    def put_table(self, part: Any, html: str) -> None:
        """Set the HTML of a table. When its rows stand as before, only those that differ travel."""
        olds, news = part.value.split("<tr"), html.split("<tr")
        if self._collector != get_ident() or _between_rows(olds) != _between_rows(news):
            self.put(part, value=html)
        elif rows := {at: new for at, (old, new) in enumerate(zip(olds, news, strict=True)) if old != new}:
            part._trait_values["value"] = html
            self._updates.append({"model": part.model_id, "rows": rows})

    @contextmanager
    def collecting(self, watched: bool) -> Iterator[tuple[list[dict[str, Any]], list[Any]]]:
        """Keep back the updates made by this thread, and yield the lists of them and of their buffers.

        While no page watches, there is no script to hand them out, so each part sends its own.
        """
        self._collector = get_ident() if watched else None
        try:
            yield self._updates, self._buffers
            self._updates, self._buffers = [], []  # after a failure, they go with the next frame
        finally:
            self._collector = None

    def send_all(self) -> None:
        """Bring up to date a page that may have missed some frames."""
        self._updates, self._buffers = [], []
        for part in list(self._parts):
            if part.comm:
                part.send_state()

    def _take(self, part: Any, send: Any, message: dict[str, Any], buffers: Any = None) -> None:
        if self._collector != get_ident() or message["method"] != "update" or not part.comm:
            send(message, buffers=buffers)
        else:
            self._updates.append({"model": part.model_id, "data": message})
            self._buffers += buffers or []
