"""Sends a frame's changes in one message, which ``accelerator.js`` hands out to the parts.

Left alone, each part sends its own. Every message costs time in kernel, server and page, and the page paints
between them. These two files alone use private members of other libraries. Each checks at start that it can
work; otherwise, or with ``TEACHKIT_ACCELERATOR=0``, the parts' traits are set in the ordinary way.
"""

import os
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from threading import get_ident
from typing import Any
from weakref import WeakSet

import numpy as np
import traitlets

from teachkit.render.jupyter.parts import assign, equal


def _values_of(part: Any) -> dict[str, Any]:
    """Writing here skips traitlets' checks and notices, which take longer than the statistics do."""
    return part._trait_values


@cache
def _kernel_can() -> bool:
    class Probe(traitlets.HasTraits):
        value = traitlets.Int()

    try:
        _values_of(probe := Probe())["value"] = 7
    except Exception:
        return False
    return bool(probe.value == 7)


class Accelerator:
    def __init__(self) -> None:
        self.usable = os.environ.get("TEACHKIT_ACCELERATOR") != "0" and _kernel_can()
        self._parts: WeakSet[Any] = WeakSet()
        self._collector: int | None = None
        self._updates: list[dict[str, Any]] = []
        self._buffers: list[Any] = []

    def put(self, part: Any, **state: Any) -> None:
        """Set traits whose observers need not hear of it. Values are plain JSON, or bqplot's arrays."""
        if self._collector != get_ident():
            assign(part, **state)
            return
        held = _values_of(part)
        if changes := {name: new for name, new in state.items() if not equal(held.get(name), new)}:
            self._keep(part, changes)
            paths = []
            for name in [name for name, value in changes.items() if isinstance(value, np.ndarray)]:
                changes[name] = written = part.trait_metadata(name, "to_json")(changes[name], part)
                if isinstance(written, dict):
                    paths.append([name, "value"])
                    self._buffers.append(written.pop("value"))
            self._updates.append({"model": part.model_id, "state": changes, "buffer_paths": paths})

    def put_table(self, part: Any, html: str, rows: dict[int, str] | None) -> None:
        """Set the HTML of a table. If only some ``rows`` have changed, counted from 1, they alone travel."""
        if self._collector != get_ident() or rows is None:
            self.put(part, value=html)
        elif rows:
            self._keep(part, {"value": html})
            self._updates.append({"model": part.model_id, "rows": rows})

    @contextmanager
    def collecting(self, page_can: bool) -> Iterator[tuple[list[dict[str, Any]], list[Any]]]:
        """Keep back what this thread puts, and yield the lists of those updates and of their buffers."""
        self._collector = get_ident() if page_can and self.usable else None
        try:
            yield self._updates, self._buffers
            self._updates, self._buffers = [], []  # after a failure, they go with the next frame
        finally:
            self._collector = None

    def send_again(self) -> None:
        """Bring up to date, in the ordinary way, a page that may have missed some frames."""
        parts, self._parts, self._updates, self._buffers = list(self._parts), WeakSet(), [], []
        for part in parts:
            if part.comm:
                part.send_state()

    def _keep(self, part: Any, state: dict[str, Any]) -> None:
        _values_of(part).update(state)
        self._parts.add(part)
