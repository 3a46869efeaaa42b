"""Reads tables as people save them.

Any source becomes a `Grid` of text (`sources`), and the grid a `Table` with a header (`table`). From there on
CSV, workbooks, Parquet and frames are read by the same code.
"""
