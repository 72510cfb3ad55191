"""Click areas, rows and plots in the widgets on neighbours and scale."""


def test_a_click_shows_an_areas_row_and_the_slider_changes_the_rule(show):
    shown = show("tk.widgets.Neighbors()")
    assert "E has 3 neighbours: B, C, D" in shown.click("map", 5, 0.5).text
    assert shown.hover("map", 5.5, 3.5) == "C: 2 neighbours"
    shown.page.locator(".tk-key-matrix tbody tr").first.click()
    assert "A has 2 neighbours" in shown.settle().text
    shown.choose("weights", "k nearest").page.locator(".tk-option-k .noUi-handle").press("ArrowRight")
    assert "A has 3 neighbours" in shown.settle().text
    shown.run("w.data = 'minas_gerais_microregions'").choose("weights", "distance band")
    assert shown.ask("w.result.islands") == []


def test_a_click_works_out_an_areas_average(show):
    shown = show("tk.widgets.MovingAverage('five_zones', step='end')")
    assert "9 + 1 + 7 + 2 4 = 4.75" in shown.click("raw", 3, 3.5).text
    assert "before: 1 to 9" in shown.click("smoothed", 3, 3.5).text


def test_the_rings_follow_the_click_and_the_plot_picks_the_order(show):
    shown = show("tk.widgets.Correlogram('columbus')")
    assert "= 0.1449" in shown.click("correlogram", 2, 0).text  # spdep's value
    shown.click("values", *shown.ask("w._now.areas.table.geometry.centres[7].tolist()"))
    assert shown.ask("w.area") == 7


def test_the_map_and_the_strips_light_each_other(show):
    shown = show("tk.widgets.Stationarity('five_zones', rows=2, columns=3)")
    text = shown.click("map", 5, 0.5).text
    assert "Row 2" in text and "Column 3" in text
    assert "16 2 = 8" in shown.click("columns", 0, 5).text
