"""The digest of a comparison and of a reproduction."""

import itertools
from typing import Any

from lotframe.output.screen.blocks import Block, money
from lotframe.results.comparison import Comparison
from lotframe.results.reproduction import Reproduction


def comparison_blocks(result: Comparison) -> list[Block]:
    baseline, nervous = result.settings["baseline"], result.settings["nervousness"]
    headings = ["planner", "total cost", "gap %", "±", "orders", "mean stock"]
    headings += [f"vs {baseline}", "±", "%"] * bool(baseline) + ["nervousness %"] * nervous

    def line(row: dict[str, Any]) -> list[str]:
        cells = [
            row["planner"],
            money(row["cost"]),
            money(row["gap_percent"]),
            _margin(row, "gap", "gap_percent"),
        ]
        cells += [f"{row['order_count']:,}", f"{row['mean_stock']:,.1f}"]
        if baseline:
            cells += [
                money(row["difference"]),
                _margin(row, "difference", "difference"),
                money(row["difference_percent"]),
            ]
        return cells + [money(row["nervousness_percent"])] * nervous

    rows = sorted(result.table().to_dicts(), key=lambda row: (row["horizon"], round(row["cost"], 6)))
    blocks = [
        Block(f"Horizon {horizon}", headings, [line(row) for row in group])
        for horizon, group in itertools.groupby(rows, lambda row: row["horizon"])
    ]
    key = (
        f"The {result.reference} costs {money(rows[0]['optimal_cost'])}. The gap is the mean over items "
        "of the percentage above it, and ± is half a 95% confidence interval."
    )
    return [*blocks[:-1], Block(blocks[-1].title, headings, blocks[-1].rows, caption=key)]


def reproduction_blocks(result: Reproduction) -> list[Block]:
    blocks = []
    for _, group in itertools.groupby(result.rows(), lambda row: (row["pattern"], row["value"])):
        lines = [list(line) for _, line in itertools.groupby(group, lambda row: row["horizon"])]
        first = lines[0][0]
        source = f"Table {first['table']}" if first["table"] else "No published table"
        published = any(row["published_gap_percent"] is not None for row in lines[0])
        title = f"{source}: {first['pattern']}, {first['parameter']} {first['value']}. Gap in percent"
        blocks.append(
            Block(
                f"{title}, ours (published); * does not agree" if published else title,
                ["horizon", *(row["planner"] for row in lines[0])],
                [[str(line[0]["horizon"]), *map(_beside_published, line)] for line in lines],
                text_columns=(),
            )
        )
    return blocks


def _margin(row: dict[str, Any], name: str, mean: str) -> str:
    return "" if row[f"{name}_high"] is None else money(row[f"{name}_high"] - row[mean])


def _beside_published(row: dict[str, Any]) -> str:
    theirs = row["published_gap_percent"]
    ours = f"{'*' if row['agrees'] is False else ''}{money(row['gap_percent'])}"
    return ours if theirs is None else f"{ours} {f'({theirs:.2f})':>7}"
