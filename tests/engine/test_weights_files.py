import warnings
from contextlib import suppress
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import teachkit as tk
from teachkit.engine.weights import formats

W = tk.Weights
LINKS = {"01": ["02"], "03": [], "02": ["01"]}


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    return tmp_path_factory.mktemp("weights")


def read(folder, name, text, encoding="utf-8", **options):
    (folder / name).write_bytes(text.encode(encoding))
    return W.read(folder / name, **options)


@st.composite
def weights(draw, even=False):
    words = st.text("0aZã_-=", min_size=1, max_size=4).map("0{}".format)
    ids = draw(
        st.lists(draw(st.sampled_from([words, st.integers(-9, 10**7)])), min_size=1, max_size=7, unique=True)
    )
    cell = st.sampled_from([0, 1]) if even else st.just(0) | st.floats(1e-9, 1e9)
    matrix = np.array([[0 if a == b else draw(cell) for b in ids] for a in ids])
    return W(matrix, ids=ids, standardize=draw(st.booleans()))


@given(weights())
def test_gwt_keeps_ids_order_islands_and_weights(folder, w):
    back = W.read(w.write(folder / "w.gwt", overwrite=True), standardize=False)
    assert back.ids == w.ids
    assert (back.sparse != w.sparse).nnz == 0


@given(
    weights(even=True),
    st.sampled_from(["\n", "\r\n", "\r", " \n\n"]),
    st.sampled_from([" ", "\t", "   "]),
    st.sampled_from(["utf-8", "utf-8-sig", "latin-1", "utf-16"]),
    st.sampled_from(["w.gal", "w.GWT"]),
)
def test_ordinary_variants_read_the_same(folder, w, line_end, gap, encoding, name):
    text = w.write(folder / name, overwrite=True).read_text(encoding="utf-8")
    back = read(folder, name, text.replace(" ", gap).replace("\n", line_end), encoding)
    assert (back.ids, back.neighbors) == (w.ids, w.neighbors)


@given(weights(even=True), st.data())
def test_a_gal_file_that_lost_a_line_is_never_misread(folder, w, data):
    lines = [
        line for line in w.write(folder / "w.gal", overwrite=True).read_text("utf-8").split("\n") if line
    ]
    del lines[data.draw(st.integers(0, len(lines) - 1))]
    with pytest.raises(tk.TeachkitError):
        read(folder, "w.gal", "\n".join(lines))


@given(st.lists(st.text("0123 .-ae²\x00", max_size=7), max_size=7), st.sampled_from(["w.gal", "w.gwt"]))
def test_any_text_gives_two_areas_or_a_clear_error(folder, lines, name):
    with warnings.catch_warnings(action="ignore"), suppress(tk.TeachkitError):
        assert read(folder, name, "\n".join(["2", *lines])).n == 2


@pytest.mark.parametrize("header", ["3", '0 3 "layer name" id', "0 3 layer id"])
@pytest.mark.parametrize("island", ["03 0\n", "03 0\n\n"])
def test_gal_headers_islands_and_leading_zeros(folder, header, island):
    assert read(folder, "a.gal", f"{header}\n01 1\n02\n{island}02 1\n01").neighbors == LINKS


def test_ids_put_the_rows_in_the_maps_order_and_type(folder):
    w = read(folder, "a.gwt", "0 3 map code\n31 35 1\n35 31 1", ids=["35", "33", "31"])
    assert (w.ids, w.islands) == (("35", "33", "31"), ["33"])


def test_a_gwt_island_is_filled_in_only_where_rows_are_numbered(folder):
    with pytest.warns(tk.TeachkitWarning, match="taken as islands: 2"):
        assert read(folder, "a.gwt", "3\n1 3 1\n3 1 1").neighbors == {1: [3], 2: [], 3: [1]}
    with pytest.raises(tk.TeachkitError, match="ids="):
        read(folder, "a.gwt", "3\n1 2 1\n2 1 1")


def test_a_gwt_island_has_no_line_and_keeps_its_id_and_place(folder):
    w = W.from_neighbors({"01": ["02"], 'a;"b"=ã': [], "02": ["01", "04"], "04": []})
    header, *lines = w.write(folder / "w.gwt", overwrite=True).read_text("utf-8").splitlines()
    assert lines == ["01 02 1.0", "02 01 0.5", "02 04 0.5"]
    assert len(header.split(" ")) == 4 and '"' not in header  # or spdep and GeoDa would misread it
    assert list(W.read(folder / "w.gwt").neighbors.items()) == list(w.neighbors.items())


def test_an_island_written_as_a_link_to_itself_is_still_read(folder):
    w = read(folder, "a.gwt", "0 3 teachkit id\n01 02 1.0\n03 03 0\n02 01 1.0\n")
    assert list(w.neighbors.items()) == list(LINKS.items())


@pytest.mark.parametrize("name", ["w.gal", "w.gwt"])
def test_geodas_library_sees_the_island(tmp_path, name):
    pygeoda = pytest.importorskip("pygeoda")
    path = W.from_neighbors({7: [9], 8: [], 9: [7]}).write(tmp_path / name)
    theirs = getattr(pygeoda, f"read_{name[2:]}")(str(path), ["7", "8", "9"])
    assert [theirs.get_neighbors(row) for row in range(3)] == [(2,), (), (0,)]


def test_a_repeated_line_counts_once_and_lines_are_numbered_across_pieces(folder, monkeypatch):
    monkeypatch.setattr(formats, "_LETTERS_AT_ONCE", 3)
    text = "0 4 teachkit id\r\nb d 2\r\na e 1\r\n\r\nb d 2\r\nb a 1\r\n"
    w = read(folder, "a.gwt", text, standardize=False)
    assert (w.ids, w.sparse.toarray()[0].tolist()) == (("b", "a", "d", "e"), [0, 1, 2, 0])
    with pytest.raises(tk.TeachkitError, match=r"Line 7 .* no other weight"):
        read(folder, "a.gwt", text + "a e 3")


def test_geodas_distances_are_not_silently_taken_as_weights(folder):
    text = "0 3 map id\n1 2 10\n1 3 30\n2 1 10\n3 1 30\n"
    with pytest.warns(tk.TeachkitWarning, match="binary=True"):
        read(folder, "a.gwt", text)
    assert read(folder, "a.gwt", text, binary=True).sparse.toarray()[0].tolist() == [0, 0.5, 0.5]
    assert read(folder, "a.gwt", text, binary=False).sparse.toarray()[0].tolist() == [0, 0.25, 0.75]


@pytest.mark.parametrize(
    ("name", "text", "cause"),
    [
        ("a.gal", "", "Line 1 .* number of areas"),
        ("a.gal", "999999999\n", "Line 1"),
        ("a.gal", "2\n1 2\n2\n2 1\n1", "Line 3 .* 2 different neighbours of 1"),
        ("a.gal", "2\n1 1\n9\n2 0", "not among the areas: 9"),
        ("a.gal", "2\n1 0\n1 0", "Line 3 .* new area"),
        ("a.gal", "3\n1 1\n2\n2 1\n1", "announces 3 areas, and it holds 2"),
        ("a.gal", "1\n1 1\n1", "own neighbour"),
        ("a.gwt", "2\n1 2 0,5", "decimal point"),
        ("a.gwt", "2\n1 2 nan", "Line 2"),
        ("a.gwt", "2\n1 2 1\n1 2 3", "no other weight"),
        ("a.txt", "2", "must end in .gal or .gwt"),
    ],
)
def test_a_faulty_file_names_its_cause(folder, name, text, cause):
    with pytest.raises(tk.TeachkitError, match=cause):
        read(folder, name, text)


def test_absent_and_oversized_files_are_refused(folder, monkeypatch):
    with pytest.raises(tk.TeachkitError, match="could not be opened"):
        W.read(folder / "absent.gal")
    monkeypatch.setattr(formats, "MOST_BYTES", 3)
    with pytest.raises(tk.TeachkitError, match="may have up to"):
        read(folder, "a.gal", "1\n1 0")


def test_writing_never_overwrites_unasked_or_leaves_half_a_file(tmp_path, monkeypatch):
    path = W.lattice(2, 2).write(tmp_path / "w.gal")
    before = path.read_bytes()
    with pytest.raises(tk.TeachkitError, match="already exists"):
        W.lattice(3, 3).write(path)
    with pytest.raises(tk.TeachkitError, match="single words"):
        W.from_neighbors({"São Paulo": []}).write(path, overwrite=True)

    def disk_full(*_arguments):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(Path, "replace", disk_full)
    with pytest.raises(tk.TeachkitError, match="No space"):
        W.lattice(3, 3).write(path, overwrite=True)
    assert (list(tmp_path.iterdir()), path.read_bytes()) == ([path], before)


def test_gal_warns_that_it_drops_unequal_weights(tmp_path):
    with pytest.warns(tk.TeachkitWarning, match="gwt"):
        W.inverse_distance([(0, 0), (1, 0), (3, 0)]).write(tmp_path / "w.gal")


@pytest.mark.filterwarnings("ignore:::libpysal", "ignore:DBF", "ignore:The weights matrix")
@pytest.mark.parametrize("name", ["w.gal", "w.gwt"])
def test_files_pass_to_and_from_libpysal(tmp_path, name):
    libpysal = pytest.importorskip("libpysal")
    w = W.queen(tk.datasets.load("sao_paulo_municipalities"), ids="code").binary()
    file = libpysal.io.open(str(w.write(tmp_path / name, key="code")))
    theirs = file.read()
    file.close()
    linked = {area: others for area, others in w.neighbors.items() if others or name == "w.gal"}
    assert theirs.neighbors == linked and len(w.islands) == 1 and set(theirs.sparse.data) == {1}

    file = libpysal.io.open(str(tmp_path / f"theirs_{name}"), "w")
    file.write(w.to_libpysal())
    file.close()
    assert W.read(tmp_path / f"theirs_{name}", ids=w.ids).neighbors == w.neighbors


@given(weights())
def test_conversions_keep_ids_and_weights(w):
    pytest.importorskip("libpysal")
    for back in (
        W.from_libpysal(w.to_libpysal(), standardize=False),
        W(w.sparse, ids=w.ids, standardize=False),
    ):
        assert back.ids == w.ids
        assert back.sparse.toarray() == pytest.approx(w.sparse.toarray())


def test_a_libpysal_graph_is_taken_too():
    graph = pytest.importorskip("libpysal.graph")
    zones = tk.datasets.load("five_zones").iloc[[3, 0, 4, 2, 1]]
    theirs = W.from_libpysal(graph.Graph.build_contiguity(zones, rook=False, strict=True))
    assert theirs.neighbors == W.queen(zones).neighbors
