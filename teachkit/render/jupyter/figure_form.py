"""The form that saves one panel as a figure: what figure_form.js shows, and the answers to its requests."""

from collections.abc import Mapping
from typing import Any

from teachkit.language import _
from teachkit.render.still.figures import Figures

_PREVIEW_DPI = 110


def form_content(figures: Figures, enlarged: str | None) -> dict[str, Any]:
    """Describe the form, which opens on the panel that is enlarged, or else on the largest."""
    return {
        "words": {
            "heading": _("Save a figure"),
            "panel": _("Panel"),
            "title": _("Title"),
            "source": _("Source of the data"),
            "example": _("For example: prepared by the author, with data from IBGE (2022)"),
            "kind": _("Format"),
            "formula": _("Include the formula"),
            "download": _("Download the figure"),
            "close": _("Close"),
            "preview": _("Preview of the figure"),
            "working": _("Working…"),
        },
        "panels": [
            {"key": key, "label": f"{place}. {panel.title}", "title": figures.title(key)}
            for place, (key, panel) in enumerate(figures.panels.items(), 1)
        ],
        "panel": figures.key(enlarged if enlarged in figures.panels else None),
        "source": figures.source,
        "kinds": [
            ("png", _("PNG, 300 dpi (for Word)")),
            ("pdf", _("PDF (for LaTeX and print)")),
            ("svg", _("SVG (to edit)")),
        ],
        "hasFormula": figures.state.frame.formula is not None,
    }


def form_reply(figures: Figures, asked: Mapping[str, Any]) -> tuple[dict[str, Any], list[bytes]]:
    """Return the message and the bytes of a preview or a file."""
    panel, kind = asked["panel"], asked["kind"]
    figure = figures.figure(panel, title=asked["title"], source=asked["source"], formula=asked["formula"])
    if asked["preview"]:
        return {}, [figure.to_bytes("png", _PREVIEW_DPI)]
    name = figures.file_name(figure.title or figures.title(panel), kind)
    return {"name": name, "saved": _("Sent to your downloads: {name}", name=name)}, [figure.to_bytes(kind)]
