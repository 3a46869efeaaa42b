"""What a column's heading means."""

import functools
import re

_DUE = """due due_date delivery_date arrival arrival_date eta expected_date expected_delivery
    expected_delivery_date requested_date requested_delivery_date required_date need_date receipt_date"""
_PLACED = "order_date po_date"

_SYNONYMS = {
    "item": """item items sku part product material article artikel series unique_id id code item_id item_code
        item_no item_number item_name sku_id sku_code part_id part_no part_number product_id product_code
        product_name material_number article_number""",
    "location": "location site warehouse plant store depot branch dc location_id location_code store_id",
    "period": f"""period date datum ds week month day quarter time t timestamp week_start week_starting
        week_ending week_no week_number period_start sales_date year_month {_DUE} {_PLACED}""",
    "year": "year",
    "demand": """demand y qty quantity menge sales units volume usage consumption requirement requirements
        sold units_sold qty_sold quantity_sold order_qty order_quantity sales_qty demand_qty
        gross_requirements value""",
    "forecast": "forecast forecast_qty",
    "receipts": "receipts receipt scheduled_receipts open_orders open_order on_order",
    "open_quantity": """open_qty open_quantity qty_open outstanding outstanding_qty outstanding_quantity
        remaining remaining_qty remaining_quantity balance balance_qty""",
    "setup_cost": "setup_cost setup order_cost ordering_cost fixed_cost",
    "holding_cost": "holding_cost holding carrying_cost",
    "holding_rate": "holding_rate carrying_rate",
    "unit_cost": "unit_cost purchase_price standard_cost cost_per_unit",
    "shortage_cost": "shortage_cost",
    "service_level": "service_level",
    "group": "group",
    "on_hand": """on_hand stock inventory opening_stock stock_on_hand qty_on_hand on_hand_qty initial_stock
        current_stock current_inventory opening_inventory beginning_inventory stock_qty soh""",
    "safety_stock": "safety_stock",
    "lead_time": "lead_time lead_time_periods",
    "lead_time_days": "lead_time_days",
    "lead_time_weeks": "lead_time_weeks",
    "lead_time_months": "lead_time_months",
    "min_order": "min_order moq minimum_order min_order_qty minimum_order_quantity min_qty",
    "order_multiple": "order_multiple multiple pack_size rounding_value",
    "max_order": "max_order maximum_order max_order_qty maximum_order_quantity max_qty",
}
_ROLES = {word.replace("_", ""): role for role, words in _SYNONYMS.items() for word in words.split()}

CURRENCY = "[$€£¥]"
_MONEY = re.compile(rf"(?i){CURRENCY}|\b(eur|usd|gbp|chf|jpy|cny|inr|cad|aud|sek|nok|dkk|pln)\b")
# Only a unit that cannot change a column's meaning is dropped: "Holding cost (per year)" stays unknown.
_UNIT = re.compile(r"[(\[]\s*(units?|pcs|pieces|ea|each|kg)\s*[)\]]")

TOTAL = r"(?i)^((grand |sub ?-?)?totals?|sum|summe|gesamt(summe|ergebnis)?)\s*:?$"
AVERAGE = r"^(?i:average|avg|mean)$"
MENTIONS_TOTAL = (
    rf"{TOTAL}|\b((sub|grand)?totals?|(zwischen)?summe|gesamt)\b|^(all( items)?|sum of .*)$|{AVERAGE}"
)


@functools.lru_cache(maxsize=2**18)
def plain(heading: str) -> str:
    """A heading without its case, spaces and punctuation."""
    return re.sub(r"[\W_]", "", _UNIT.sub("", _MONEY.sub("", heading.casefold())))


def role_of(heading: str) -> str | None:
    """A percentage can only be the holding rate, and an amount of money only a cost."""
    role = _ROLES.get(plain(heading))
    if "%" in heading:
        return "holding_rate" if role in ("holding_cost", "holding_rate") else None
    return None if role and not role.endswith("_cost") and _MONEY.search(heading) else role


def is_order_date(heading: str) -> bool:
    return plain(heading) in map(plain, _PLACED.split())


def precedence(heading: str, role: str) -> tuple[bool, ...]:
    """Of several headings for a role, the highest wins: a period is when goods are due, not ordered."""
    word = plain(heading)
    due = word in map(plain, _DUE.split())
    return word == "duedate", due, word == "date", word == plain(role), not is_order_date(heading)


def form_of(label: str) -> str:
    """The same for labels that differ only in their numbers."""
    return re.sub(r"\d+", "0", label.lower())


def is_total(label: str) -> bool:
    return bool(re.match(TOTAL, label))
