"""The manual matches the code, its links lead somewhere, and its examples run."""

import re
from collections import Counter
from pathlib import Path

import pytest
from ipywidgets import Widget

import teachkit as tk
from tools import reference

ROOT = Path(__file__).parents[1]
PAGES = sorted([*ROOT.glob("README*.md"), *ROOT.glob("docs/**/*.md")])
# The other pages' examples need the reader's own files, or are fragments.
RUNNABLE = "README README.pt point-patterns weights global-statistics local-statistics outliers"
RUNNABLE += " trends-and-regimes g-k-and-l"


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text(encoding="utf-8"), re.M)
    counts = Counter(re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings)
    return {f"{anchor}-{k}" if k else anchor for anchor, count in counts.items() for k in range(count)}


@pytest.mark.parametrize("page", reference.PAGES)
def test_the_reference_is_current(page):
    written = (ROOT / "docs" / page).read_text(encoding="utf-8")
    assert written == reference.PAGES[page](), "run python -m tools.reference"


def test_the_reference_has_every_name_once_and_no_other_page():
    pages = sorted((ROOT / "docs" / "api").iterdir())
    assert {f"api/{page.name}" for page in pages} <= set(reference.PAGES)
    text = "".join(page.read_text(encoding="utf-8") for page in pages)
    assert sorted(re.findall(r"^## (.*)", text, re.M)) == sorted(reference.public_names())


def test_an_entry_shows_every_section_as_markdown():
    def double(x: float, *, exact: bool = False) -> float:
        """Double ``x``, as Gi* does not.

            y = 2 * x

        Parameters
        ----------
        x : float
            Any number with |x| below
            ten.

        Returns
        -------
        float
            The double.

        References
        ----------
        .. [1] Euclid. Elements,
           book 1.

        Examples
        --------
        Two twos.

        >>> double(2)
        4
        """

    assert reference.entry("double", double, level=3).split("\n\n") == [
        "### double",
        "```python\ndouble(x, *, exact=False)\n```",
        r"Double `x`, as Gi\* does not.",
        "```text\ny = 2 * x\n```",
        "| Parameter | Type | Meaning |\n| --- | --- | --- |\n"
        r"| `x` | float | Any number with \|x\| below ten. |",
        "**Returns** `float`. The double.",
        "**References**",
        "1. Euclid. Elements, book 1.",
        "**Examples**",
        "Two twos.",
        "```pycon\n>>> double(2)\n4\n```",
    ]


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.relative_to(ROOT).as_posix())
def test_links_lead_somewhere(page):
    text = re.sub(r"```.*?```", "", page.read_text(encoding="utf-8"), flags=re.S)
    for path, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", text):
        target = page.parent / path if path else page
        assert target.exists(), path
        assert not anchor or anchor in anchors(target), f"{path}#{anchor}"


def test_the_readme_lists_every_page():
    readme = (ROOT / "README.md").read_text(encoding="utf-8")
    assert [page.name for page in ROOT.glob("docs/*.md") if f"docs/{page.name}" not in readme] == []


@pytest.mark.parametrize(
    "page",
    [page for page in PAGES if page.stem in RUNNABLE.split() and page.parent.name != "api"],
    ids=lambda page: page.name,
)
def test_examples_run(page, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    blocks, names = re.findall(r"```python\n(.*?)```", page.read_text(encoding="utf-8"), re.S), {"tk": tk}
    assert blocks
    for block in blocks:
        exec(block, names)
    Widget.close_all()
