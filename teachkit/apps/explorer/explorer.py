"""From a student's own file to any method, without code."""

import os
import re
from collections.abc import Callable
from html import escape
from pathlib import Path
from typing import Any

import ipywidgets as ui

from teachkit.apps.explorer.data_page import DataPage
from teachkit.apps.explorer.opening import open_data
from teachkit.apps.explorer.report import report
from teachkit.apps.explorer.transfer import Transfer, plain_name
from teachkit.data import exports
from teachkit.data.reading import source
from teachkit.engine.files import write_whole
from teachkit.engine.inputs.checks import one_of
from teachkit.language import TeachkitError, _, again, using
from teachkit.render.jupyter.parts import close_all, styled, view_bundle
from teachkit.render.still.files import PICTURE_KINDS, picture
from teachkit.widgets.live import OptionsBox, StepWidget, live_class, offering
from teachkit.widgets.registry import widgets

_OF_THE_PAGE = ("step", "playing", "speed", "tiles")
_SHARED = ("language", "seed")
_DataWidget = live_class(DataPage)
_ExplorerBox: Any = type(
    "ExplorerBox", (OptionsBox,), {"__module__": __name__, **offering(DataPage, method=None)}
)


class Explorer(_ExplorerBox):
    """Upload or pick a file, check what was understood, choose a variable, and open any method on it.

    ``data`` is a file's name, a GeoDataFrame, a Pattern or a name from ``tk.datasets``. The variable is
    ``column``; ``per`` divides it by another column or by "area", and ``times`` scales that ratio.
    ``weights`` is the rule for neighbours, and ``method`` the widget to show, such as "Lisa". The options
    of ``read_areas`` and ``read_points`` are taken too. Uploads are kept in the folder ``uploads``.

    ``code()`` gives the Python that reproduces the view, and ``save(path)`` writes a table (.csv, .xlsx,
    .gpkg), a picture (.png, .svg, .gif) or a report (.html).
    """

    def __init__(self, *values: Any, method: str | None = None, **options: Any) -> None:
        of_the_page = {name: options.pop(name) for name in _OF_THE_PAGE if name in options}
        self._data_widget = styled(_DataWidget(*values, **options), "tk-data-view")
        self._shown: StepWidget = self._data_widget
        self._drawing = False
        self._told: dict[str, Any] = {}
        super().__init__()
        self._transfer = styled(Transfer(self._on_upload, self._on_refusal), "tk-upload")
        self._methods = styled(ui.Dropdown(), "tk-option-method")
        self._methods.observe(self._on_method, "value")
        self._export = styled(ui.Dropdown(), "tk-export")
        self._export.observe(self._on_export, "value")
        self._bar = styled(ui.HBox([self._transfer, self._methods, self._export]), "tk-bar")
        self._python = styled(ui.HTML(), "tk-python", "tex2jax_ignore", "mathjax_ignore")
        self.add_class("tk-explorer")
        self._data_widget.observe(self._refresh, list(DataPage._declared))
        self._ready = True
        try:
            self.update(method=method, **of_the_page)
        except BaseException:
            self.close()
            raise

    @property
    def widget(self) -> StepWidget:
        """The widget on show."""
        return self._shown

    @property
    def table(self) -> Any:
        """What was read: a GeoDataFrame with the chosen variable in it, or a Pattern."""
        return self._page.table

    @property
    def n_steps(self) -> int:
        return self._shown.n_steps

    @property
    def result(self) -> Any:
        """The result of the widget on show. On the page of the data: local Moran, or Clark–Evans."""
        return self._shown.result

    @property
    def _page(self) -> Any:
        return self._data_widget._now

    def _option(self, name: str) -> Any:
        if name == "method":
            return None if self._shown is self._data_widget else self._shown._now._widget_name
        return (self._shown if name in (*_OF_THE_PAGE, *_SHARED) else self._data_widget)._option(name)

    def update(self, **options: Any) -> None:
        """Change several options at once. A method on show is opened again on the new choices."""
        view, old = self._data_widget, self._shown
        stays = "method" not in options
        method = options.pop("method", self.method)
        of_the_page = {name: options.pop(name) for name in _OF_THE_PAGE if name in options}
        shared = {name: options.pop(name, old._option(name)) for name in _SHARED}
        view.update(**shared, **options)
        with using(view.language):
            offered = self._offered()
            if method is None or (stays and method not in offered):
                shown: StepWidget = view
            elif method == self.method and not options:
                shown = old
            else:
                shown = self._open(one_of("method", method, offered))
                shown.observe(self._refresh, list(shown._now._declared))
        self._shown = shown
        if shown is not old:
            shown._view.build()  # first, or the page would rebuild it as it mounts, and unmount it again
        self.children = [self._bar, shown, self._python]
        if old not in (view, shown):
            old.close()
        shown.update(**{name: view._option(name) for name in _SHARED}, **of_the_page)
        self._refresh()

    def code(self) -> str:
        """Return the lines of Python that reproduce the present view."""
        page, shown = self._page, self._shown
        if self.method is None:
            return "\n".join([*page.data_lines(), *page.analysis_lines()])
        if shown._option("data") is not self.table:  # the user went on to other data in that widget's menu
            return shown.code()
        line = re.sub(r"\bdata=\w+", f"data={page.opened.kind}", shown.code(), count=1)
        return "\n".join([*page.data_lines(), line])

    def save(self, path: str | os.PathLike[str], *, overwrite: bool = False) -> None:
        """Save the table (.csv, .xlsx, .gpkg), the picture (.png, .svg, .gif) or the report (.html)."""
        with using(self.language):
            kinds = [f".{kind}" for kind in (*exports.KINDS, *PICTURE_KINDS, "html")]
            kind = one_of("path", Path(path).suffix.lower(), kinds)[1:]
            write_whole(path, self._content(kind, Path(path).stem), overwrite=overwrite)

    def close(self) -> None:
        """Stop, and free every part of the widget."""
        if self.comm is not None and "_python" in vars(self):
            self._shown.close()
            self._data_widget.close()
            close_all([self._bar, self._python, self.layout])
            super().close()

    def __repr__(self) -> str:
        return repr(self._shown)

    def _repr_mimebundle_(self, **options: Any) -> dict[str, Any]:
        return {**self._shown._repr_mimebundle_(**options), **view_bundle(self)}

    def _offered(self) -> dict[str, str]:
        """Name, in the course's order, the widgets that take this kind of data."""
        suited = {} if self._page.obstacle else widgets(self._page.opened.kind)
        return {name: again(entry.demonstration.title) for name, entry in suited.items()}

    def _open(self, name: str) -> Any:
        """Open a widget on the data, variable and neighbours that the page has."""
        page, entry = self._page, widgets()[name]
        chosen = {"data": page.table, "language": page.language, "seed": page.seed}
        chosen |= {"column": page.variable.name, "weights": page.weights} if page.has_areas else {}
        return entry.widget(
            **{key: value for key, value in chosen.items() if key in entry.demonstration._declared}
        )

    def _content(self, kind: str, name: str) -> bytes:
        page, shown = self._page, self._shown
        if kind in PICTURE_KINDS:
            return picture(shown._now, kind)
        if self.table is None:
            raise TeachkitError(page.obstacle)
        if shown._option("data") is not self.table and self.method:
            raise TeachkitError(
                _("This widget has moved on to other data. Go back to your own to export it.")
            )
        if kind == "html":
            code = f"import teachkit as tk\n\n{self.code()}"
            pages = [page, shown._now] if self.method else [page]
            return report(pages, title=page.heading, log=page.opened.log, code=code)
        return exports.table_file(self._results(shapes=kind == "gpkg"), kind, self.language, name)

    def _results(self, *, shapes: bool) -> Any:
        """The data beside the result if that has a row for each area; otherwise whichever suits the file."""
        if self._page.has_areas and exports.describes(self.result, self.table):
            return exports.as_table(self.result, self.table)
        own = shapes or self.method is None or not hasattr(self.result, "to_frame")
        return exports.as_table(self.table if own else self.result)

    def _refresh(self, _change: Any = None) -> None:
        self._drawing = True
        try:
            with using(self.language):
                hint = _("A table or a map, or both at once. You can also drop files here.")
                self._transfer.data = {"label": _("Upload your data…"), "hint": hint}
                self._methods.description = _("Show")
                pages = {"": _("Your data"), **self._offered()}
                files = {
                    "": _("Export…"),
                    "csv": _("Table (CSV)"),
                    "xlsx": _("Spreadsheet (xlsx)"),
                    "gpkg": _("Map for QGIS (GeoPackage)"),
                    "html": _("Report (HTML)"),
                }
                for menu, choices, value in ((self._methods, pages, self.method), (self._export, files, "")):
                    listed = tuple((str(label), key) for key, label in choices.items())
                    with menu.hold_sync():
                        if menu.options != listed:
                            menu.options = listed
                        menu.value = value if value in choices else ""
                self._python.value = f'<pre aria-label="Python">{escape(self.code())}</pre>'
        finally:
            self._drawing = False
        olds, self._told = self._told, {name: self._option(name) for name in (*DataPage._declared, "method")}
        self._tell_observers(olds, self._told)

    def _act(self, action: Callable[[], Any]) -> None:
        """Do something for the bar, with its errors and progress shown in the widget below."""

        def then_refresh() -> None:
            try:
                action()
            finally:
                self._refresh()

        if not self._drawing:
            self._shown._view.act(then_refresh)

    def _on_method(self, change: Any) -> None:
        self._act(lambda: self.update(method=change.new or None))

    def _on_export(self, change: Any) -> None:
        name = f"{Path(plain_name(self._page.heading)).stem}-teachkit"
        if change.new:
            self._act(
                lambda: self._transfer.download(f"{name}.{change.new}", self._content(change.new, name))
            )

    def _on_refusal(self, error: TeachkitError) -> None:
        self._shown._view.show(("error", error.args[0]))

    def _on_upload(self, files: list[Path]) -> None:
        self._act(lambda: self.update(method=None, **_roles(files)))


def _roles(files: list[Path]) -> dict[str, Any]:
    """Tell which uploaded file is the data, and which is its map or region."""
    whole = list(
        dict.fromkeys(source.find_file(file) for file in files if file.suffix.lower() not in source.SIDECARS)
    )
    if not 1 <= len(whole) <= 2:
        raise TeachkitError(
            _(
                "Upload one table or map, or a table with its map. The files were kept, and are in the Data "
                "menu."
            )
        )
    whole.sort(key=lambda file: source.kind_of(file) in source.MAP_KINDS or "pop" in file.name.lower())
    if len(whole) == 2 and open_data(whole[1], {}).kind == "points":
        whole.reverse()
    data, *other = (file.as_posix() for file in whole)
    roles: dict[str, Any] = {"data": data, "map": None, "region": None}
    if other:
        roles["region" if open_data(data, {}).kind == "points" else "map"] = other[0]
    return roles
