"""Planners x horizons x items, measured against the optimum."""
