"""What the standard asks of every widget, in Voilà on a 1366 × 768 screen with no network."""

import pytest

import teachkit as tk


@pytest.mark.parametrize("name", tk.widgets.__all__)
def test_it_steps_and_fits_in_both_languages(show, name):
    shown = show(f"tk.widgets.{name}()")
    assert shown.page.evaluate("document.documentElement.scrollHeight") <= 768
    assert shown.clipped() == []
    if name != "Explorer":  # whose steps are the parts of a form
        assert shown.press("next").ask("w.step") == 1
        english = shown.press("end").text
        assert shown.ask("w.n_steps - w.step") == 1
        assert shown.choose("language", "Português").text != english
        assert shown.clipped() == []
