"""Order rules: the exact solver beside `milp`, `hedge` under rules and on rare demand, and final orders."""

import tempfile
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import polars as pl

import lotframe
from benchmarks.data import WARMUPS, Sales, trial_sales
from benchmarks.measure import COSTS, demand, process, seconds, show

_TRIAL_ITEMS = 300
_TRIAL_HORIZONS = [4, 8, 12]
_MILP = "milp:time_limit=600"
_RULES: dict[str, dict[str, Any]] = {
    "a multiple": {"order_multiple": 50},
    "a minimum alone": {"min_order": 600},
    "a maximum alone": {"max_order": 300},
}


def run(folder: Path | None) -> None:
    """The trial needs the folder with the sales data sets."""
    beside_milp()
    many_items()
    rare_demand()
    forecast_horizons()
    if folder is None:
        print("the trial on real sales is skipped: give --data")
    else:
        trial(folder)


def beside_milp() -> None:
    """Both through `plan`, so the times include the checks, the books and the final orders."""
    many = demand(10_000, 52)
    few = many[:5]
    for name, rules in _RULES.items():
        ours = partial(lotframe.plan, many, jobs=1, **COSTS, **rules)
        milp = partial(lotframe.plan, few, _MILP, jobs=1, **COSTS, **rules)
        assert np.allclose(np.asarray(ours().cost)[: len(few)], milp().cost, rtol=1e-6)
        mine, theirs = seconds(ours, milp, rounds=1)
        mine /= len(many)
        theirs /= len(few)
        show(
            f"an item of 52 periods with {name}, beside milp",
            f"{mine * 1e6:.0f} µs, {theirs * 1e3:.0f} ms: {theirs / mine:,.0f} x",
        )


def many_items() -> None:
    wide = pl.DataFrame(demand(100_000, 52).astype(np.int64), schema=[str(week) for week in range(1, 53)])
    wide.insert_column(0, pl.Series("item", [f"SKU-{row:06}" for row in range(wide.height)]))
    terms = ["--setup-cost=800", "--holding-cost=1", "--min-order=600", "--order-multiple=50"]
    with tempfile.TemporaryDirectory() as folder:
        wide.write_csv(f"{folder}/demand.csv")
        command = ["-m", "lotframe", "plan", f"{folder}/demand.csv", *terms, f"--output={folder}/orders.csv"]
        usage = min(process(*command) for _ in range(2))
    show(
        "plan, CSV of 100,000 x 52 with a minimum and a multiple",
        f"{usage.seconds:.1f} s, {usage.gigabytes:.2f} GB",
    )


def rare_demand() -> None:
    worst = -np.inf
    for probability in (0.01, 0.02, 0.05, 0.1, 0.2):
        cells = []
        for size in (1, 3, 6, 12):
            drawn = lotframe.generate(f"intermittent:probability={probability},size={size}", 365, 200)
            result = lotframe.compare(
                drawn, ["hedge", "ww"], [2, 8], forecaster="auto", warmup=50, setup_cost=100
            )
            hedge, ww = result.table()["cost"].to_numpy().reshape(2, -1)
            above = 100 * (hedge / ww - 1)
            worst = max(worst, above.max())
            cells.append(f"size {size}: {above[0]:+.1f}, {above[1]:+.1f}")
        show(
            f"a sale in 1 of {1 / probability:.0f}: % by which hedge is above ww, T = 2, 8", "  ".join(cells)
        )
    show("rare demand: hedge at most above ww", f"{worst:.1f}%")


def forecast_horizons() -> None:
    for sigma in (10, 30, 70):
        drawn = lotframe.generate(f"stationary:sigma={sigma}", instances=1000)
        horizon = lotframe.compare(drawn, "l4l", 1).forecast_horizon
        assert horizon is not None
        show(
            f"periods that make the first order final, cycle 4, sigma {sigma}",
            f"median {horizon.median}, nine in ten {horizon.nine_in_ten}",
        )


def trial(folder: Path) -> None:
    """Percent by which total cost exceeds the optimum, with a minimum of 6 periods and packs of a half."""
    total = 0.0
    for name in WARMUPS:
        sales = trial_sales(folder, name)
        every = len(sales.mean) // _TRIAL_ITEMS
        sales = sales._replace(demand=sales.demand.take(slice(None, None, every)))
        _firm_plan(sales)
        result = lotframe.compare(
            sales.demand, ["hedge", "l4l"], _TRIAL_HORIZONS, warmup=sales.warmup, items=_terms(sales)
        )
        table = result.table()
        hedge, l4l = (100 * (table["cost"] / table["optimal_cost"] - 1)).to_numpy().reshape(2, -1)
        total += hedge.sum()
        gaps = ", ".join(f"{gap:.1f}" for gap in hedge)
        show(f"{name}: hedge at T = 4, 8, 12 (l4l)", f"{gaps} ({l4l[0]:.1f})")
    show("the sum of hedge's nine gaps", f"{total:.1f}")


def _terms(sales: Sales) -> pl.DataFrame:
    multiple = np.ceil(sales.mean / 2)
    return pl.DataFrame(
        {
            "item": sales.demand.items,
            "setup_cost": 8 * sales.mean,
            "holding_cost": 1.0,
            "order_multiple": multiple,
            "min_order": np.ceil(6 * sales.mean / multiple) * multiple,
        }
    )


def _firm_plan(sales: Sales) -> None:
    terms = _terms(sales)
    values = sales.demand.values[:, sales.warmup :]
    firm = pl.DataFrame(values, schema=[str(period + 1) for period in range(values.shape[1])], orient="row")
    firm.insert_column(0, terms["item"])
    best = lotframe.plan(firm, items=terms).table()
    rounded = lotframe.plan(firm, "ww", items=terms).table()
    seen_whole = lotframe.simulate(firm, "hedge", values.shape[1], items=terms).table()
    show(
        f"{sales.name}: plans with the status optimal",
        f"{(best['status'] == 'optimal').sum()} of {len(best)}",
    )
    for name, table in (("ww, rounded", rounded), ("hedge at T = n", seen_whole)):
        show(
            f"{sales.name}: {name}",
            f"{100 * (table['cost'].to_numpy().sum() / best['cost'].to_numpy().sum() - 1):z.2f}",
        )
    checked = lotframe.plan(firm.head(10), _MILP, items=terms.head(10)).cost
    agree = np.isclose(checked, best["cost"][:10], rtol=1e-6).sum()
    show(f"{sales.name}: first items whose cost milp confirms", f"{agree} of 10")
