"""What the site tells a reader about the ways to follow the course."""

from html import escape
from pathlib import Path
from string import Template

from teachkit.classroom.site.addresses import Addresses
from teachkit.classroom.site.contents import Lesson
from teachkit.language import LANGUAGES, _, using

THEME = Path(__file__).with_name("theme")
HTML_LANGUAGES = {"en": "en", "pt": "pt-BR"}
_COLAB = "https://colab.research.google.com/"


def kernel_link(lesson: Lesson, addresses: Addresses) -> str:
    """Return the easiest way from a lesson's page to Python."""
    return addresses.colab(lesson) or "#with-python"


def lesson_note(lesson: Lesson, addresses: Addresses) -> str:
    """Say what works on a lesson's page, and where to go for the rest."""
    here = _("There is nothing to run here: the widgets step and play, and you can practise the exercises.")
    elsewhere = _("Free dragging, your own data, editing code and exercises to hand in need Python:")
    links = [
        _link(addresses.colab(lesson), _("Open in Colab"), "site-button"),
        _link(addresses.binder(lesson), _("Open in Binder"), "site-button"),
        "" if addresses.repository else _download(lesson, "../", _("Download for Colab"), "site-button"),
        _link("index.html#ways-in", _("Other ways")),
    ]
    steps = "" if addresses.repository else f"<p>{_upload_steps()}</p>"
    opening = _("You are reading the course as a web site.")
    first = _(
        "This first lesson explains notebooks, which you will use in Colab, in Binder or on your computer. "
        "Here every grey cell has already been run, so wherever a lesson says to run one, just read on."
    )
    return (
        '<aside class="site-note" id="with-python">'
        + (f"<p><strong>{escape(opening)}</strong> {escape(first)}</p>" if int(lesson.number) == 0 else "")
        + f"<p>{escape(here)} {escape(elsewhere)}</p>"
        + f'<p class="site-links">{"".join(links)}</p>{steps}</aside>'
    )


def ways(first: Lesson, addresses: Addresses, root: str, running: str | None) -> str:
    """Return the ways in, easiest first. ``root`` leads to the site's top, and ``running`` to that guide."""
    cards = [
        _card(
            _("Here, in the browser"),
            _(
                "Read the lessons, step through the widgets and practise. "
                "It works on a phone, with no account."
            ),
            _link(root + first.path, _("Start the course"), "site-button site-first"),
        ),
        _card(
            "Google Colab",
            _("The whole course with Python, and nothing to install. You need a Google account."),
            _link(addresses.colab(first), _("Open in Colab"), "site-button")
            or _download(first, root, _("Download for Colab"), "site-button"),
            "" if addresses.repository else f"<p>{_upload_steps()}</p>",
        ),
    ]
    if addresses.repository:
        words = _("Python with no account. It can take minutes to start, and keeps nothing when you leave.")
        cards.append(
            _card("Binder", words, _link(addresses.binder(first), _("Open in Binder"), "site-button"))
        )
    commands = [f"python -m pip install --prefer-binary {addresses.wheel}", "python -m teachkit"]
    cards.append(
        _card(
            _("On your computer"),
            _(
                "With Python 3.11 or later, type these two commands in a terminal "
                "(on Windows, py for python)."
            ),
            _link(running and root + running, _("More about installing")),
            "".join(f"<pre>{escape(command)}</pre>" for command in commands),
        )
    )
    return f'<ol class="site-ways" id="ways-in">{"".join(cards)}</ol>'


def lesson_table(lessons: list[Lesson], addresses: Addresses) -> str:
    rows = []
    for lesson in lessons:
        links = [
            _link(addresses.colab(lesson), "Colab"),
            _link(addresses.binder(lesson), "Binder"),
            _download(lesson, "../", _("Download")),
        ]
        page = _link(f"{lesson.name}.html", lesson_label(lesson))
        rows.append(f'<li>{page}<span class="site-links">{"".join(links)}</span></li>')
    hint = escape(_("Download gives the lesson's notebook for Colab."))
    heading = f'<h2 id="lessons">{escape(_("Lessons"))}</h2>'
    return f'{heading}<ul class="site-lessons">{"".join(rows)}</ul><p>{hint} {_upload_steps()}</p>'


def lesson_label(lesson: Lesson) -> str:
    return lesson.title if int(lesson.number) else _("0 · Start here")


def course_name() -> str:
    return _("Spatial statistics, step by step")


def course_summary() -> str:
    return _("A course in which you watch every calculation happen. You do not need to know how to program.")


def start_page(firsts: list[Lesson], addresses: Addresses, running: dict[str, str]) -> str:
    """Return the page at the site's own address, which speaks every language, Portuguese first."""
    sections, jumps, names = [], [], []
    for first in sorted(firsts, key=lambda lesson: lesson.language != "pt"):
        code = first.language
        with using(code):
            names.append(escape(course_name()))
            jumps.append(f'<a href="{code}/index.html" lang="{HTML_LANGUAGES[code]}">{LANGUAGES[code]}</a>')
            everything = _link(f"{code}/index.html", _("All the lessons, and the manual"))
            sections.append(
                f'<section lang="{HTML_LANGUAGES[code]}"><h1>{names[-1]}</h1><p>{escape(course_summary())} '
                f"{everything}</p>{ways(first, addresses, '', running.get(code))}</section>"
            )
    return Template((THEME / "start.html").read_text(encoding="utf-8")).substitute(
        title=" · ".join(names),
        static=f"{firsts[0].language}/_static",
        jumps="".join(jumps),
        sections="".join(sections),
    )


def _upload_steps() -> str:
    return escape(
        _("Then (1) open {colab}, and (2) choose File ▸ Upload notebook and pick that file.", colab="{}")
    ).format(_link(_COLAB, "Google Colab"))


def _card(title: str, words: str, link: str, more: str = "") -> str:
    link = f'<p class="site-links">{link}</p>' if link else ""
    parts = more + link if more.startswith("<pre") else link + more
    return f"<li><h2>{escape(title)}</h2><p>{escape(words)}</p>{parts}</li>"


def _link(address: str | None, words: str, kind: str = "") -> str:
    kind = f' class="{kind}"' if kind else ""
    return f'<a{kind} href="{escape(address)}">{escape(words)}</a>' if address else ""


def _download(lesson: Lesson, root: str, words: str, kind: str = "") -> str:
    return _link(root + lesson.download, words, kind).replace("<a", "<a download", 1)
