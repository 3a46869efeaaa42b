import json

import pytest

from lotframe import InputError, inspect
from tests.reading.support import table

SALES = (
    "No,SKU,Date,Qty,Price,Status|1,A,2026-03-02,5,2.5,Open|2,A,2026-03-09,400,2.5,Void|"
    "3,B,2026-03-16,7,9,Open"
)


def test_it_shows_roles_skipped_rows_and_totals(file):
    seen = inspect(
        file(table(SALES)),
        items={"SKU": ["A", "B"], "Stock": [3, 4]},
        receipts={"SKU": ["A"], "ETA": ["2026-03-10"], "Qty": [20]},
    )
    demand, items, receipts = seen.tables
    assert demand.roles == {"item": "SKU", "period": "Date", "demand": "Qty", "status": "Status"}
    assert [(rows.rows, rows.quantity) for rows in demand.skipped] == [(1, 400)]
    assert (seen.item_totals, seen.periods, seen.period_kind) == ({"A": 5, "B": 7}, 3, "week")
    assert (items.totals["on_hand"], receipts.totals["quantity"]) == (7, 20)


def test_the_command_needs_no_costs(cli, file):
    file(table(SALES))
    shown = " ".join(cli("inspect demand.csv").stdout.split())
    assert "E Price ignored it holds money" in shown
    assert "from 2026-03-02 to 2026-03-16, and adds up to 12" in shown
    assert json.loads(cli("inspect demand.csv --format json").stdout)["total"] == 12


def test_a_refused_table_is_shown_as_far_as_it_was_understood(cli, file):
    file(table("SKU,Date,Qty|A,2026-03-02,many|A,2026-03-03,1"))
    result = cli("inspect demand.csv", status=2)
    assert "C Qty demand" in " ".join(result.stdout.split())
    assert "'many' is not a number" in result.stderr


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        ("--column itme=SKU", "did you mean 'item'"),
        ("--column item=SKW", "did you mean 'SKU'"),
        ("--column receipts.period=ETA", "there is no --receipts"),
        ("--where Staus=Open", "did you mean 'Status'"),
        ("--where Status=Shipped", "no row of demand.csv meets"),
    ],
)
def test_a_setting_that_fits_nothing_is_an_error(cli, file, flags, message):
    file(table(SALES))
    assert message in cli(f"inspect demand.csv {flags}", status=2).stderr


def test_a_missing_file_is_an_error():
    with pytest.raises(InputError, match="does not exist"):
        inspect("nowhere.csv")
