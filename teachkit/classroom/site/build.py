"""``teachkit site``: the whole course as static files."""

import tempfile
from collections.abc import Callable, Collection
from contextlib import closing
from functools import partial
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import nbformat

from teachkit.classroom.site import contents, outline, ways_in
from teachkit.classroom.site.addresses import BRANCH, Addresses, read_addresses
from teachkit.classroom.site.contents import Lesson, Page
from teachkit.classroom.site.destination import check_destination, install
from teachkit.classroom.site.text import Text
from teachkit.classroom.site.wheel import write_wheel
from teachkit.classroom.site.workers import Job, run_jobs
from teachkit.language import LANGUAGES, TeachkitError, _, using

_NEEDED = ("sphinx", "myst_parser", "furo", "ziamath", "latex2mathml", "hatchling")


def build_site(
    folder: Path,
    url: str,
    repository: str | None = None,
    *,
    lessons: Collection[str] | None = None,
    languages: Collection[str] = tuple(LANGUAGES),
    manual: bool = True,
    processes: int | None = None,
    say: Callable[[str], None] = lambda line: print(line, flush=True),
) -> Addresses:
    """Write the site. Nothing in ``folder`` changes until all of it has been made.

    For a quick look, ``lessons=["02"], languages=["pt"], manual=False`` makes a single lesson's page.
    """
    folder, addresses = Path(folder).expanduser().absolute(), read_addresses(url, repository)
    check_destination(folder)
    _check_libraries()
    chosen = [
        lesson
        for lesson in contents.lessons()
        if lesson.language in languages and (lessons is None or lesson.number in lessons)
    ]
    if not chosen:
        raise TeachkitError(_("There is no such lesson."))
    pages = [page for page in contents.manual_pages() if manual and page.language in languages]
    with tempfile.TemporaryDirectory(prefix="teachkit-site-", ignore_cleanup_errors=True) as name:
        scratch = Path(name).resolve()
        site = scratch / "site"
        site.mkdir()

        def run(jobs: dict[str, Job]) -> dict[str, Any]:
            results = {}
            with closing(run_jobs(jobs, scratch, processes)) as ending:
                for job, results[job] in ending:
                    say(f"  {len(results)}/{len(jobs)}  {job}")
            return results

        say(_("Running the lessons and recording their widgets. This takes some minutes."))
        made = run(_lesson_jobs(chosen, addresses, site))
        texts = {lesson: made[lesson.path] for lesson in chosen} | _other_texts(chosen, pages, addresses)
        say(_("Writing the pages."))
        for warnings in run(_page_jobs(texts, addresses, site)).values():
            for warning in warnings:
                say(warning)
        _write_the_rest(chosen, pages, addresses, site)
        install(site, folder)
    return addresses


def summary(folder: Path, addresses: Addresses) -> str:
    """Say where the site is, and which links to hand out."""
    start = folder.expanduser().resolve() / "index.html"
    lines: list[str] = [
        _("The site is ready. To look at it, open {path}", path=str(start)),
        _("Once it is published, hand out {url}", url=addresses.url),
    ]
    if not addresses.repository:
        return "\n".join([*lines, _("With no GitHub repository, the notebooks for Colab are downloads.")])
    for first in _firsts(contents.lessons()):
        lines.append(f"  Colab, {LANGUAGES[first.language]}: {addresses.colab(first)}")
        lines.append(f"  Binder, {LANGUAGES[first.language]}: {addresses.binder(first)}")
    condition = _(
        "The Colab links work once the site is on the {branch} branch of {repository}, where the Pages "
        "workflow puts it. If it will not be there, make it again with --repository none.",
        branch=BRANCH,
        repository=addresses.repository,
    )
    return "\n".join([*lines, condition])


def _check_libraries() -> None:
    if all(map(find_spec, _NEEDED)):
        return
    raise TeachkitError(
        _(
            "Making the site needs a few more libraries. Install them with {command}, giving the path of "
            "teachkit's folder or wheel, and run this again.",
            command=f'python -m pip install "{contents.checkout() or "PATH"}[site]"',
        )
    )


def _lesson_jobs(lessons: list[Lesson], addresses: Addresses, site: Path) -> dict[str, Job]:
    from teachkit.classroom.site.lesson_page import run_lesson

    english = {lesson.number: lesson for lesson in contents.lessons() if lesson.language == "en"}
    return {
        lesson.path: partial(run_lesson, lesson, english.get(lesson.number, lesson), addresses, site)
        for lesson in lessons
    }


def _other_texts(lessons: list[Lesson], manual: list[Page], addresses: Addresses) -> dict[Page, Text]:
    texts = {page: outline.page_text(page, manual) for page in manual}
    for first in _firsts(lessons):
        language = first.language
        with using(language):
            own = [lesson for lesson in lessons if lesson.language == language]
            texts[Page(language, outline.HOME, "", "")] = outline.home_text(own, manual, addresses)
            if manual:
                texts[Page(language, outline.MANUAL, "", "")] = outline.manual_text(language, manual)
    return texts


def _page_jobs(texts: dict[Page, Text], addresses: Addresses, site: Path) -> dict[str, Job]:
    from teachkit.classroom.site.generator import Edition, generate

    jobs: dict[str, Job] = {}
    for language in sorted({page.language for page in texts}):
        own = {page: text for page, text in texts.items() if page.language == language}
        jobs[LANGUAGES[language]] = partial(generate, Edition(language, own, list(texts), addresses), site)
    return jobs


def _write_the_rest(lessons: list[Lesson], manual: list[Page], addresses: Addresses, site: Path) -> None:
    from teachkit.classroom.colab import colab_notebook

    write_wheel(site)
    for lesson in lessons:
        notebook = colab_notebook(
            nbformat.read(lesson.notebook, 4), lesson.language, addresses.wheel, addresses.url + lesson.path
        )
        (site / lesson.download).parent.mkdir(parents=True, exist_ok=True)
        (site / lesson.download).write_bytes(nbformat.writes(notebook).encode())
    guides = {language: outline.guide(manual, "docs/running", language) for language in LANGUAGES}
    running = {language: page.path for language, page in guides.items() if page}
    (site / "index.html").write_bytes(ways_in.start_page(_firsts(lessons), addresses, running).encode())
    (site / ".nojekyll").touch()  # or GitHub Pages leaves out the folders whose names start with "_"


def _firsts(lessons: list[Lesson]) -> list[Lesson]:
    """Return the first lesson of each language."""
    return sorted({lesson.language: lesson for lesson in reversed(lessons)}.values(), key=lessons.index)
