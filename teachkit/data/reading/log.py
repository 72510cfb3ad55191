"""The record of what a reader understood, assumed and left out."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

from teachkit.language import Text, warn


@dataclass
class Log:
    facts: list[Text] = field(default_factory=list)
    doubts: list[Text] = field(default_factory=list)
    """What was assumed or lost. Each was also given as a warning."""
    lists: list[tuple[Text, list[str]]] = field(default_factory=list)
    """In full, the rows and areas of which a message names only the first few."""
    choices: dict[str, tuple[list[Any], Any]] = field(default_factory=dict)
    """The options that matter for this file: their possible values, and the one in force."""
    filters: dict[Any, list[str]] = field(default_factory=dict)
    """The columns by which rows could be kept, each with the values that ``where=`` takes for it."""
    map_filters: dict[Any, list[str]] = field(default_factory=dict)
    """The same for a second table."""
    credits: list[str] = field(default_factory=list)
    joined_to: list[Any] = field(default_factory=list)
    """The columns that came with the map on which a table was put."""
    joined_file: str = ""
    """The name of the file that they came from, if any."""
    renamed: dict[Any, str] = field(default_factory=dict)
    """For each column that both sides of a join had, the name that the map's was given."""
    titles: list[str] = field(default_factory=list)
    settled: list[Text] = field(default_factory=list)
    """The facts that would have been doubts, but for a choice."""

    def fact(self, message: Text) -> None:
        self.facts.append(message)

    def doubt(self, message: Text) -> None:
        self.doubts.append(warn(message))

    def tell(self, message: Text, *, settled: bool) -> None:
        """Record a fact if the user has made the choice, and a doubt if not."""
        (self.fact if settled else self.doubt)(message)
        self.settled += [message] * settled

    def itemize(self, heading: Text, items: Iterable[Any]) -> None:
        if entries := [str(item) for item in items]:
            self.lists.append((heading, entries))

    def offer(self, option: str, values: Iterable[Any], chosen: Any = None) -> None:
        self.choices[option] = (list(values), chosen)

    @property
    def text(self) -> str:
        lines = [str(message.again()) for message in (*self.facts, *self.doubts)]
        for heading, items in self.lists:
            lines += ["", f"{heading.again()} ({len(items)}):", *(f"  {item}" for item in items)]
        return "\n".join(lines)
