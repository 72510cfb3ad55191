"""The row above the Explorer's widget: upload, the menu of methods, the map for print and the exports."""

from collections.abc import Callable, Mapping
from typing import Any

import ipywidgets as ui

from teachkit.apps.explorer.exporting import export_menu
from teachkit.apps.explorer.transfer import Transfer
from teachkit.language import _
from teachkit.render.jupyter.control_views import set_visible
from teachkit.render.jupyter.parts import assign, button, styled


class Bar:
    def __init__(
        self,
        transfer: Transfer,
        *,
        show: Callable[[str | None], Any],
        export: Callable[[str], Any],
        print_map: Callable[[], Any],
        read_on: Callable[[], Any],
    ) -> None:
        self._transfer = styled(transfer, "tk-upload")
        self._methods = styled(ui.Dropdown(), "tk-option-method")
        self._methods.observe(lambda change: show(change.new or None), "value")
        self._export = styled(ui.Dropdown(), "tk-export")
        self._export.observe(lambda change: change.new and export(change.new), "value")
        self._print, self._read_on = button("print", print_map), button("read-on", read_on)
        self.box = styled(
            ui.HBox([transfer, self._read_on, self._methods, self._print, self._export]), "tk-bar"
        )

    def show(self, methods: Mapping[str, str], method: str | None, *, has_map: bool, unread: str) -> None:
        """``unread`` names the uploaded files whose reading was stopped."""
        hint = _("A table or a map, or both at once. You can also drop files here.")
        self._transfer.data = {"label": _("Upload your data…"), "hint": hint}
        self._methods.description = _("Show")
        pages = {"": _("Your data"), **methods}
        for menu, choices, value in ((self._methods, pages, method), (self._export, export_menu(), "")):
            listed = tuple((str(label), key) for key, label in choices.items())
            with menu.hold_sync():
                if menu.options != listed:
                    menu.options = listed
                menu.value = value if value in choices else ""
        assign(self._print, description=str(_("Map for print…")))
        assign(self._read_on, description=str(_("Read {names} after all", names=unread)))
        set_visible(self._print, has_map)
        set_visible(self._read_on, bool(unread))
