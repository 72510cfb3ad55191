"""The accelerator sends what the parts themselves would, and steps aside where it cannot."""

import bqplot
import numpy as np
import pytest

import teachkit as tk
from teachkit.render.jupyter import accelerator as module
from teachkit.render.jupyter.accelerator import Accelerator
from teachkit.render.jupyter.parts import close_all
from teachkit.render.jupyter.table_view import TableView
from teachkit.scene.frame import Table
from tests.widgets import find, words


def test_the_accelerator_sends_what_the_part_itself_would_and_only_once():
    state = {"x": np.float32([1, np.nan]), "text": np.array(["a", "b"]), "align": "end"}
    accelerator, stock = Accelerator(), bqplot.Label(**state)
    served = bqplot.Label()
    with accelerator.collecting(True) as (updates, buffers):
        accelerator.put(served, **state)
        accelerator.put(served, **state)
    (update,), wanted = updates, stock.get_state(list(state))
    assert [bytes(buffer) for buffer in buffers] == [bytes(wanted["x"].pop("value"))]
    assert (update["state"], update["buffer_paths"]) == (wanted, [["x", "value"]])
    assert served.get_state("text") == {"text": ["a", "b"]}  # for a page that is loaded later
    close_all([stock, served])


def test_a_table_travels_as_its_changed_rows_unless_its_shape_changes():
    accelerator = Accelerator()
    view = TableView("table", None, accelerator)
    view.show(Table("table", "", header=["h"], rows=[[1], [2]], text_columns=0), False)
    with accelerator.collecting(True) as (updates, _buffers):
        view.show(Table("table", "", header=["h"], rows=[[7], [2]], text_columns=0), False)
        view.show(Table("table", "", rows=[["h"], [7], [2]], text_columns=0), False)
    assert updates[0]["rows"] == {2: "<tr><td>7</td></tr>"}
    assert updates[1]["state"] == {"value": find(view.box, "tk-table").value}
    assert "<thead></thead><tbody><tr><td>h</td></tr>" in updates[1]["state"]["value"]


def updates_in_a_frame(widget, *pages):
    """Count the updates that travel inside the next frame's own message."""
    for page, accelerated in enumerate(pages):
        widget._view.receive({"type": "mount", "view": page, "accelerated": accelerated})
    told = []
    widget._view.script.tell = lambda message, _buffers: told.append(message)
    widget.step = 3
    assert "Shuffle 3" in find(widget, "tk-panels").children[1].children[0].value and words(widget)
    return len(told[-1]["updates"])


@pytest.mark.parametrize(("pages", "used"), [([True], True), ([False], False), ([True, False], False)])
def test_it_is_used_only_if_every_page_can(pages, used):
    assert bool(updates_in_a_frame(tk.widgets.MoranPermutation(), *pages)) == used


def test_it_steps_aside_when_asked_to(monkeypatch):
    monkeypatch.setenv("TEACHKIT_ACCELERATOR", "0")
    assert updates_in_a_frame(tk.widgets.MoranPermutation(), True) == 0


@pytest.mark.parametrize("broken", [lambda part: part._renamed, lambda _part: {}])
def test_it_steps_aside_when_traitlets_has_changed(monkeypatch, broken):
    monkeypatch.setattr(module, "_values_of", broken)
    monkeypatch.setattr(module, "_kernel_can", module._kernel_can.__wrapped__)
    assert updates_in_a_frame(tk.widgets.MoranPermutation(), True) == 0
