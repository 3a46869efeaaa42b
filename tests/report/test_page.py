import os
import re
import shutil
import subprocess

import numpy as np
import pytest

from lotframe import compare, generate, plan, reproduce, simulate, write_report
from lotframe.report import plot_costs, plot_gaps, plot_orders
from tests.support import PAPER_COSTS

NAME = '<img src=x onerror="alert(1)"> $\\bad{$'
DEMAND = {"item": [NAME, "b"], "$x^$": [100, 5], "_two": [50, 5], "three": [70, 0]}
RESULTS = {
    "run": lambda: simulate(DEMAND, **PAPER_COSTS),
    "plan": lambda: plan(DEMAND, **PAPER_COSTS),
    "compare": lambda: compare(DEMAND, ["sm", "l4l"], [2, 3], **PAPER_COSTS),
    "reproduce": lambda: reproduce("sm", [2, 3], instances=2),
}


@pytest.mark.parametrize("kind", RESULTS)
def test_the_finding_comes_first_names_are_escaped_and_nothing_is_fetched(tmp_path, kind):
    result = RESULTS[kind]()
    write_report(result, tmp_path / "report.html")
    page = (tmp_path / "report.html").read_text()
    assert page.index(result.summary()[:20]) < page.index("<img") < page.index("numba")
    assert set(re.findall(r'<\w+[^>]* (?:src|href)="?(.{5})', page)) == {"data:"}
    assert ("&lt;img src=x" in page) == (kind != "reproduce")


def test_the_page_stays_small_with_many_items(tmp_path):
    write_report(simulate(generate(periods=12, instances=100_000), "sm"), tmp_path / "report.html")
    assert (tmp_path / "report.html").stat().st_size < 500_000


def test_in_a_browser(tmp_path):
    browser = shutil.which("chromium") or shutil.which("chromium-browser") or pytest.skip("needs Chromium")
    write_report(RESULTS["compare"](), tmp_path / "report.html")
    probe = "const d = frames[0].document; "
    probe += "const narrow = d.documentElement.scrollWidth <= 500; "
    probe += "document.title = [...d.images].map(i => i.naturalWidth > 0) + ' ' + narrow"
    (tmp_path / "probe.html").write_text(
        f'<body onload="{probe}"><iframe width=500 src=report.html></iframe>'
    )
    flags = "headless disable-gpu disable-quic no-first-run"
    flags += " disable-background-networking disable-component-update"
    flags += f" disable-sync allow-file-access-from-files dump-dom user-data-dir={tmp_path / 'profile'}"
    flags += " no-sandbox" if hasattr(os, "geteuid") and os.geteuid() == 0 else ""
    command = [browser, *(f"--{flag}" for flag in flags.split()), (tmp_path / "probe.html").as_uri()]
    dom = subprocess.run(command, capture_output=True, text=True, timeout=90, check=True).stdout
    assert "<title>true,true,true,true true</title>" in dom


def test_the_plots_show_the_results_figures():
    comparison = compare([[10, 10]], ["l4l", "ww"], [1, 2], setup_cost=30, holding_cost=1)
    assert [line.get_ydata().tolist() for line in plot_gaps(comparison).axes[0].lines] == [[50, 50], [50, 0]]
    assert [bar.get_width() for bar in plot_costs(comparison, 2).axes[0].patches] == [30, 60, 10, 0]
    stock, orders = plot_orders(plan([10, 10], setup_cost=30, holding_cost=1)).axes[0].lines
    assert (np.asarray(stock.get_ydata()).tolist(), orders.get_ydata().tolist()) == ([10, 0], [20])
