"""What those who embed lotframe see: docstrings, types and notebooks."""

import doctest
import inspect
import re

import pytest
from mypy import api as mypy

import lotframe
import lotframe.report
import lotframe.solver
import lotframe.testing
from tests.support import PAPER_COSTS, ROOT

PUBLIC = {
    f"{module.__name__}.{name}": getattr(module, name)
    for module in (lotframe, lotframe.report, lotframe.solver, lotframe.testing)
    for name in module.__all__
}
CALLS = [name for name, thing in PUBLIC.items() if inspect.isfunction(thing)]
CLASSES = [name for name, thing in PUBLIC.items() if inspect.isclass(thing)]


def run_examples(thing, name):
    """The number of examples, all of which passed."""
    found = [thing, *(member for _, member in inspect.getmembers(thing, inspect.isfunction))]
    runner, report = doctest.DocTestRunner(), []
    names = vars(inspect.getmodule(thing))
    for part in found:
        runner.run(
            doctest.DocTestParser().get_doctest(part.__doc__ or "", dict(names), name, None, 0),
            out=report.append,
        )
    assert not report, "".join(report)
    return runner.tries


@pytest.mark.parametrize("name", CALLS)
def test_a_call_explains_its_parameters_and_result_and_has_an_example_that_runs(name, monkeypatch):
    monkeypatch.chdir(ROOT)
    signature, text = inspect.signature(PUBLIC[name]), inspect.getdoc(PUBLIC[name])
    explained = re.findall(r"^\**(\w[\w, ]*)(?: :.*)?\n    \S", text, re.MULTILINE)
    assert set(signature.parameters) <= {word for line in explained for word in line.split(", ")}
    assert ("\nReturns\n" in text) == (signature.return_annotation not in (None, "None"))
    assert run_examples(PUBLIC[name], name) > 0


def test_the_examples_of_classes_run(monkeypatch):
    monkeypatch.chdir(ROOT)
    assert sum(run_examples(PUBLIC[name], name) for name in CLASSES) > 0


@pytest.mark.parametrize("call", [lotframe.simulate, lotframe.compare, lotframe.plan])
def test_help_shows_every_keyword_with_its_meaning(call):
    assert all(
        re.search(rf"^{name}\n    \w", call.__doc__, re.MULTILINE) for name in lotframe.Terms.__annotations__
    )


def test_results_have_real_types(tmp_path, monkeypatch):
    monkeypatch.chdir(ROOT)
    lines = [
        "import lotframe",
        "a: str = lotframe.optimal([1], 1, 1).cost",
        "b: str = lotframe.simulate([1], setup_cost=1, holding_cost=1).quantities",
        "c: float = lotframe.simulate('sales.csv', on_hand={'bolt': 1}).mean_gap_percent",
        "lotframe.plan([1], setup_kost=1)",
    ]
    said, _, _ = mypy.run(["--command", "\n".join(lines), "--config-file=", "--follow-imports=silent"])
    assert re.findall(r"^<string>:(\d+): error", said, re.MULTILINE) == ["2", "3", "5"]


def test_results_show_as_tables_in_a_notebook():
    demand = {"item": ["<b>"], "demand": [17]}
    for result in (
        lotframe.plan(demand, **PAPER_COSTS),
        lotframe.simulate(demand, "ww", **PAPER_COSTS),
        lotframe.compare(demand, "ww", 1, **PAPER_COSTS),
        lotframe.optimal(demand, **PAPER_COSTS),
    ):
        page = result._repr_html_()
        assert ("<table" in page, "<b>" in page) == (True, False)
