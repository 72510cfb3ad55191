"""Where the site is published, and the links to Colab and Binder that follow from that."""

import re
import subprocess
from contextlib import suppress
from dataclasses import dataclass
from urllib.parse import quote, urlsplit

from teachkit import __version__
from teachkit.classroom.binder import binder_query
from teachkit.classroom.site.contents import Lesson, checkout
from teachkit.language import TeachkitError, _

BRANCH = "gh-pages"
"""Colab opens a notebook by link only from GitHub, so the workflow keeps the site on this branch."""
WHEEL = f"teachkit-{__version__}-py3-none-any.whl"

_HOST = re.compile(r"([a-z0-9_-]+(\.[a-z0-9_-]+)*|\[[0-9a-f:]+\])(:\d+)?", re.IGNORECASE)
_GITHUB = r"(?:(?:https?|ssh|git)://)?(?:[^@/]+@)?(?:www\.)?github\.com[:/]"
_NAME = r"([A-Za-z0-9][A-Za-z0-9-]*)/(?!\.\.?(?:/|$))([A-Za-z0-9._-]+?)(?:\.git)?/?"


@dataclass(frozen=True)
class Addresses:
    url: str
    """The site's own address, ending in a slash."""
    repository: str | None
    """OWNER/NAME on GitHub."""

    @property
    def wheel(self) -> str:
        return self.url + WHEEL

    def colab(self, lesson: Lesson) -> str | None:
        if not self.repository:
            return None
        return f"https://colab.research.google.com/github/{self.repository}/blob/{BRANCH}/{lesson.download}"

    def binder(self, lesson: Lesson) -> str | None:
        if not self.repository:
            return None
        query = binder_query(lesson.language, lesson.notebook.name)
        return f"https://mybinder.org/v2/gh/{self.repository}/HEAD?{query}"

    def source(self, path: str) -> str | None:
        """Return the address of a file of the repository."""
        return f"https://github.com/{self.repository}/blob/HEAD/{path}" if self.repository else None


def read_addresses(url: str, repository: str | None = None) -> Addresses:
    """Check what was typed. With no repository, take the one that the URL or the git remote implies."""
    url = _site_url(url)
    if repository is None:
        return Addresses(url, _of_pages_url(url) or _of_git_remote())
    if repository.strip().lower() == "none":
        return Addresses(url, None)
    if found := re.fullmatch(f"(?:{_GITHUB})?{_NAME}", repository.strip()):
        return Addresses(url, "/".join(found.groups()))
    raise TeachkitError(
        _(
            "{text!r} is not a repository on GitHub. Write it as OWNER/NAME, or write none for a site with "
            "no links to Colab and Binder.",
            text=repository,
        )
    )


def _site_url(text: str) -> str:
    typed = text.strip()
    with suppress(ValueError):
        parts = urlsplit(typed)
        host = parts.netloc.encode("idna").decode()
        plain = not re.search(r"[\s?#\\]", typed) and parts.port != 0
        if plain and parts.scheme in ("http", "https") and _HOST.fullmatch(host):
            path = quote(parts.path.removesuffix("/index.html").rstrip("/"), safe="/%")
            return f"{parts.scheme}://{host.lower()}{path}/"
    raise TeachkitError(
        _(
            "{text!r} cannot be the site's address. Give the address that students will open, such as "
            "https://example.org/course, with no spaces, password, ? or #.",
            text=text,
        )
    )


def _of_pages_url(url: str) -> str | None:
    found = re.match(r"https?://(([a-z0-9-]+)\.github\.io)/(?:([\w.-]+)/)?", url)
    return f"{found[2]}/{found[3] or found[1]}" if found else None


def _of_git_remote() -> str | None:
    folder = checkout()
    if not folder or not (folder / ".git").exists():
        return None
    try:
        asked = ["git", "-C", str(folder), "config", "--get", "remote.origin.url"]
        remote = subprocess.run(asked, capture_output=True, text=True, errors="replace").stdout.strip()
    except OSError:
        return None
    found = re.fullmatch(_GITHUB + _NAME, remote)
    return "/".join(found.groups()) if found else None
