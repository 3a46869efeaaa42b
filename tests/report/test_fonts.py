import io
import warnings

import pytest
from matplotlib import font_manager

from lotframe import LotframeWarning, compare, plan
from lotframe.report import fonts, plot_costs, plot_gaps, plot_orders

COSTS = {"setup_cost": 9, "holding_cost": 1}


def messages_of_drawing(label):
    """With the label as a period, as a tick of a bar, and in a legend."""
    with warnings.catch_warnings(record=True, action="always") as said:
        orders = plan({"item": ["a"] * 2, "period": [f"{label}1", f"{label}2"], "demand": [5, 7]}, **COSTS)
        comparison = compare([5, 7], {label: "ww"}, [1, 2], **COSTS)
        said.clear()
        for picture in (plot_orders(orders), plot_costs(comparison), plot_gaps(comparison)):
            picture.savefig(io.BytesIO(), format="svg")
    return {(warning.category, str(warning.message)) for warning in said}


def test_a_character_comes_from_another_installed_font():
    # matplotlib ships this letter in its STIX fonts, but not in the font that it writes with.
    assert messages_of_drawing("\N{SCRIPT SMALL G}") == set()


def test_chinese_is_drawn_where_a_font_has_it():
    if not any("CJK" in path for path in font_manager.findSystemFonts()):
        pytest.skip("no CJK font is installed")
    assert messages_of_drawing("第") == set()


def test_without_a_font_there_is_one_note(monkeypatch):
    monkeypatch.setattr(fonts, "_installed", list)
    ((category, message),) = messages_of_drawing("第三周")
    assert category is LotframeWarning
    assert "Noto Sans CJK" in message
