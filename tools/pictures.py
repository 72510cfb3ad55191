"""Take the manual's pictures in a real browser: ``python -m tools.pictures [WIDGET | recording ...]``."""

import io
import sys
from pathlib import Path
from typing import Any

from PIL import Image

import teachkit as tk
from tests.browser.harness import browsing

PICTURES = Path(__file__).parents[1] / "docs" / "pictures"
_EXAMPLE = Path(__file__).parents[1] / "examples" / "mean_centre.py"
_WIDTH = 1040
_CURSOR = """() => {
  const dot = document.body.appendChild(document.createElement("div"));
  dot.style.cssText = "position:fixed;z-index:99;width:22px;height:22px;margin:-13px;border:2px solid #000;"
    + "border-radius:50%;background:#f0e44288;pointer-events:none;left:-99px";
  const follow = (at) => Object.assign(dot.style, { left: `${at.clientX}px`, top: `${at.clientY}px` });
  addEventListener("pointermove", follow, true);
}"""


def _grab(shown: Any) -> Image.Image:
    image = Image.open(io.BytesIO(shown.page.locator(".jupyter-widgets").first.screenshot())).convert("RGB")
    return image.quantize(255, Image.Quantize.MAXCOVERAGE, kmeans=2, dither=Image.Dither.NONE)


def _recording(show: Any) -> None:
    """Work the first three widgets with the mouse, and keep a picture after each move."""
    film: list[tuple[Image.Image, int]] = []

    def start(code: str, buttons: list[str]) -> Any:
        shown = show(code, width=_WIDTH)
        shown.page.evaluate(_CURSOR)
        film.append((_grab(shown), 1300))
        film.extend((_grab(shown.press(name)), 2200 if name == "end" else 420) for name in buttons)
        return shown

    start("tk.widgets.RandomPoints()", ["plus-1"] * 4 + ["plus-10"] * 5 + ["plus-100", "end"]).close()
    shown = start("tk.widgets.ClarkEvans(n=10)", ["next"] * 6 + ["end"])
    for row, goal in enumerate([(88, 88), (12, 12), (88, 14), (52, 92)]):
        (x, y), (far_x, far_y) = (
            shown.pixel("points", *shown.ask(f"w.pattern.xy[{row}].tolist()")),
            shown.pixel("points", *goal),
        )
        shown.page.mouse.move(x, y)
        shown.page.mouse.down()
        for share in (0.2, 0.4, 0.6, 0.8, 1):
            shown.page.mouse.move(x + share * (far_x - x), y + share * (far_y - y))
            film.append((_grab(shown.settle()), 130 if share < 1 else 700))
        shown.page.mouse.up()
    shown.close()
    shown = start(
        "tk.widgets.MoranPermutation()", ["plus-1"] * 3 + ["plus-10"] * 2 + ["plus-100"] * 3 + ["end"]
    )
    film.append((_grab(shown.choose("language", "Português")), 2600))
    shown.close()
    (first, *others), times = zip(*film, strict=True)
    first.save(PICTURES / "recording.gif", save_all=True, append_images=others, duration=times, loop=0)


def main(names: list[str]) -> None:
    PICTURES.mkdir(exist_ok=True)
    with browsing() as show:
        for name in names or [*tk.widgets.__all__, "MeanCentre", "recording"]:
            if name == "recording":
                _recording(show)
                continue
            shown = show(
                f"import runpy; runpy.run_path({str(_EXAMPLE)!r}); tk.widgets.{name}()", width=_WIDTH
            )
            _grab(shown.run("w.step = w.n_steps - 1")).save(PICTURES / f"{name}.png", optimize=True)
            shown.close()


if __name__ == "__main__":
    main(sys.argv[1:])
