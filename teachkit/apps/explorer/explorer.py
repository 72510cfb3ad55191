"""From a student's own file to any method, without code."""

import os
import re
from collections.abc import Callable
from dataclasses import replace
from html import escape
from pathlib import Path
from typing import Any

import ipywidgets as ui

from teachkit.apps.explorer import altered, neighbors
from teachkit.apps.explorer.choices import TESTING, Choices
from teachkit.apps.explorer.data_page import DataPage
from teachkit.apps.explorer.guessing import roles
from teachkit.apps.explorer.menus import menu_label
from teachkit.apps.explorer.opening import READING
from teachkit.apps.explorer.report import report
from teachkit.apps.explorer.transfer import Transfer, plain_name
from teachkit.data import exports
from teachkit.engine.files import write_whole
from teachkit.engine.inputs.checks import one_of
from teachkit.engine.weights import Weights
from teachkit.language import TeachkitError, _, again, listing, using
from teachkit.render.jupyter.parts import close_all, styled
from teachkit.render.still.files import PICTURE_KINDS, picture
from teachkit.widgets.live import OptionsBox, StepWidget, live_class, offering
from teachkit.widgets.registry import widgets

_OF_THE_PAGE = ("step", "playing", "speed", "tiles", "narrow")
_SHARED = ("language", "seed", "hide_answer")
_CHOSEN_IN_WIDGETS = ("column", "per", "times", "weights", "distance")
_DataWidget = live_class(DataPage)
_ExplorerBox: Any = type(
    "ExplorerBox", (OptionsBox,), {"__module__": __name__, **offering(DataPage, method=None)}
)


class Explorer(_ExplorerBox):
    """Upload or pick a file, check what was understood, choose a variable, and open any method on it.

    ``data`` is a file's name, a GeoDataFrame, a Pattern or a name from ``tk.datasets``. The variable is
    ``column``; ``per`` divides it by another column or by "area", and ``times`` scales that ratio.
    ``weights`` is the rule for neighbours, which with "distance" or "inverse" reaches as far as ``distance``,
    and ``method`` is the widget to show, such as "Lisa". The options of ``read_areas`` and ``read_points``
    are taken too, with ``map_sheet``, ``map_absent`` and so on for a second table. Uploads are kept in the
    folder ``uploads``. What is chosen inside one widget goes on to the next that can use it.

    ``code()`` gives the Python that reproduces the view, and ``save(path)`` writes a table (.csv, .xlsx,
    .gpkg), a picture (.png, .svg, .gif) or a report (.html).
    """

    def __init__(self, *values: Any, method: str | None = None, **options: Any) -> None:
        of_the_page = {name: options.pop(name) for name in _OF_THE_PAGE if name in options}
        self._data_widget = styled(_DataWidget(*values, **options), "tk-data-view")
        self._shown: StepWidget = self._data_widget
        self._choices, self._read = Choices.of(self._page, {}), self._page.opened
        self._as_opened: dict[str, Any] = {}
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
        if name in _CHOSEN_IN_WIDGETS and name in (chosen := self._chosen().for_page(self._page)):
            return chosen[name]
        return (self._shown if name in (*_OF_THE_PAGE, *_SHARED) else self._data_widget)._option(name)

    def update(self, **options: Any) -> None:
        """Change several options at once. A method on show is opened again on the new choices."""
        view, old = self._data_widget, self._shown
        stays = "method" not in options
        method = options.pop("method", self.method)
        of_the_page = {name: options.pop(name) for name in _OF_THE_PAGE if name in options}
        shared = {name: options.pop(name, old._option(name)) for name in _SHARED}
        choices, read, on_own_data = self._chosen(), self._page.opened, self._on_own_data
        notes: list[str] = []
        if options or method is None or old is view:
            brought = choices.for_page(self._page)
            if not READING.isdisjoint(options) or "data" in options:  # its column may not be in the new table
                brought = self._still_suited(brought, options)
            view.update(**shared, **(brought | options))
            choices = Choices.of(self._page, choices.others if self._page.opened is read else {})
        else:
            view.update(**shared)
        with using(view.language):
            offered = self._offered()
            if method is None or (stays and method not in offered):
                shown: StepWidget = view
            elif method == self.method and not options:
                shown = old
            else:
                shown = self._open(one_of("method", method, offered), choices, notes)
                shown.observe(self._refresh, list(shown._now._declared))
                if method == self.method and "step" not in of_the_page:
                    of_the_page["step"] = shown._whole().steps.matching(old._now.steps, old._now.step)
            if shown is not old:
                notes += self._left_behind(old, shown, on_own_data)
        if shown is not old:
            self._choices, self._read, self._as_opened = choices, self._page.opened, _options_of(shown)
        self._shown = shown
        if shown is not old:
            shown._view.build()  # first, or the page would rebuild it as it mounts, and unmount it again
        self.children = [self._bar, shown, self._python]
        if old not in (view, shown):
            old.close()
        shown.update(**{name: view._option(name) for name in _SHARED}, **of_the_page)
        if notes:
            shown._view.show(("info", " ".join(notes)))
        self._refresh()

    def code(self) -> str:
        """Return the lines of Python that reproduce the present view."""
        page, shown = self._page, self._shown
        if self.method is None:
            return "\n".join([*page.data_lines(), *page.analysis_lines()])
        if not self._on_own_data:
            return shown.code()
        line = re.sub(r"\bdata=\w+", f"data={page.opened.kind}", shown.code(), count=1)
        if isinstance(built := self._as_opened.get("weights"), Weights) and shown._option("weights") is built:
            rule, distance = self._choices.rule, self._choices.distance
            if neighbors.has_distance(rule, distance):
                code = neighbors.in_code(rule, distance, self.table)
                line = re.sub(r"\bweights=\w+", f"weights={code}", line, count=1)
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

    def _stand_ins(self) -> dict[str, str]:
        return self._shown._stand_ins()

    def _offered(self) -> dict[str, str]:
        """Name, in the course's order, the widgets that take this kind of data."""
        suited = {} if self._page.obstacle else widgets(self._page.opened.kind)
        return {name: again(entry.demonstration.title) for name, entry in suited.items()}

    @property
    def _on_own_data(self) -> bool:
        """Whether a method is on show, and its user has not gone on to other data in its menu."""
        return self._shown is not self._data_widget and self._shown._option("data") is self.table

    def _chosen(self) -> Choices:
        """Return the user's choices as they stand, those made inside the widget on show included."""
        if self._shown is self._data_widget:
            return Choices.of(self._page, self._choices.others if self._read is self._page.opened else {})
        if not self._on_own_data:
            return self._choices
        return self._choices.after(self._as_opened, _options_of(self._shown), self._shown._now)

    def _still_suited(self, brought: dict[str, Any], options: dict[str, Any]) -> dict[str, Any]:
        """Keep the choices that would have stayed on the page through a change of these options."""
        return {
            name: value
            for name, value in brought.items()
            if options.keys().isdisjoint(DataPage._declared[name].follows)
            or (name == "weights" and isinstance(value, str))
        }

    def _open(self, name: str, choices: Choices, notes: list[str]) -> Any:
        """Open a widget on the page's data, with those of the user's choices that it can take."""
        page, entry = self._page, widgets()[name]
        given = {"data": page.table} | {option: page.options[option] for option in _SHARED}
        for option in page.opened.unsettled & {"absent", "map_absent"}:
            menu = menu_label(option, page.opened.log.joined_file)
            notes.append(
                _("If the areas with no value should be zero, set “{menu}” in Your data.", menu=menu)
            )
        try:
            return entry.widget(**given, **choices.for_widget(entry.demonstration, page))
        except TeachkitError as refusal:
            if not choices.others:
                raise
            notes.append(_("Only the variable and the neighbours were kept. {why}", why=refusal.args[0]))
            return entry.widget(**given, **replace(choices, others={}).for_widget(entry.demonstration, page))

    def _left_behind(self, old: StepWidget, new: StepWidget, on_own_data: bool) -> list[str]:
        """Say which of the user's alterations the new widget does not have, and which it does."""
        kept = altered.alterations(new._now)
        lost = [one for one in altered.alterations(old._now) if one not in kept and on_own_data]
        return [
            *[_("This does not carry over: {how}.", how=listing(lost))] * bool(lost),
            *[_("Kept from before: {how}.", how=listing(kept))] * bool(kept),
        ]

    def _content(self, kind: str, name: str) -> bytes:
        page, shown = self._page, self._shown._whole()
        if kind in PICTURE_KINDS:
            return picture(shown, kind)
        if self.table is None:
            raise TeachkitError(page.obstacle)
        if self.method and not self._on_own_data:
            raise TeachkitError(
                _("This widget has moved on to other data. Go back to your own to export it.")
            )
        if kind != "html":
            table = altered.exported(shown, self.table, with_result=bool(self.method), shapes=kind == "gpkg")
            return exports.table_file(table, kind, self.language, name)
        choices = self._chosen()
        page = page.changed(**choices.for_page(page))
        # The page's first analysis would contradict a method that tests otherwise, or on other values.
        retested = self.method and any(name in choices.others and name in shown.options for name in TESTING)
        return report(
            [page, shown] if self.method else [page],
            title=page.heading,
            log=page.opened.log,
            code=f"import teachkit as tk\n\n{self.code()}",
            first_analysis=not (retested or altered.alterations(shown)),
        )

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
            self._transfer.send_held()  # the action may close the widget below, and its script with it

    def _on_method(self, change: Any) -> None:
        self._act(lambda: self.update(method=change.new or None))

    def _on_export(self, change: Any) -> None:
        if change.new:
            self._act(lambda: self._download(change.new))

    def _download(self, kind: str) -> None:
        caution = altered.caution(self._shown._now)
        name = f"{Path(plain_name(self._page.heading)).stem}-teachkit" + f"-{_('altered')}" * bool(caution)
        self._transfer.download(f"{name}.{kind}", self._content(kind, name))
        if caution:
            self._shown._view.show(("info", _("The file is marked: “{caution}”", caution=caution)))

    def _on_refusal(self, error: TeachkitError) -> None:
        self._shown._view.show(("error", error.args[0]))

    def _on_upload(self, files: list[Path]) -> None:
        self._act(lambda: self.update(method=None, **roles(files)))


def _options_of(widget: StepWidget) -> dict[str, Any]:
    """Return the options that were asked for, which a first drawing with few trials may not have."""
    return {name: widget._option(name) for name in widget._now._declared if name not in _OF_THE_PAGE}
