"""What a control or a panel may ask of the view that holds it."""

from collections.abc import Callable
from typing import Any, Protocol

from teachkit.scene.state import StateSource


class Requests(Protocol):
    def set(self, **options: Any) -> None: ...

    def change(self, decide: Callable[[StateSource], Any]) -> None: ...

    def refresh(self) -> None: ...

    def stop(self) -> None: ...

    def save(self, kind: str) -> None: ...
