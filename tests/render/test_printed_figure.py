"""A printed figure's files."""

import io
import shutil
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import matplotlib as mpl
import numpy as np
import pytest
from PIL import Image

import teachkit as tk
from teachkit.render.printing.file_names import file_name
from tests.render.drawn import Drawn

TITLE = r"Renda de R$ 1 a R$ 2 em São João <b> & $\frac{$"


def figure(**options):
    return tk.thematic_map(tk.datasets.load("five_zones"), "value", **{"title": TITLE, **options})


def test_the_users_text_stays_text_in_an_svg():
    texts = Drawn(figure(source="Fonte: IBGE\x00 $x$", unit="_R$ e $", language="pt")).texts
    assert {TITLE, "Fonte: IBGE $x$.", "_R$ e $"} <= set(texts)


def test_a_pdf_has_real_text_in_an_embedded_font(tmp_path):
    path = figure().save(tmp_path / "a.PDF")
    assert b"/FontFile2" in path.read_bytes() and b"/Type3" not in path.read_bytes()
    if shutil.which("pdftotext"):
        assert TITLE in subprocess.check_output(["pdftotext", path, "-"], encoding="utf-8")


def test_a_png_is_16_cm_wide_at_300_dpi_and_long_text_stays_on_it():
    image = Image.open(io.BytesIO(figure(title="Título longo " * 30, source="w" * 300).to_bytes("png")))
    assert image.info["dpi"][0] == pytest.approx(300, abs=0.01) and abs(image.width - 16 / 2.54 * 300) < 1
    pixels = np.asarray(image.convert("L"))
    assert pixels[:, [0, -1]].min() == pixels[[0, -1]].min() == 255


def test_a_file_is_replaced_only_when_asked(tmp_path):
    path = tmp_path / "a.svg"
    path.write_text("mine")
    with pytest.raises(tk.TeachkitError, match="already exists"):
        figure().save(path)
    with pytest.raises(tk.TeachkitError, match=r"\.pdf, \.svg or \.png"):
        figure().save(tmp_path / "a.jpg")
    assert path.read_text() == "mine" and list(tmp_path.iterdir()) == [path]
    assert b"<svg" in figure().save(path, overwrite=True).read_bytes()


def test_it_is_the_same_in_any_thread_language_or_style_and_changes_no_setting():
    figures = [figure(language=language) for language in ("en", "pt")]
    alone = [one.to_bytes("svg") for one in figures]
    tk.set_language("pt")
    with mpl.rc_context({"text.usetex": True, "savefig.facecolor": "black", "font.family": "serif"}):
        with ThreadPoolExecutor(4) as pool:
            assert list(pool.map(lambda one: one.to_bytes("svg"), figures * 2)) == alone * 2
        assert mpl.rcParams["text.usetex"] and mpl.rcParams["svg.fonttype"] == "path"


def test_characters_that_the_font_lacks_are_told():
    with pytest.warns(tk.TeachkitWarning, match="京"):
        figure(title="東京").to_bytes("png", 30)


def test_matplotlib_loads_on_first_use_and_pyplot_never():
    code = """import sys, teachkit as tk
tk.thematic_map, tk.PrintedFigure
assert "matplotlib" not in sys.modules
assert tk.thematic_map(tk.datasets.load("five_zones"), "value")._repr_png_()[0].startswith(b"\\x89PNG")
print("matplotlib.pyplot" in sys.modules)"""
    assert subprocess.check_output([sys.executable, "-c", code], text=True).strip() == "False"


@pytest.mark.parametrize(
    ("words", "name"),
    [
        (("Mapa", "Óbitos/km² em São Paulo", 2020), "mapa-obitos-km2-em-sao-paulo-2020.pdf"),
        (("Gi*",), "gi-star.pdf"),
        (("../CON", None), "teachkit-con.pdf"),
        (("東京",), "teachkit.pdf"),
        (("abcdefghi " * 30,), "-".join(["abcdefghi"] * 8) + ".pdf"),
    ],
)
def test_file_names(words, name):
    assert file_name(*words, kind="pdf") == name
