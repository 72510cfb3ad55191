"""The kernel's side of a page that asks for frames ahead, and of one that has to poll."""

import threading
from types import SimpleNamespace

import pytest

import teachkit as tk
from teachkit.render.jupyter import outbox
from tests.widgets import finish


@pytest.fixture
def page():
    widget, told = tk.widgets.MoranPermutation(step=990, speed=0.5, playing=True), []
    widget._view.script.tell = lambda message, _buffers=None: told.append(message)

    def say(**message):
        widget._view.receive({"view": "a", **message})
        finish(widget)
        return told[-1]

    return SimpleNamespace(widget=widget, say=say, first=say(type="mount"))


def test_a_frame_lists_the_pauses_that_are_left_and_a_second_page_does_not_double_the_pace(page):
    assert page.first["pauses"] == [0.12, 0.12]  # for steps 990 and 996, after which comes the last
    for _page in range(2):
        frame = page.say(type="tick", serial=page.first["serial"])
    assert (frame["step"], frame["pauses"]) == (996, [0.12])


@pytest.mark.parametrize("ahead", [1, 3])
def test_pause_calls_the_kernel_back_even_from_the_end(page, ahead):
    for count in range(ahead):
        page.say(type="tick", serial=page.first["serial"] + count)
    assert page.widget.playing == (ahead == 1)
    answer = page.say(type="pause", step=990)
    assert (answer["paused"], answer["pauses"], page.widget.step) == ("a", [], 990)


def test_a_late_pause_does_not_undo_a_jump(page):
    page.widget.update(step=5, playing=False)
    assert page.say(type="pause", step=990)["paused"] == "a" and page.widget.step == 5


def test_what_a_thread_says_waits_for_the_kernels_thread_and_keeps_its_order():
    sent, content = [], {"value": 1}

    def send(_stream, kind, content, parent, buffers=None):
        sent.append((kind, content, parent))

    kernel = SimpleNamespace(session=SimpleNamespace(send=send), get_parent=lambda _channel: "now")
    box = outbox.Outbox(kernel)

    def work():
        for kind in ("comm_open", "stream"):
            kernel.session.send(None, kind, content, parent="then")
        box.send_held()

    thread = threading.Thread(target=box.holding(work))
    assert box.send_held(), "work counts before its thread has started"
    thread.start()
    thread.join()
    assert [kind for kind, *_rest in sent] == ["stream"]
    content["value"] = 2
    kernel.session.send(None, "comm_msg", {}, parent="now")
    assert sent[1:] == [("comm_open", {"value": 1}, "now"), ("comm_msg", {}, "now")]
    assert not box.send_held()


def test_outside_colab_nothing_is_held():
    assert outbox.for_a_thread(print) is print and not outbox.send_held()
