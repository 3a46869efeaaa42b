"""Reads tables as people save them.

Any source becomes a `Grid` of text (`sources`), and the grid a `Table` with a header (`table`). From there on
CSV, workbooks, Parquet and frames are read by the same code.
"""

from lotframe.tables.reading.demand import read_demand
from lotframe.tables.reading.items import read_items
from lotframe.tables.reading.periods import locate_periods
from lotframe.tables.reading.receipts import read_receipts
from lotframe.tables.reading.sheets import mention_sheets

__all__ = ["locate_periods", "mention_sheets", "read_demand", "read_items", "read_receipts"]
