"""Plans from a polars frame, and reads the orders back as one. A pandas frame works the same."""

import datetime as dt

import polars as pl

import lotframe

weeks = [dt.date(2027, 1, 4) + dt.timedelta(weeks=week) for week in range(6)]
demand = pl.DataFrame({"sku": "00123", "week": weeks, "qty": [40, 55, 0, 80, 35, 60]})

plan = lotframe.plan(demand, setup_cost=60, holding_cost=0.5, on_hand=100, lead_time=1, order_multiple=10)
print(plan.summary())
for order in plan.orders().iter_rows(named=True):
    print(f"release {order['quantity']:g} of {order['item']} on {order['release_date']}")
