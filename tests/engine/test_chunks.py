import multiprocessing
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

import numpy as np
import pytest

from lotframe import PluginError, compare, generate, plan, simulate

DEMAND = generate("seasonal:sigma=30", 30, 11)


def comparison(**execution):
    return compare(DEMAND, ["hedge", "eiv", "sm"], [2, 5], forecaster="auto", nervousness=True, **execution)


@pytest.mark.parametrize(("jobs", "chunk_size"), [(1, 4), (2, 1), (3, 5)])
def test_results_are_identical_whatever_the_split(jobs, chunk_size):
    split = {"jobs": jobs, "chunk_size": chunk_size}
    assert comparison(**split).table().equals(comparison(jobs=1).table())
    terms = {"as_of": 20, "lead_time": np.arange(11), "min_order": 50 * np.arange(11)}
    assert plan(DEMAND, **terms, **split).orders().equals(plan(DEMAND, **terms, jobs=1).orders())


@pytest.mark.parametrize(
    "pool",
    [lambda: ThreadPoolExecutor(2), lambda: ProcessPoolExecutor(1, multiprocessing.get_context("spawn"))],
)
def test_and_on_any_executor(pool):
    with pool() as executor:
        assert comparison(executor=executor, jobs=4).item_table().equals(comparison().item_table())


def test_progress_rises_to_one():
    shares = []
    simulate(DEMAND, "sm", jobs=2, chunk_size=3, progress=shares.append)
    assert shares == sorted(shares)
    assert shares[-1] == pytest.approx(1)


def test_the_first_chunks_fault_is_the_one_reported():
    class Lazy:
        def plan(self, window):
            return 0

    with pytest.raises(PluginError, match="item '1' in period 1"):
        simulate(DEMAND, Lazy(), jobs=2, chunk_size=1)
