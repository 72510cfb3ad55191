"""Drag the strip and the cuts, brush the plots, and vote."""

import pytest


def test_the_coffee_study(show):
    shown = show("tk.widgets.TrendSurface(draws=20)")
    assert "59 of the 446" in shown.choose("by", "share threshold").text
    shown.choose("by", "the largest").press("next", 2).drag("map", (0, 100), (0, 0))
    south, north = shown.ask("w._now._plain.bounds[1::2]")
    assert shown.ask("w.cut") == pytest.approx(-south / (north - south), abs=0.02)
    place, name = shown.press("next").ask("w._now._chosen.xy[5].tolist(), w._now._chosen.pattern.names[5]")
    assert shown.hover("map", *place).startswith(name)
    assert name in shown.click("map", *place).text
    assert "1.3%" in shown.press("next").choose("degree", "1").text
    assert "0.647" in shown.press("next").page.inner_text(".tk-table")
    assert "in 20 draws" in shown.press("end").text


def test_cuts_move_and_plots_select(show):
    shown = show("tk.widgets.ConditionalPlot(step=11)")
    line, middle = shown.ask("float(w.result.east_lines[0]), float(sorted(w.result.xy[:, 0])[9])")
    shown.drag("map", (line, 250), (middle + 3, 250))
    assert shown.ask("int(w.result.counts[::3].sum())") == pytest.approx(10, abs=1)
    line = shown.ask("float(w.result.east_lines[0])")
    shown.click("map", line + 4, -150)
    assert shown.ask("w.selection and float(w.result.east_lines[0])") == line
    shown.drag("plots", (2.01, 2.01), (2.99, 2.99))
    assert shown.ask("w.selection") == shown.ask("(w.result.cell == 2).nonzero()[0].tolist()")
    assert "10 + 1" in shown.press("plus-10").text


def test_votes_give_a_p_value(show):
    shown = show("tk.widgets.Lineup('columbus')")
    real, centres = shown.ask("w.result.real, (w._now._grid.corners + w._now._grid.size / 2).tolist()")
    shown.click("pictures", *centres[real - 1]).choose("hands", "+5").click("pictures", *centres[real % 20])
    assert "votes = 6" in shown.text
    assert "2 20 = 0.10" in shown.press("next").text
