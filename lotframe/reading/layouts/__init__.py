"""Chooses the layout that explains a table, picks the rows that count, and puts the figures together."""
