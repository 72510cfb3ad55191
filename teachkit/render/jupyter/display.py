"""How a widget is being looked at, apart from its options."""

from dataclasses import dataclass, replace

from teachkit.language import _
from teachkit.scene.frame import Frame

Notice = tuple[str, str]
"""The kind ("error", "fault", "info" or "code") and the text of a message about the last action."""


@dataclass(frozen=True)
class Display:
    more: bool = False
    """Whether the controls under "More" are on show."""
    enlarged: str | None = None
    """The key of the panel that is shown alone."""
    hidden: bool = False
    """Whether this frame's conclusion waits to be asked for."""
    draft: int = 0
    """If not 0, the frame rests on only so many of its trials."""
    stopped: bool = False
    """Whether the work on the other trials has been stopped."""

    def frame(self, frame: Frame) -> Frame:
        """Return what is to be seen of a frame."""
        if self.enlarged in frame.panels:
            frame = replace(frame, items=[frame.panels[str(self.enlarged)]])
        if frame.caveat and self.draft:
            return Frame(frame.items, sentence=_("The conclusion waits for all the random draws."))
        return Frame(frame.items, sentence=_("What do you conclude?")) if self.hidden else frame

    def notices(self) -> list[Notice]:
        if self.draft and self.stopped:
            text = _("Stopped. This picture rests on only the first {n} random draws.", n=self.draft)
            return [("warning", text)]
        text = _(
            "This picture rests on the first {n} random draws. The others are on their way.", n=self.draft
        )
        return [("info", text)] if self.draft else []
