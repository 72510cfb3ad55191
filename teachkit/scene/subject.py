"""What a widget is studying, in words, for a figure that must stand alone."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from teachkit.language import _, listing


@dataclass(frozen=True, kw_only=True)
class Subject:
    variable: str = ""
    variable_on_screen: str | None = None
    """The variable as the panels name it, or None unless the widget studies just one."""
    place: str = ""
    """The name of the map or of the pattern."""
    source: str = ""
    """What a figure's source line says. Without it, that is made from the next three."""
    credit: str = ""
    data: Any = None
    """The map or the pattern, which may carry its own credits."""
    column: str | None = None
    invented: bool = False
    alterations: Sequence[str] = ()
    """What the user has done to the data."""
    settings: Sequence[str] = ()
    """The choices that the analysis rests on, each as "Neighbours: queen"."""

    def told(self, about: Mapping[str, Any]) -> "Subject":
        """Take a better ``source``, ``place`` or ``variable``. The last cannot stand for two, or for none."""
        kept = {"variable": self.variable} if self.variable_on_screen is None else {}
        return replace(self, **{**about, **kept})

    @property
    def cautions(self) -> list[str]:
        """The sentences that keep a picture from passing for one of real data."""
        altered = _("Altered data, not the real: {how}.", how=listing(self.alterations))
        return [*[_("Simulated or invented data.")] * self.invented, *[altered] * bool(self.alterations)]
