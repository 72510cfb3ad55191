"""One language's pages, made by Sphinx with MyST and the Furo theme. This file is also their extension."""

import io
import posixpath
import re
import shutil
from dataclasses import dataclass
from html import escape
from pathlib import Path
from typing import Any
from urllib.parse import unquote, urlsplit

from babel.messages import Catalog
from babel.messages.mofile import write_mo
from docutils import nodes
from PIL import Image
from sphinx.application import Sphinx

from teachkit import __version__
from teachkit.classroom.site import players, practice
from teachkit.classroom.site.addresses import Addresses
from teachkit.classroom.site.contents import Lesson, Page, manual_root
from teachkit.classroom.site.formulas import formula_html
from teachkit.classroom.site.outline import HOME, MANUAL
from teachkit.classroom.site.text import Text
from teachkit.classroom.site.ways_in import HTML_LANGUAGES, THEME, course_name
from teachkit.language import LANGUAGES, _, set_language


@dataclass(frozen=True)
class Edition:
    """The site in one language."""

    language: str
    texts: dict[Page, Text]
    everything: list[Page]
    """The pages of all languages."""
    addresses: Addresses


def generate(edition: Edition, site: Path) -> list[str]:
    """Write the pages under ``site``, and return Sphinx's warnings. Run it in a process of its own."""
    set_language(edition.language)
    source, locale = Path("source").resolve(), HTML_LANGUAGES[edition.language].replace("-", "_")
    for page, text in edition.texts.items():
        _write(source / f"{page.name}.md", text.markdown.encode())
    assets = players.player_assets() | practice.practice_assets()
    for name, content in assets.items():
        _write(source / "_assets" / name, content.encode())
    _write(source / "_locale" / locale / "LC_MESSAGES" / "sphinx.mo", _theme_words(locale))
    settings = {
        "project": "teachkit",
        "release": __version__,
        "language": locale,
        "locale_dirs": ["_locale"],
        "extensions": ["myst_parser", __name__],
        "myst_enable_extensions": ["dollarmath"],
        "myst_dmath_allow_space": False,
        "myst_all_links_external": True,  # they are the repository's paths, which _Pages translates
        "myst_heading_anchors": 6,
        "suppress_warnings": ["myst.header", "misc.highlighting_failure"],
        "smartquotes": False,
        "highlight_language": "none",
        "templates_path": [str(THEME / "templates")],
        "html_theme": "furo",
        "html_title": str(course_name()),
        "html_static_path": [str(THEME / "static"), *([str(source / "_assets")] if assets else [])],
        "html_css_files": ["ways.css", "site.css"],
        "html_favicon": str(THEME / "static" / "icon.svg"),
        "html_theme_options": {"top_of_page_buttons": []},
        "html_math_renderer": "outlines",
        "html_copy_source": False,
        "html_use_index": False,
        "html_show_copyright": False,
        "html_show_search_summary": False,  # it fetches pages, which a browser refuses from a disk
        "html_scaled_image_link": False,
    }
    warnings, output = io.StringIO(), site / edition.language
    app = Sphinx(source, None, output, source.with_name("trees"), "html", settings, None, warnings)
    pages = _Pages(edition, list(assets))
    app.connect("doctree-read", pages.translate_addresses, priority=100)  # before the contents are collected
    app.connect("html-page-context", pages.finish, priority=100)  # before the theme reads the context
    app.build()
    for unused in (".buildinfo", "objects.inv", "genindex.html"):
        (output / unused).unlink(missing_ok=True)
    return (
        re.sub(r"\x1b\[[\d;]*m", "", warnings.getvalue()).replace(str(source), edition.language).splitlines()
    )


def setup(app: Sphinx) -> None:
    def visitor(display: bool) -> Any:
        def visit(translator: Any, node: nodes.Element) -> None:
            translator.body.append(formula_html(node.astext(), display=display))
            raise nodes.SkipNode

        return visit, None

    app.add_html_math_renderer("outlines", visitor(False), visitor(True))


class _Pages:
    def __init__(self, edition: Edition, assets: list[str]) -> None:
        self._edition, self._assets = edition, assets
        self._by_name = {page.name: page for page in edition.texts}
        self._by_origin = {page.origin: page.path for page in edition.everything}
        self._by_origin |= {"README.md": f"en/{HOME}.html", "README.pt.md": f"pt/{HOME}.html"}

    def translate_addresses(self, app: Sphinx, tree: nodes.document) -> None:
        """Turn the links, anchors and pictures that work in the repository into ones that work here."""
        page = self._by_name[app.env.docname]
        for section in tree.findall(nodes.section):
            if section.get("slug"):
                section["ids"] = [section["slug"]]
        for link in list(tree.findall(nodes.reference)):
            if address := self._address(page, link.get("refuri", "#")):
                link["refuri"] = address
            else:
                link.replace_self(link.children)
        for picture in tree.findall(nodes.image):
            self._bring_picture(page, picture, Path(app.srcdir))

    def _address(self, page: Page, address: str) -> str | None:
        parts = urlsplit(address)
        if parts.scheme or not parts.path:
            return address
        origin = _resolved(page, parts.path)
        if origin not in self._by_origin:
            return self._edition.addresses.source(origin)
        anchor = f"#{parts.fragment}" if parts.fragment and not origin.startswith("README") else ""
        return _between(page.path, self._by_origin[origin]) + anchor

    def _bring_picture(self, page: Page, picture: nodes.image, source: Path) -> None:
        origin = _resolved(page, picture["uri"])
        if not (manual_root() / origin).is_file():
            picture.replace_self(nodes.Text(picture.get("alt", "")))
            return
        (source / origin).parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(manual_root() / origin, source / origin)
        with Image.open(source / origin) as opened:  # without a size, all would count as on screen
            width, height = opened.size
        picture.attributes.update(uri=f"/{origin}", loading="lazy", width=f"{width}", height=f"{height}")

    def finish(self, app: Sphinx, name: str, _template: str, context: dict[str, Any], _tree: Any) -> None:
        language, page = self._edition.language, self._by_name.get(name)
        here = f"{language}/{name}.html"
        context["language"] = HTML_LANGUAGES[language]
        context["site_links"] = self._top_links(here, page)
        context["site_footer"] = self._footer(here)
        if page is None:
            return
        inserts = self._edition.texts[page].inserts
        context["body"] = re.sub(r"<!--teachkit \d+-->", lambda found: inserts[found[0]], context["body"])
        if isinstance(page, Lesson) or name in (HOME, MANUAL):
            context["meta"] = {"hide-toc": ""}
        if name.startswith(("docs/api", "docs/authoring", "docs/widgets")):
            context["body"] = f'<div class="site-reference">{context["body"]}</div>'
        if isinstance(page, Lesson):
            context["body"] = f'<div class="site-lesson">{context["body"]}</div>'
            for asset in self._assets:
                if asset.endswith(".js"):
                    app.add_js_file(asset, loading_method="defer")
                elif asset.endswith(".css"):
                    app.add_css_file(asset, priority=900)

    def _top_links(self, here: str, page: Page | None) -> str:
        language, links = self._edition.language, []
        for name, anchor, words in ((HOME, "#lessons", _("All lessons")), (MANUAL, "", _("Manual"))):
            if name in self._by_name and self._by_name[name] != page:
                links.append(
                    f'<a href="{_between(here, self._by_name[name].path)}{anchor}">{escape(words)}</a>'
                )
        for other in sorted({one.language for one in self._edition.everything} - {language}):
            pages = {one.subject: one for one in self._edition.everything if one.language == other}
            twin = pages.get(page.subject) if page else None
            target = twin or (page and not isinstance(page, Lesson) and pages.get(MANUAL)) or pages[HOME]
            code = HTML_LANGUAGES[other]
            address = _between(here, target.path)
            links.append(f'<a href="{address}" lang="{code}" hreflang="{code}">{LANGUAGES[other]}</a>')
        return "".join(links)

    def _footer(self, here: str) -> str:
        notices = [page for page in self._edition.everything if page.name == "notice"]
        notices.sort(key=lambda page: page.language != self._edition.language)
        links = [
            f'<a href="{_between(here, page.path)}">{escape(_("Licences and credits"))}</a>'
            for page in notices
        ]
        return " · ".join([f"teachkit {__version__}", *links[:1], escape(_("Made with Sphinx and Furo"))])


def _resolved(page: Page, path: str) -> str:
    return posixpath.normpath(posixpath.join(posixpath.dirname(page.origin), unquote(path)))


def _between(start: str, end: str) -> str:
    return posixpath.relpath(f"/{end}", posixpath.dirname(f"/{start}"))


def _theme_words(locale: str) -> bytes:
    """Return a catalogue of the theme's words that Sphinx does not translate, or translates oddly."""
    catalog, file = Catalog(locale=locale), io.BytesIO()
    words = {
        "Skip to content": _("Skip to content"),
        "Back to top": _("Back to top"),
        "On this page": _("On this page"),
        "Next": _("Next page"),
        "Previous": _("Previous page"),
        "Home": _("Home page"),
        "Toggle site navigation sidebar": _("Show or hide the menu"),
        "Toggle navigation of": _("Show or hide the pages of"),
        "Toggle table of contents sidebar": _("Show or hide this page's contents"),
        "Toggle Light / Dark / Auto color theme": _("Light, dark or automatic colours"),
    }
    for english, said in words.items():
        catalog.add(english, str(said))
    write_mo(file, catalog)
    return file.getvalue()


def _write(path: Path, content: bytes) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(content)
