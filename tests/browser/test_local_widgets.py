"""Click, drag and slide in the widgets of local statistics."""


def centre(shown, name):
    return shown.ask(
        f"w._now.areas.table.geometry.centres[w._now.areas.table.names.index({name!r})].tolist()"
    )


def test_lisa_follows_a_click_a_slider_a_brush_and_a_shuffle(show):
    shown = show("tk.widgets.Lisa(step='end')")
    assert "Bocaiúva: Low-Low" in shown.click("map", *centre(shown, "Bocaiúva")).text
    assert shown.ask("w.changes") is None
    shown.page.locator(".tk-option-value .noUi-handle").press("End")
    assert "Bocaiúva: High-Low" in shown.settle().text
    shown.press("restore").drag("plot", (2.5, 1.4), (3, 2), (3.3, 2.2))
    assert shown.ask("[w._now.areas.table.names[row] for row in w.selection]") == ["Ituiutaba", "Frutal"]
    assert "false alarm" in shown.press("deal").text


def test_the_circle_follows_a_drag(show):
    shown = show("tk.widgets.HotSpots(step=1)")
    shown.drag("map0", *(centre(shown, name) for name in ("Frutal", "Araxá", "Curvelo")))
    assert "Curvelo itself" in shown.text
    assert "Gi*: Cold spot" in shown.press("end").text
    assert "Curvelo" in shown.press("back").text


def test_a_cell_of_the_robustness_table_can_be_clicked(show):
    shown = show("tk.widgets.Robustness(step='end')")
    shown.page.locator(".tk-key-table tr", has_text="High-High").locator("td").nth(2).click()
    assert "Ituiutaba, Uberlândia, Frutal, Uberaba" in shown.settle().text
