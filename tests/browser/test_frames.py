"""A frame travels as one message and is patched into the page: the page must end up as if drawn afresh."""

import pytest

# Each text as the page holds it, and as the browser reads the kernel's HTML.
BOTH = """(parts) => parts.map(([name, html]) => [
  document.querySelector(`.${name} > .widget-html-content`).innerHTML,
  Object.assign(document.createElement("div"), { innerHTML: html }).innerHTML,
])"""
PARTS = "[['tk-caption', s._caption.value], ['tk-table', s.panels.views['distances']._html.value]]"
COLORS = """(canvas) => new Set(
  new Uint32Array(canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height).data.buffer)
).size"""


def assert_in_step(shown):
    for page, kernel in shown.page.evaluate(BOTH, shown.ask(PARTS, "s = w._view.rows")):
        assert page == kernel


def test_patched_text_equals_the_kernels(show):
    shown = show("tk.widgets.ClarkEvans('random', n=10)")
    for button in ("next", "next", "back", "end"):
        assert_in_step(shown.press(button))
    assert_in_step(shown.drag("points", shown.ask("w.pattern.xy[0].tolist()"), (20, 80), (70, 30)))
    assert_in_step(shown.choose("language", "Português"))
    assert_in_step(shown.press("reset"))


@pytest.mark.parametrize("name", ["sao_paulo_municipalities", "brazil_municipalities"])
def test_large_maps_are_filled_as_pixels_and_small_ones_as_shapes_again(show, name):
    shown = show("tk.widgets.MoranPermutation(step=1)").run(f"w.data = {name!r}")
    canvas = shown.page.locator(".tk-key-shuffled canvas")
    assert canvas.evaluate(COLORS) >= 6  # five classes and the outside
    shown.run("w.data = 'belo_horizonte'")
    assert (canvas.count(), shown.page.locator(".tk-key-shuffled .tk-fills path").count()) == (0, 105)


@pytest.mark.parametrize("when", ["at the start", "in use"])
def test_the_accelerator_steps_aside_where_the_page_has_changed(show_alone, when):
    """As if a later ipywidgets had renamed the method, or the element, that it relies on."""
    old, new = (
        ("model._handle_comm_msg", "model.gone") if when == "at the start" else ("view.content", "view.gone")
    )
    shown = show_alone(
        "from teachkit.render.jupyter.live_view import PageScript as script\n"
        f"assert {old!r} in script._esm; script._esm = script._esm.replace({old!r}, {new!r})\n"
        "tk.widgets.ClarkEvans('random', n=10)"
    )
    assert "nearest" in shown.press("next").text
    assert shown.ask("list(w._view.pages.values())") == [False]
    assert_in_step(shown.press("end").drag("points", shown.ask("w.pattern.xy[0].tolist()"), (70, 30)))
    assert shown.ask("w.pattern.xy[0].tolist()") == pytest.approx([70, 30], abs=1)
