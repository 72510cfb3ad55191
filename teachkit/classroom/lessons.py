"""The lessons that come with the package, and a student's own copy of them."""

from pathlib import Path

from teachkit.engine.files import write_whole
from teachkit.language import LANGUAGES, TeachkitError, _

_PACKAGE = Path(__file__).parents[1]


def originals() -> Path:
    """Return their folder: inside an installed package, or beside the package in a checkout."""
    return _PACKAGE / "lessons" if (_PACKAGE / "lessons").is_dir() else _PACKAGE.parent / "lessons"


def copy_lessons(folder: Path) -> tuple[list[Path], list[Path]]:
    """Write the files that are missing or empty. Returns those, and any that differ from the course."""
    written, kept, source = [], [], originals()
    try:
        for original in sorted(path for language in LANGUAGES for path in (source / language).rglob("*")):
            name = original.relative_to(source)
            if original.is_dir() or any(part.startswith((".", "__")) for part in name.parts):
                continue
            target, content = folder / name, original.read_bytes()
            if not target.exists() or (target.is_file() and not target.stat().st_size):
                target.parent.mkdir(parents=True, exist_ok=True)
                written.append(write_whole(target, content, overwrite=target.exists()))
            elif target.read_bytes() != content:
                kept.append(target)
    except OSError as error:
        raise TeachkitError(
            _(
                "The lessons cannot be written to {path} ({reason}). Choose another folder.",
                path=str(folder),
                reason=error.strerror,
            )
        ) from error
    return written, kept


def start_notebook(language: str) -> str:
    """Return the first lesson's place within the course."""
    return f"{language}/{min((originals() / language).glob('00-*.ipynb')).name}"
