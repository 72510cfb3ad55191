"""Every widget on one page, for a projector: a card for each, which opens it over the whole screen."""

from functools import partial
from typing import Any

import ipywidgets as ui

from teachkit import widgets
from teachkit.language import LANGUAGES, _, set_language
from teachkit.render.jupyter.closing import close_all
from teachkit.render.jupyter.control_views import button, styled

_STYLE = """<style>
body .jp-Notebook, body .jp-Cell { padding: 0 !important; }
.tk-presenting { --tk-reserved: 56px; padding: 2px 8px; gap: 2px; }
.tk-presenting > .tk-bar { align-items: center; justify-content: space-between; }
.tk-bar .jupyter-button { width: auto; border-radius: 6px; }
.tk-cards { gap: 2vw; padding: 1vh 2vw; }
.tk-cards > .widget-vbox { flex: 1 1 0; gap: 0.6vh; }
.tk-cards h2 { margin: 1vh 0; color: var(--jp-ui-font-color1); font-size: 1.7vw; }
.tk-cards .jupyter-button {
  width: auto; height: 8.2vh; padding: 0 0.8em; background: none;
  border: 1px solid #808c9a73; border-left: 6px solid #1f82c0; border-radius: 8px;
  font-size: 1.4vw; line-height: 1.2; text-align: left; white-space: normal;
}
</style>"""


def cards() -> dict[str, dict[str, tuple[int, str]]]:
    """Under each part of the course, each widget's lesson and title."""
    return {
        _("Points"): {
            "RandomPoints": (1, _("Random points by rejection")),
            "Lineup": (1, _("Find the real one")),
            "ClarkEvans": (2, _("Nearest-neighbour index")),
            "TrendSurface": (3, _("Samples and trend surfaces")),
            "GFunction": (4, _("The G function")),
            "KFunction": (5, _("The K and L functions")),
        },
        _("Areas: the whole map"): {
            "Neighbors": (6, _("Neighbours and weights")),
            "MovingAverage": (6, _("The moving average")),
            "MoranSteps": (7, _("Moran's I by hand")),
            "MoranPermutation": (7, _("The permutation test")),
            "MoranScatter": (8, _("The Moran scatterplot")),
            "GlobalIndices": (9, _("Moran, Geary and Getis-Ord")),
            "JoinCounts": (9, _("Join counts")),
            "Correlogram": (10, _("The correlogram")),
            "Stationarity": (10, _("Stationarity")),
        },
        _("Areas: place by place"): {
            "Lisa": (11, _("LISA: local clusters")),
            "HotSpots": (12, _("Hot spots")),
            "Robustness": (12, _("Robustness to the weights")),
            "OutlierMaps": (14, _("Global outliers")),
            "MapMovie": (14, _("Map movie")),
            "ConditionalPlot": (15, _("Conditional scatterplots")),
            "Explorer": (16, _("Your own data")),
        },
    }


class Gallery(ui.VBox):
    def __init__(self, language: str) -> None:
        self._widget: Any = None
        self._menu = styled(ui.HBox(), "tk-cards")
        self._home = button("gallery", self._leave)
        self._keys = ui.Label()
        self._languages = ui.ToggleButtons(
            options={name: code for code, name in LANGUAGES.items()}, value=language
        )
        self._languages.observe(lambda _change: self._fill_menu(), "value")
        self._bar = styled(ui.HBox([ui.Label("teachkit"), self._languages]), "tk-bar")
        self._widget_bar = styled(ui.HBox([self._home, self._keys]), "tk-bar")
        self._style = ui.HTML(_STYLE, layout={"display": "none"})
        super().__init__([self._style, self._bar, self._menu])
        self.add_class("tk-presenting")
        self._fill_menu()

    def _fill_menu(self) -> None:
        set_language(self._languages.value)
        self._home.description = _("← All widgets")
        self._keys.value = _("Keys: ← → or a clicker to step, space to play")
        old, columns = self._menu.children, []
        for part, entries in cards().items():
            column = [ui.HTML(f"<h2>{part}</h2>")]
            for name, (lesson, title) in entries.items():
                column.append(button(name, partial(self._enter, name)))
                column[-1].description = f"{lesson} · {title}"
            columns.append(ui.VBox(column))
        self._menu.children = columns
        close_all(old)

    def _enter(self, name: str) -> None:
        if self._widget is None:
            self._widget = getattr(widgets, name)(language=self._languages.value)
            self.children = [self._style, self._widget_bar, self._widget]

    def _leave(self) -> None:
        widget, self._widget = self._widget, None
        if widget is not None:
            self._languages.value = widget.language
            self.children = [self._style, self._bar, self._menu]
            widget.close()
