"""Frozen values: what is to be planned, and what a strategy is shown of it."""
