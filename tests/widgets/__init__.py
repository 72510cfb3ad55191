"""Helpers that work a widget through its real controls, without a browser."""


def parts(widget):
    yield widget
    for child in getattr(widget, "children", ()):
        yield from parts(child)


def find(widget, css_class):
    return next(part for part in parts(widget) if css_class in part._dom_classes)


def press(widget, name):
    find(widget, f"tk-do-{name}").click()


def choose(widget, option, label):
    find(widget, f"tk-option-{option}").label = label


def words(widget):
    """Return the HTML of the notes, the formula and the sentence."""
    return (find(widget, "tk-notes").value + find(widget, "tk-caption").value).replace("&nbsp;", " ")
