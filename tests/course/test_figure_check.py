"""The rules of the check on figures, each shown on a lesson of two or three cells."""

import pytest
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

from tools.figures.compare import figure_problems, translation_problems
from tools.figures.declarations import DeclarationError
from tools.figures.prose import numbers, written_like
from tools.figures.values import work_out

CODE = "import teachkit as tk\nshare, slope, count = 0.294, -0.25, 9\nshare"


def text(source, *figures, setup=()):
    return new_markdown_cell(source, metadata={"teachkit": {"figures": list(figures), "setup": list(setup)}})


def tie(figure, expression, **more):
    return {"figure": figure, "equals": expression, **more}


def problems(*cells):
    notebook = new_notebook(cells=[new_code_cell(CODE), *cells])
    values = work_out(notebook)
    prose = [(at, cell) for at, cell in enumerate(notebook.cells) if cell.cell_type == "markdown"]
    return " ".join(problem for at, cell in prose for problem in figure_problems(cell, at, values))


@pytest.mark.parametrize(
    ("source", "language", "expected"),
    [
        ("1,447.5 km, −7.99 and +1.96.", "en", "1447.5 -7.99 1.96"),
        ("1.447,5 km, −7,99 e +1,96.", "pt", "1447.5 -7.99 1.96"),
        (r"$$1 - 0{,}5 = 50\%$$", "pt", "1 -0.5 50%"),
        ("- 0.5 opens a list, with .25 and 5 %", "en", "0.5 .25 5%"),
        ('`n=0.5`, [a link](01-a.ipynb) and <td colspan="2">', "en", ""),
        ("Fourteen of them, in 1974–78", "en", "14 1974 1978"),
    ],
)
def test_numbers_are_read_from_prose(source, language, expected):
    assert [number.text for number in numbers(source, language)] == expected.split()


@pytest.mark.parametrize(
    ("value", "figure"), [(14.475, "14.48"), (-0.004, "0.00"), (0.294, "29%"), (1.3, "1.30"), (59.6, "60")]
)
def test_a_value_is_rounded_to_the_digits_written(value, figure):
    assert written_like(value, figure) == figure


def test_true_figures_and_constants_pass():
    cell = text(
        "Of 30 areas, nine (29%, or 0.294) have a slope of −0.25 at the 0.05 level.",
        tie("9", "count"),
        tie("29%", "above[1]"),
        tie("0.294", "share"),
        tie("-0.25", "half / 2", after="slope of"),
        {"figure": "0.05", "convention": "the usual level"},
        setup=["half = 2 * slope"],
    )
    assert problems(cell) == ""


@pytest.mark.parametrize(
    ("figure", "expression"),
    [("0.25", "slope"), ("29.4", "share"), ("0.29%", "share"), ("0.290", "share"), ("8", "count")],
)
def test_sign_scale_and_digits_all_count(figure, expression):
    assert "is wrong" in problems(text(f"It is {figure}.", tie(figure, expression)))


def test_an_output_does_not_excuse_a_figure():
    assert "is not declared" in problems(text("It is 0.294."))


def test_a_declaration_covers_one_place_only():
    assert "is not declared" in problems(text("It is 29%, and so is that: 29%.", tie("29%", "share")))
    assert "is not declared" in problems(text("It is 29%.", tie("29%", "share")), text("So is that: 29%."))


def test_figures_cannot_change_places():
    cell = text("From −0.25 to 0.29.", tie("0.29", "share"), tie("-0.25", "slope"))
    assert "not at that point" in problems(cell)


@pytest.mark.parametrize("entry", [tie("9", "count"), {"figure": "0.05", "convention": "the usual level"}])
def test_a_declaration_cannot_outlive_its_figure(entry):
    assert "not at that point" in problems(text("There are 8.", entry))


def test_a_repeated_whole_number_must_be_told_apart():
    assert "more than once" in problems(text("In lesson 9 we counted 9.", tie("9", "count")))
    counted = tie("9", "count", after="counted")
    assert problems(text("In lesson 9 we counted 9.", counted)) == ""
    assert "not at that point" in problems(text("In lesson 9 we counted 8.", counted))


@pytest.mark.parametrize(
    ("entry", "reason"),
    [
        (tie("0.29", "0.29"), "only repeats"),
        (tie("-0.25", "-0.2501"), "only repeats"),
        (tie("29%", "29 / 100"), "only repeats"),
        (tie("29%", "float(0.29)"), "only repeats"),
        (tie("0.29", "tk.widgets.Lisa()._values"), "public names"),
        (tie("0.29", "tk.engine.moran"), "public names"),
        (tie("0.29", "[share]"), "one number"),
        (tie("0.29", "math.nan"), "one number"),
        (tie("0.29", "shares"), "NameError"),
        ({"figure": "0.29"}, "needs a figure and one of"),
        ({"figure": "0.29", "given": "trust me"}, "needs a figure and one of"),
        (tie("0.29", "share", quoted="a paper"), "needs a figure and one of"),
        ({"figure": "0.29", "quoted": ""}, "not empty"),
    ],
)
def test_a_declaration_that_proves_nothing_is_refused(entry, reason):
    with pytest.raises(DeclarationError, match=reason):
        problems(text(f"It is {entry['figure']}.", entry))


def test_setup_cannot_import_internals():
    with pytest.raises(DeclarationError, match="public names"):
        problems(text("Nothing.", setup=["from teachkit.engine import result"]))


def test_trying_other_options_leaves_the_lessons_widget_alone():
    cell = text(
        "It goes from 30 points to 40, and is still 30 for the next sentence.",
        tie("30", "below[1].result.pattern.n", after="from"),
        tie("40", "result_with(below[1], n=40).pattern.n"),
        tie("30", "below[1].result.pattern.n", after="still"),
    )
    assert problems(cell, new_code_cell("points = tk.widgets.RandomPoints(n=30)\npoints")) == ""


@pytest.mark.parametrize(
    ("portuguese", "agrees"),
    [
        ("Nove de 1.500 áreas: de 0,29 a −0,25.", True),
        ("Oito de 1.500 áreas: de 0,29 a −0,25.", False),
        ("Nove de 1.600 áreas: de 0,29 a −0,25.", False),
        ("Nove de 1.500 áreas: de 0,29 a 0,25.", False),
        ("Nove de 1.500 áreas: de −0,25 a 0,29.", False),
        ("Nove de 1.500 áreas: de 0.29 a −0,25.", False),
    ],
)
def test_the_translation_must_have_the_same_numbers(portuguese, agrees):
    english = text("Nine of 1,500 areas: from 0.29 to −0.25.", tie("9", "count"))
    assert (translation_problems(english, new_markdown_cell(portuguese)) == []) == agrees
