"""Words that read one way on the screen, where there is a mouse, and another in a saved picture."""


class _Worded(str):
    """The words for the screen. Joining them to other text loses ``printed``, so make one last of all."""

    printed: str
    alone: str


def on_paper(shown: str, instead: str) -> str:
    """Give a title, a label or a sentence other words for saved pictures.

    Parameters
    ----------
    shown : str
        What the widget says.
    instead : str
        What a saved picture says.

    Examples
    --------
    >>> tk.authoring.on_paper("Drag any point", "Trees in the plot")
    'Drag any point'
    """
    text = _Worded(shown)
    text.printed = text.alone = instead
    return text


def when_alone(shown: str, instead: str) -> str:
    """Give a title or a label other words for a figure of one panel, which has no others to explain it.

    Parameters
    ----------
    shown : str
        What the widget says. A label may be empty here, to enter the legend only in such a figure.
    instead : str
        What the figure says.

    Examples
    --------
    >>> tk.authoring.when_alone("By row", "Mean and median by row")
    'By row'
    """
    text = _Worded(shown)
    text.printed, text.alone = printed(shown), instead
    return text


def with_hint(text: str, hint: str) -> str:
    """Follow a title or a sentence with an instruction for the mouse or a button, which pictures leave out.

    Parameters
    ----------
    text : str
        What is true on the screen and on paper.
    hint : str
        What to click, drag or press.

    Examples
    --------
    >>> tk.authoring.with_hint("Each dot is an area.", "Click one.")
    'Each dot is an area. Click one.'
    """
    return on_paper(f"{text} {hint}".strip(), printed(text))


def printed(text: str) -> str:
    """Return the words for a saved picture."""
    return text.printed if isinstance(text, _Worded) else text


def alone(text: str) -> str:
    """Return the words for a figure of one panel."""
    return text.alone if isinstance(text, _Worded) else text


def joined(*texts: str) -> str:
    """Set sentences one after another, each keeping its words for paper."""
    return on_paper(" ".join(filter(None, texts)), " ".join(filter(None, map(printed, texts))))
