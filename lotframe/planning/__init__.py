"""The orders to place now."""
