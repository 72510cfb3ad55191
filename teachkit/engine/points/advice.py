"""A message whose advice names an argument, kept in parts so that a widget can name its control instead."""

from teachkit.language import Text


class Advised(Text):
    problem: Text
    setting: str
    """What the advice says to change."""


def advised(problem: Text, setting: str, advice: Text) -> Text:
    text = Advised.saying(lambda: f"{problem.again()} {advice.again()}")
    vars(text).update(problem=problem, setting=setting)
    return text
