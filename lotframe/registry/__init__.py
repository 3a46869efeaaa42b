"""Finds strategies through pluggy, configures them, and guards every call into them."""
