"""Runs planners through time, keeps the books, and spreads the items over cores or machines."""
