"""Finds a grid's header, and reads its cells as dates, numbers, flags and codes."""
