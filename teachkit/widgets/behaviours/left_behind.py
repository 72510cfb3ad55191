"""What the user had chosen or painted on another map or variable, kept so that going back finds it."""

from dataclasses import dataclass, replace
from typing import Any, Self

from teachkit.language import Text, warn
from teachkit.widgets.options import unchanged

_MOST = 30


def same(one: Any, other: Any) -> bool:
    """Compare plain values by equality, and tables by identity."""
    return one is other or unchanged(one, other)


@dataclass(frozen=True)
class LeftBehind:
    """Values by key, and the notes that tell the user of them.

    It is no option, since it never alters a result: a behaviour's ``adjust`` reads it from the widget before,
    turns it into options, and passes it on to the new widget.
    """

    entries: tuple[tuple[tuple[Any, ...], Any], ...] = ()
    notes: tuple[Text, ...] = ()

    @classmethod
    def of(cls, widget: Any, name: str) -> Self:
        return vars(widget).get(f"_left_{name}", cls())

    def pass_to(self, widget: Any, name: str) -> None:
        vars(widget)[f"_left_{name}"] = self

    def find(self, *key: Any) -> Any:
        """Return the newest value under a key, or None."""
        return next((value for held, value in self.entries if _same_key(held, key)), None)

    def keeping(self, value: Any, *key: Any) -> Self:
        others = [entry for entry in self.entries if not _same_key(entry[0], key)]
        return replace(self, entries=((key, value), *others[:_MOST]))

    def saying(self, *notes: Text) -> Self:
        return replace(self, notes=notes)

    def tell(self) -> None:
        """Show the notes in the widget. Call it in a cached value that reads the options they speak of."""
        for note in self.notes:
            warn(note)


def _same_key(one: tuple[Any, ...], other: tuple[Any, ...]) -> bool:
    return len(one) == len(other) and all(map(same, one, other))
