"""Brushing and dragging in the scatterplot, the outlier maps and the movie."""


def test_brushing_links_the_scatterplot_and_its_map(show):
    shown = show("tk.widgets.MoranScatter('five_zones', step='end')")
    assert "2 areas selected: A, D" in shown.drag("plot", (0.1, 0.1), (1.4, 0.55)).text
    assert "Low-Low: 2" in shown.drag("map", (5.8, 3.8), (4.2, 0.3)).text
    assert "High-Low" in shown.hover("map", 3, 3)
    shown.run("w.update(data='nc_sids', outliers=True)").click("plot", 4.8, -0.19)
    assert "Without Anson, I goes from 0.231 to 0.322" in shown.text


def test_brushing_the_box_plot_selects_its_outliers(show):
    shown = show("tk.widgets.OutlierMaps(step='end')")
    shown.drag("box", (-0.55, 76), (0.6, 86))
    assert shown.ask("w.selection") == shown.ask("w.result.outliers") != []
    assert "Ituiutaba" in shown.hover("cartogram", *shown.ask("w._now._circles.xy[w.selection[0]].tolist()"))
    assert "no global outlier" in shown.choose("hinge", "3").text


def test_dragging_along_the_plot_runs_the_movie(show):
    shown = show("tk.widgets.MapMovie('five_zones')")
    assert "Area 3 of 5 is B: 6" in shown.drag("values", (1, 5), (3, 5)).text
    assert "Area 1 of 5 is C: 1" in shown.click("map", 5, 3).text
