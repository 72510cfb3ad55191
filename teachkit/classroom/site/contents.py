"""What the site is made from, and where each thing goes in it."""

import json
import re
from dataclasses import dataclass
from pathlib import Path

from teachkit.classroom.lessons import originals
from teachkit.language import LANGUAGES
from teachkit.widgets.registry import course_place

_PACKAGE = Path(__file__).parents[2]


def checkout() -> Path | None:
    """Return the project's folder, unless the package was installed from a wheel."""
    return None if originals().parent == _PACKAGE else _PACKAGE.parent


def manual_root() -> Path:
    """Return the folder that holds ``docs``, ``examples`` and the licences. See ``build_hook``."""
    return checkout() or _PACKAGE / "manual"


@dataclass(frozen=True)
class Page:
    language: str
    name: str
    """Its path in the language's folder, without ".html"."""
    title: str
    origin: str
    """The path of its source in the repository, from which its links start."""

    @property
    def path(self) -> str:
        return f"{self.language}/{self.name}.html"

    @property
    def subject(self) -> str:
        """What it has in common with its translation."""
        return self.name


@dataclass(frozen=True)
class Lesson(Page):
    @property
    def number(self) -> str:
        return self.name.partition("-")[0]

    @property
    def subject(self) -> str:
        return self.number

    @property
    def notebook(self) -> Path:
        return originals() / self.language / f"{self.name}.ipynb"

    @property
    def download(self) -> str:
        """Where its notebook for Colab is in the site."""
        return f"colab/{self.language}/{self.name}.ipynb"


def lessons() -> list[Lesson]:
    """Return each language's lessons, in the recommended order."""
    found = []
    for language in LANGUAGES:
        paths = sorted((originals() / language).glob("[0-9]*.ipynb"))
        for path in sorted(paths, key=lambda path: course_place(int(re.split(r"\D", path.name)[0]))):
            opening = "".join(json.loads(path.read_bytes())["cells"][0]["source"])
            found.append(
                Lesson(language, path.stem, _title(opening, path), f"lessons/{language}/{path.name}")
            )
    return found


def manual_pages() -> list[Page]:
    """Return the manual, the reference, the licences and the examples that they link to."""
    root, pages = manual_root(), []
    for pattern in ("docs/*.md", "docs/api/*.md", "NOTICE*.md", "LICENSE", "examples/*.py"):
        for path in sorted(root.glob(pattern)):
            origin = path.relative_to(root).as_posix()
            name = re.sub(r"(\.pt)?\.md$|\.py$", "", origin).lower()
            title = _title(path.read_text(encoding="utf-8"), path) if path.suffix == ".md" else path.name
            pages.append(Page("pt" if origin.endswith(".pt.md") else "en", name, title, origin))
    return pages


def _title(markdown: str, path: Path) -> str:
    found = re.search(r"^# (.+)", markdown, re.MULTILINE)
    return found[1].strip() if found else path.stem
