"""What the standard asks of every widget, in Voilà on a 1366 × 768 screen with no network."""

import pytest

import teachkit as tk


def step_through(show, name, accelerated):
    """Work a widget's buttons, and return what was on screen on the way."""
    shown = show(f"os.environ['TEACHKIT_ACCELERATOR'] = '{int(accelerated)}'; tk.widgets.{name}()")
    assert shown.clipped() == []
    assert shown.press("next").ask("w.step") == 1
    first, english = shown.drawing(), shown.press("end").text
    assert shown.ask("w.n_steps - w.step") == 1
    assert shown.choose("language", "Português").text != english
    assert shown.clipped() == []
    assert shown.page.locator(".jupyter-widgets").first.bounding_box()["height"] <= 768
    assert shown.page.get_attribute(".tk-widget", "data-accelerated") == str(accelerated).lower()
    assert shown.take_faults() == []
    return first, shown.drawing()


@pytest.mark.parametrize("name", tk.widgets.__all__)
def test_it_steps_and_fits_and_looks_the_same_without_the_accelerator(show, name):
    assert step_through(show, name, True) == step_through(show, name, False)
