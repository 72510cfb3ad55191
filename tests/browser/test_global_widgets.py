"""Paint the grids and pick pairs with the mouse."""


def test_painting_a_checkerboard_gives_minus_one(show):
    shown = show("tk.widgets.MoranSteps([[1, 1], [9, 9]])")
    assert "A2 and B2 are both above the mean" in shown.click("map", 1.1, 0.5).text
    shown.press("end").choose("brush", "paint high").click("map", 1.5, 1.5)
    assert "= −1.0000" in shown.choose("brush", "paint low").click("map", 1.5, 0.5).text
    assert "= 0.8647" in shown.choose("data", "Grid: a slope").text
    shown.page.click(".tk-option-autocorrelation .noUi-base", position={"x": 10, "y": 2})
    assert shown.settle().ask("w.result.statistic") < -0.5


def test_a_pair_picked_on_one_map_is_worked_out_for_all(show):
    shown = show("tk.widgets.GlobalIndices('hot_spot', step='end')")
    assert "9 · 9 = 81" in shown.click("geary", 3.05, 3.5).text
    assert "G finds no concentration" in shown.choose("data", "Grid: a cold spot").text


def test_a_stroke_changes_the_joins(show):
    shown = show("tk.widgets.JoinCounts(step='end')")
    assert "black-white = 8" in shown.drag("map", (2.5, 0.5), (2.5, 1.5), (2.5, 2.5)).text
    assert "black-white = 5" in shown.press("undo").text
    assert sorted(shown.drag("map", (0.5, 0.5), (4.5, 0.5)).ask("list(w.edits)")) == [15, 16, 17, 18, 19]
