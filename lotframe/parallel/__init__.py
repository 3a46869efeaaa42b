"""Spreads a problem's items over cores or machines, in chunks."""

from lotframe.parallel.chunks import Tick, Workers, map_chunks, map_tasks

__all__ = ["Tick", "Workers", "map_chunks", "map_tasks"]
