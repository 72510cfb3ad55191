"""Frame rate and drag delay in Chromium, beside a widget that does nothing but answer."""

import statistics
from typing import Any

from tests.browser.harness import browsing, find_chromium

# The least that a frame can be: one message to the kernel, one changed word back, one paint.
_EMPTY = """
import anywidget, ipywidgets
class Asker(anywidget.AnyWidget):
    _esm = "export default { render({ model }) { window.ask = () => model.send({}); } }"
asker, label = Asker(), ipywidgets.HTML("0").add_class("answer")
asker.on_msg(lambda *_: setattr(label, "value", str(int(label.value) + 1)))
ipywidgets.VBox([asker, label])
"""
_ROUND_TRIPS = """async ([selector, from]) => {
  const [target, times] = [document.querySelector(selector), []];
  for (let k = 0; k < 100; k++) {
    const start = performance.now();
    await new Promise((done) => {
      const watch = new MutationObserver(() => done(watch.disconnect()));
      watch.observe(target, { childList: true, subtree: true });
      if (!from) return window.ask();
      const [clientX, clientY] = [from[0] + 6 + 9 * (k % 2), from[1] + (k % 7)];
      window.dispatchEvent(new PointerEvent("pointermove", { clientX, clientY }));
    });
    const changed = performance.now() - start;
    await new Promise(requestAnimationFrame);
    times.push([changed, performance.now() - start]);
    if (from || k >= 50) await new Promise((done) => setTimeout(done, 150));
  }
  return times;
}"""
_MAPS = {105: "belo_horizonte", 853: "minas_gerais_municipalities", 5564: "brazil_municipalities"}


def _frame_rate(shown: Any) -> float:
    count = "[+document.querySelector('.tk-widget').dataset.frame, performance.now()]"
    shown.page.click(".tk-do-play")
    shown.page.wait_for_timeout(700)
    first, start = shown.page.evaluate(count)
    shown.page.wait_for_timeout(3000)
    last, end = shown.page.evaluate(count)
    return float(1000 * (last - first) / (end - start))


def _measure(show: Any) -> None:
    shown = show(_EMPTY)
    shown.page.wait_for_function("window.ask !== undefined")
    trips = shown.page.evaluate(_ROUND_TRIPS, [".answer", None])
    ceiling = 1000 / statistics.mean(painted for _changed, painted in trips[10:50])
    floor = statistics.median(changed for changed, _painted in trips[51:])
    shown.close()
    print(f"    Empty widget: {ceiling:.1f} frames/s; round trip {floor:.1f} ms")

    for areas, name in _MAPS.items():
        shown = show(f"tk.widgets.MoranPermutation({name!r}, permutations=9999, speed=100)")
        rate = _frame_rate(shown)
        shown.close()
        print(f"    Permutations, {areas:,} areas: {rate:.1f}/s: {rate / ceiling:.0%} (need 60%, aim 90%)")

    shown = show("tk.widgets.ClarkEvans('random', n=100, step='end')")
    point = shown.ask("min(w.pattern.xy.tolist(), key=lambda p: abs(p[0] - 50) + abs(p[1] - 50))")
    shown.page.mouse.move(*(start := shown.pixel("points", *point)))
    shown.page.mouse.down()
    delay = statistics.median(
        changed for changed, _ in shown.settle().page.evaluate(_ROUND_TRIPS, [".tk-board", start])
    )
    shown.close()
    print(
        f"    Dragging one of 100 points: {delay:.1f} ms: {delay / floor:.2f}× (need 2, aim 1.2)", flush=True
    )


def main() -> None:
    if not find_chromium():
        print("  SKIPPED: this needs Chromium")
        return
    for title, module in (
        ("A stock server", "voila"),
        ("teachkit's server (TCP_NODELAY)", "benchmarks.quick_voila"),
    ):
        print(f"  {title}")
        with browsing(module=module) as show:
            _measure(show)
