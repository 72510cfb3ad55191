"""The teaching kernel, installed and started as a student's would be."""

import pytest
from jupyter_client.kernelspec import KernelSpecManager
from jupyter_client.manager import KernelManager
from nbclient import NotebookClient
from nbformat.v4 import new_code_cell, new_notebook

from teachkit.classroom.cli import main
from teachkit.classroom.server_extension import KERNELS
from tests.course.notebooks import cells


@pytest.fixture(scope="module")
def specs(tmp_path_factory):
    prefix = tmp_path_factory.mktemp("prefix")
    assert main(["kernels", "--prefix", str(prefix)]) == 0
    return KernelSpecManager(kernel_dirs=[str(prefix / "share/jupyter/kernels")])


@pytest.fixture(scope="module")
def run(specs):
    manager = KernelManager(kernel_name="teachkit-pt", kernel_spec_manager=specs)
    manager.start_kernel()
    client = manager.blocking_client()
    client.start_channels()
    client.wait_for_ready(120)

    def execute(code):
        messages = []
        reply = client.execute_interactive(code, output_hook=messages.append, timeout=120)
        shown = [
            message["content"]
            for message in messages
            if message["msg_type"] not in ("status", "execute_input")
        ]
        return reply["content"]["status"], shown

    execute("mapa = tk.datasets.load('columbus')")
    yield execute
    client.stop_channels()
    manager.shutdown_kernel(now=True)


def test_there_is_one_for_each_language(specs):
    names = [specs.get_kernel_spec(f"teachkit-{code}").display_name for code in ("pt", "en")]
    assert names == ["teachkit (Português)", "teachkit (English)"]


@pytest.mark.parametrize(
    ("code", "words"),
    [
        ("tk.moran([1, 1, 1, 1], tk.Weights.lattice(2, 2))", "mesmo valor"),
        ("tk.moran(valores, w)", "em ordem"),
        ("Mapa", "'mapa'"),
        ("mapa['crimes']", "Você quis dizer 'crime'"),
        ("mapa.Crime", "Você quis dizer 'crime'"),
        ("tk.widgets.ClarkEvans(margin=0,5)", "escreva 0.5, e não 0,5"),
        ("tk.widgets.ClarkEvans(margin=0,05)", "escreva 0.05, e não 0,05"),
        ("abs(2,5)", "escreva 2.5"),
        ("print('a'", "parêntese"),
        ("tk.moran([], None, permutation=9)", "não tem a opção 'permutation'"),
        ("tk.morran", "'moran'"),
        ("open('<b>.csv')", "&lt;b&gt;.csv não existe"),
    ],
)
def test_a_usual_error_is_explained_and_still_stops_the_run(run, code, words):
    status, (shown,) = run(code)
    explanation, _folded, details = shown["data"]["text/html"].replace("&#x27;", "'").partition("<details>")
    assert (status, words in explanation, "Error" in details) == ("error", True, True)


@pytest.mark.parametrize(("code", "name"), [("1 / 0", "ZeroDivisionError"), ("mapa.loc[999]", "KeyError")])
def test_other_errors_keep_their_traceback(run, code, name):
    status, (shown,) = run(code)
    assert (status, shown["ename"]) == ("error", name)


def test_a_comma_that_makes_a_pair_gets_a_hint_once(run):
    run("%reload_ext teachkit")
    status, (shown,) = run("alfa = 2,5")
    assert (status, "escreva 2.5" in shown["data"]["text/plain"]) == ("ok", True)
    assert run("par = 2, 5") == ("ok", [])


def test_the_kernels_that_come_with_the_package_are_the_same(specs):
    packaged = KernelSpecManager(kernel_dirs=[str(KERNELS)])
    for name in ("teachkit-en", "teachkit-pt"):
        one, other = packaged.get_kernel_spec(name), specs.get_kernel_spec(name)
        assert (one.display_name, one.env, one.argv[-1]) == (other.display_name, other.env, other.argv[-1])


def test_a_lessons_first_cell_has_errors_explained_in_the_plain_kernel():
    notebook = new_notebook(cells=[new_code_cell(cells("pt", "00", "code")[0].source), new_code_cell("mapa")])
    NotebookClient(notebook, kernel_name="python3", timeout=120, allow_errors=True).execute()
    assert "Ainda não existe nada chamado 'mapa'" in notebook.cells[1].outputs[0].data["text/plain"]
