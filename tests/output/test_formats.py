import csv
import datetime as dt
import json
import os
import pty

import numpy as np
import openpyxl
import pytest

from lotframe import InputError, LotframeWarning, plan, reproduce, simulate, write

NAMES = ["=1+1", "[red]x", "00123", "\x1b[2Jwipe", "@é"]
DEMAND = {"item": NAMES, "2026-03-02": [1, 2, 3, 4, 0], "2026-03-09": [0.5, 2, 3, None, 0]}
COSTS = {"setup_cost": 10, "holding_cost": 1}


def written(result, path, **options):
    write(result, path, **options)
    return path.read_text(encoding="utf-8-sig")


def test_a_workbook_has_real_dates_and_numbers_and_text_stays_text(tmp_path):
    write(plan(DEMAND, **COSTS), tmp_path / "plan.xlsx")
    book = openpyxl.load_workbook(tmp_path / "plan.xlsx")
    assert book.sheetnames == ["Actions", "Orders", "Grid", "Items", "About"]
    first, monday = book["Orders"][2], dt.datetime(2026, 3, 2)
    assert [cell.value for cell in first] == ["=1+1", monday, monday, 1.5, False, None, False]
    assert (first[0].data_type, book["Orders"]["A4"].value) == ("s", "00123")
    assert [cell.value for cell in book["Grid"][4]] == ["=1+1", "projected stock", 0.5, 0]
    assert (book["Grid"]["C1"].value, book["Grid"].freeze_panes, book["Orders"].freeze_panes) == (
        monday,
        "C2",
        "B2",
    )


def test_a_sheet_that_would_be_cut_short_is_refused(tmp_path, monkeypatch):
    monkeypatch.setattr("lotframe.output.as_workbook._MOST_ROWS", 3)
    with pytest.raises(InputError, match="more than a sheet holds"):
        write(plan(DEMAND, **COSTS), tmp_path / "plan.xlsx")
    assert not list(tmp_path.iterdir())


def test_csv_defuses_formulas(tmp_path):
    rows = list(
        csv.DictReader(written(plan(DEMAND, **COSTS), tmp_path / "items.csv", view="items").splitlines())
    )
    assert [row["item"] for row in rows] == ["'=1+1", *NAMES[1:4], "'@é"]


def test_the_terminal_shows_names_as_they_are_and_obeys_none(tmp_path):
    text = written(plan(DEMAND, **COSTS), tmp_path / "plan.txt")
    assert "[red]x" in text
    assert r"\x1b[2Jwipe" in text
    assert "\x1b" not in text


def test_json_of_a_plan(tmp_path, monkeypatch):
    monkeypatch.setattr("lotframe.output.as_json._CELLS_AT_ONCE", 4)
    items = json.loads(written(plan(DEMAND, **COSTS), tmp_path / "plan.json"))["items"]
    assert [item["item"] for item in items] == NAMES
    assert [item["quantities"] for item in items] == [[1.5, 0], [4, 0], [6, 0], [4], [0, 0]]
    assert [item["cost"] for item in items] == [10.5, 12, 13, 10, 0]
    assert [len(item["orders"]) for item in items] == [1, 1, 1, 1, 0]


def test_json_has_no_infinity(tmp_path):
    run = simulate([[3, 0]], "fixed:quantity=5", setup_cost=0, holding_cost=1)
    (item,) = json.loads(written(run, tmp_path / "run.json"), parse_constant=pytest.fail)["items"]
    assert (item["cost"], item["optimal_cost"], item["gap_percent"]) == (4, 0, None)


def test_numpy_arguments_are_recorded_as_numbers(tmp_path):
    result = reproduce("sm", 2, instances=np.int64(2), seed=np.int32(7))
    settings = json.loads(written(result, tmp_path / "out.json"))["settings"]
    assert (settings["instances"], settings["seed"]) == (2, 7)


def test_a_workbook_lists_the_most_urgent_orders_first(tmp_path):
    demand = {"item": ["later", "now"], "Nov": [0, 1], "Dec": [1, 0]}
    write(plan(demand, setup_cost=1, holding_cost=1), tmp_path / "plan.xlsx")
    sheet = openpyxl.load_workbook(tmp_path / "plan.xlsx")["Orders"]
    assert [cell.value for cell in sheet["A"]] == ["item", "now", "later"]


@pytest.mark.parametrize("kind", ["csv", "json"])
def test_no_format_steers_a_terminal(kind):
    name = "a\x1b[2J\x9b\u202eb"
    result = plan({"item": [name], "demand": [1]}, **COSTS)
    screen, terminal = pty.openpty()
    write(result, f"/dev/fd/{terminal}", kind)
    os.write(terminal, b"END")
    shown = b""
    while not shown.endswith(b"END"):
        shown += os.read(screen, 10_000)
    os.close(terminal)
    os.close(screen)
    text = shown.decode().removesuffix("END")
    assert not set(text) & set("\x1b\x9b\u202e")
    if kind == "json":
        assert json.loads(text)["items"][0]["item"] == name
    else:
        assert r"a\x1b[2J\x9b\u202eb" in text


def test_no_limit_is_no_number(tmp_path):
    result = plan([1], max_order=np.inf, **COSTS)
    write(result, tmp_path / "plan.json")
    write(result, tmp_path / "plan.xlsx")
    written = json.loads((tmp_path / "plan.json").read_text(), parse_constant=pytest.fail)
    assert written["settings"]["max_order"] == "no limit"
    assert ("max_order", "no limit") in openpyxl.load_workbook(tmp_path / "plan.xlsx")["About"].values


@pytest.mark.parametrize(("letter", "kept"), [("x", 32_766), ("\N{NUT AND BOLT}", 16_383)])
def test_a_name_too_long_for_a_cell_is_cut_with_a_note(tmp_path, letter, kept):
    result = plan({"item": [letter * 40_000], "demand": [1]}, **COSTS)
    with pytest.warns(LotframeWarning, match="32,767 characters that a cell holds"):
        write(result, tmp_path / "plan.xlsx")
    assert openpyxl.load_workbook(tmp_path / "plan.xlsx")["Orders"]["A2"].value == letter * kept + "…"
