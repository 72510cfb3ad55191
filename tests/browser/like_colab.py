"""What sets Google Colab apart, for a kernel and a page on this machine."""

import sys
import threading
from types import SimpleNamespace

MANAGER = "https://colab.invalid/manager.js"
# Holds back each message of a websocket, in both directions and in order: ``window.roundTrip`` milliseconds
# in all, and up to ``window.jitter`` more. It is to be run before the page's own scripts.
# In Notebook 6, ``window.lastAsked`` is the last frame that was asked for.
SLOW_NETWORK = """
window.roundTrip = window.jitter = 0;
let draw = 1;
const line = () => {
  let last = Promise.resolve();
  return (deliver) => {
    draw = (draw * 16807) % 2147483647;
    const wait = (window.roundTrip + (window.jitter * draw) / 2147483647) / 2;
    const due = wait && new Promise((done) => setTimeout(done, wait));
    last = last.then(() => due).then(deliver).catch(reportError);
  };
};
window.WebSocket = class extends WebSocket {
  constructor(...address) {
    super(...address);
    const down = line();
    this.up = line();
    this.addEventListener("message", (event) => {
      if (!event.isTrusted) return;
      event.stopImmediatePropagation();
      down(() => this.dispatchEvent(new MessageEvent("message", { data: event.data })));
    });
  }
  send(data) {
    const tick = /"tick","serial":(\\d+)/.exec(data);
    if (tick) window.lastAsked = +tick[1] + 1;
    this.up(() => super.send(data));
  }
};
"""
# Lists the time and the words of each step that is painted.
WATCH_STEPS = """() => {
  const painted = (window.painted = []);
  const look = () => {
    const words = document.querySelector(".tk-caption").textContent;
    if (words !== painted.at(-1)?.[1]) painted.push([performance.now(), words]);
    if (window.painted === painted) requestAnimationFrame(look);
  };
  look();
}"""
lost = []


def lose_messages_as_colab_does(kernel):
    """Drop, and list in ``lost``, what widgets send from another thread or between requests."""
    send, state = kernel.session.send, {"execution_state": "busy"}

    def strict_send(stream, kind, *rest, **options):
        in_kernels_thread = threading.current_thread() is threading.main_thread()
        if kind == "status" and in_kernels_thread:
            state.update(rest[0])
        elif isinstance(kind, str) and kind.startswith("comm_") and not kind.endswith("_reply"):
            handling = in_kernels_thread and state["execution_state"] == "busy"
            if not (handling and options["parent"] is kernel.get_parent("shell")):
                return lost.append(kind)
        return send(stream, kind, *rest, **options)

    kernel.session.send = strict_send


def output_module():
    """Return a mock of ``google.colab.output``."""
    widgets = SimpleNamespace(_installed_url=None)
    return SimpleNamespace(
        _widgets=widgets, enable_custom_widget_manager=lambda: setattr(widgets, "_installed_url", MANAGER)
    )


def pass_for_colab(shell):
    lose_messages_as_colab_does(shell.kernel)
    sys.modules["google.colab.output"] = output_module()
