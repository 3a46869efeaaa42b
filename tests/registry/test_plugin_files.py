import multiprocessing
import sys
from concurrent.futures import ProcessPoolExecutor

import pytest

from lotframe import InputError, Registry, simulate

PLUGIN = """
import lotframe
from lot_settings import PERIODS

class Cover:
    def plan(self, window):
        return window.needs[:PERIODS].sum() if window.needs[0] else 0

@lotframe.hookimpl
def lotframe_planners():
    return {"cover": Cover}
"""


def test_a_file_imports_its_neighbours_and_travels_to_a_new_process(file, monkeypatch):
    monkeypatch.setattr(sys, "path", sys.path[:])
    monkeypatch.setitem(sys.modules, "cloudpickle", None)
    file("PERIODS = 2", "lot_settings.py")
    path, registry = file(PLUGIN, "cover.py"), Registry()
    registry.load_file(path)
    Registry().load_file(path)
    path.unlink()
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        run = simulate([1, 2, 3], "cover", 2, setup_cost=9, holding_cost=1, registry=registry, executor=pool)
    assert run.quantities.tolist() == [3, 0, 3]


def test_a_file_without_a_strategy_is_refused_each_time(file, monkeypatch):
    monkeypatch.setattr(sys, "path", sys.path[:])
    path, registry = file("", "empty.py"), Registry()
    for _ in range(2):
        with pytest.raises(InputError, match="offers no strategy"):
            registry.load_file(path)
