"""The size of the HTML page, the time to write it, and the time until it can be used."""

import re
import tempfile
import time
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

import lotframe
from benchmarks.browser import chromium, find_chromium
from benchmarks.measure import COSTS, demand, show
from lotframe.results.result import Result

_WEEKS = 104


def run() -> None:
    browser = find_chromium()
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "page.html"
        for work, call in _cases():
            begun = time.perf_counter()
            result = call()
            computed = time.perf_counter()
            lotframe.write_report(result, path)
            writing = time.perf_counter() - computed
            kept = re.search(r"has room for ([\d,]*\d)", path.read_text(encoding="utf-8"))
            show(work, f"{path.stat().st_size / 1e6:.1f} MB with {kept[1] if kept else 'all'} items")
            show("  written in", f"{writing:.1f} s, after {computed - begun:.1f} s for the result")
            if browser is None:
                show("  opened in", "skipped: needs Chromium")
            else:
                _time_opening(browser, path)


def _cases() -> Iterator[tuple[str, Callable[[], Result]]]:
    sales = demand(5_000, _WEEKS)
    terms = {**COSTS, "lead_time": 2, "on_hand": 300}
    unsure = {**terms, "service_level": 0.95}
    size = f"5,000 items x {_WEEKS} weeks"
    yield f"firm plan, {size}", partial(lotframe.plan, sales, **terms)
    yield f"plan from a forecast, {size}", partial(lotframe.plan, sales, as_of="next", **unsure)
    yield f"forecast, {size}", partial(lotframe.forecast, sales)
    yield f"run, {size}", partial(lotframe.simulate, sales, "sm", **COSTS)
    yield f"compare of 8 rules, {size}", partial(lotframe.compare, sales, horizons=4, **COSTS)
    yield (
        f"firm plan, 100,000 items x {_WEEKS} weeks",
        partial(lotframe.plan, demand(100_000, _WEEKS), **terms),
    )


def _time_opening(executable: str, path: Path) -> None:
    """From the request for the file until the tables answer, and until a first item is drawn as well."""
    tables = []
    charts = []
    with chromium(executable) as browser:
        for _ in range(3):
            tab = browser.new_page()
            begun = time.perf_counter()
            tab.goto(path.as_uri(), wait_until="commit")
            tab.wait_for_selector("body[data-ready]")
            tables.append(time.perf_counter() - begun)
            tab.locator("#items input").press("Enter")
            tab.wait_for_selector("#panel[aria-busy=false]")
            charts.append(time.perf_counter() - begun)
            tab.close()
    show("  opened in", f"{min(tables):.1f} s, and {min(charts):.1f} s with a first item's charts")
