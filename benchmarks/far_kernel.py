"""Play and Pause in Chromium when every message is delayed, as on the way to Colab and back."""

from itertools import pairwise
from statistics import median, quantiles
from typing import Any
from unittest.mock import patch

from tests.browser import harness
from tests.browser.harness import HOLDER, browsing, find_chromium, new_page
from tests.browser.like_colab import SLOW_NETWORK, WATCH_STEPS

_NETWORKS = ((0, 0), (200, 0), (200, 100))  # milliseconds of a round trip, and the most that chance adds
_PAUSE = """() => {
  const step = +document.querySelector(".tk-steps").textContent.match(/[\\d,]+/)[0].replace(",", "");
  document.querySelector(".tk-do-play").click();
  return [step, performance.now()];
}"""


def _far_page(*arguments: Any) -> Any:
    page = new_page(*arguments)
    page.add_init_script(SLOW_NETWORK)
    return page


def _measure(shown: Any, round_trip: int, jitter: int, slower: int = 1) -> None:
    page = shown.page
    shown.open("tk.widgets.MoranPermutation('minas_gerais_municipalities', step=20)")
    page.evaluate(f"window.roundTrip = {round_trip}; window.jitter = {jitter}")
    tools = page.context.new_cdp_session(page)
    tools.send("Emulation.setCPUThrottlingRate", {"rate": slower})
    page.click(".tk-do-play")
    page.wait_for_timeout(1500)
    page.evaluate(WATCH_STEPS)
    page.wait_for_timeout(6000)
    step, pressed = page.evaluate(_PAUSE)
    page.locator(".tk-do-play:not(.tk-playing)").wait_for()
    tools.send("Emulation.setCPUThrottlingRate", {"rate": 1})
    times = [time for time, _words in shown.settle().page.evaluate("painted")][1:]
    page.evaluate("window.roundTrip = window.jitter = 0; window.painted = null")
    gaps = [after - before for before, after in pairwise(times) if after < pressed]
    moved = shown.ask("w.step") - step
    print(
        f"  Round trip {round_trip} ms + 0 to {jitter}, page {slower}× slower: "
        f"{1000 * len(gaps) / sum(gaps):.1f} frames/s; gaps of {median(gaps):.0f} ms, "
        f"95% under {quantiles(gaps, n=20)[-1]:.0f}; after Pause, the last paint took "
        f"{max(times[-1] - pressed, 0):.0f} ms and the kernel was {moved} steps on",
        flush=True,
    )


def main() -> None:
    if not find_chromium():
        print("  SKIPPED: this needs Chromium")
        return
    print("  853 areas at speed 1, which asks for 16.7 frames/s")
    with patch.object(harness, "new_page", _far_page), browsing(module="benchmarks.quick_voila") as show:
        shown = show(f"from tests.browser.like_colab import *; pass_for_colab(get_ipython()); {HOLDER}")
        for round_trip, jitter in _NETWORKS:
            _measure(shown, round_trip, jitter)
        _measure(shown, 200, 0, slower=6)
        shown.close()
