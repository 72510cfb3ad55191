"""Compare the messages in the source with the Portuguese catalogues.

``python -m tools.messages [PATH ...]`` prints an empty entry for each untranslated message, ready to paste
into its topic's file in ``teachkit/language/pt``.
"""

import ast
import sys
from pathlib import Path

from babel.messages import Catalog
from babel.messages.pofile import read_po, write_po

PACKAGE = Path(__file__).parents[1] / "teachkit"
Message = str | tuple[str, ...]


def in_source(root: Path = PACKAGE) -> dict[Message, Path]:
    """Return every message passed to ``_`` or ``ngettext``, with a file that uses it."""
    found: dict[Message, Path] = {}
    for path in [root] if root.is_file() else sorted(root.rglob("*.py")):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            name = getattr(getattr(node, "func", None), "id", None)
            if isinstance(node, ast.Call) and name in ("_", "ngettext"):
                texts = [
                    getattr(argument, "value", None) for argument in node.args[: 1 if name == "_" else 2]
                ]
                if not all(isinstance(text, str) for text in texts):
                    raise ValueError(f"{path}:{node.lineno}: a message must be a plain string")
                found.setdefault(str(texts[0]) if name == "_" else tuple(map(str, texts)), path)
    return found


def in_catalogues() -> list[tuple[Message, Message, Path]]:
    """Return each (message, translation, file)."""
    entries: list[tuple[Message, Message, Path]] = []
    for path in sorted((PACKAGE / "language" / "pt").glob("*.po")):
        with path.open("rb") as file:
            entries += [(_plain(item.id), _plain(item.string), path) for item in read_po(file) if item.id]
    return entries


def _plain(text: object) -> Message:
    return tuple(text) if isinstance(text, list | tuple) else str(text or "")


def main(paths: list[str]) -> None:
    translated = {message for message, translation, _path in in_catalogues() if translation}
    missing = Catalog(locale="en")  # two plural forms, as the catalogues declare
    for root in [Path(path) for path in paths] or [PACKAGE]:
        for message in in_source(root).keys() - translated:
            missing.add(message)
    write_po(sys.stdout.buffer, missing, width=110, omit_header=True, sort_output=True)


if __name__ == "__main__":
    main(sys.argv[1:])
