import itertools
import signal
import sys
import threading
from concurrent.futures import ThreadPoolExecutor

import highspy
import numpy as np
import pytest
from hypothesis import assume, given
from hypothesis import strategies as st

from lotframe import InputError, PluginError, optimal, plan, simulate
from tests.support import cases, cost_of, series


@given(cases(longest=12))
def test_agrees_with_the_solver(case):
    assert plan(planner="milp", **case).cost == pytest.approx(optimal(**case).cost, rel=1e-6, abs=1e-6)


@given(
    series(4, st.integers(0, 6)),
    series(4, st.integers(0, 20)),
    st.integers(0, 6),
    st.integers(1, 3),
    st.integers(6, 8),
)
def test_equals_enumeration_under_order_rules(demand, setup, smallest, multiple, largest):
    sizes = [0, *(q for q in range(1, largest + 1) if q >= smallest and q % multiple == 0)]
    feasible = [q for q in itertools.product(sizes, repeat=4) if (np.cumsum(q) >= np.cumsum(demand)).all()]
    assume(feasible)
    rules = {"min_order": smallest, "order_multiple": multiple, "max_order": largest}
    exact = plan(demand, "milp", setup_cost=setup, holding_cost=1, **rules)
    assert exact.cost == pytest.approx(min(cost_of(q, demand, np.array(setup), 1) for q in feasible))
    assert exact.status == "optimal"


def test_beats_rounding_which_is_not_called_optimal():
    # Without rules, one lot of 11 costs 6. Rounded to 20, it holds 10 + 9; two lots of 10 hold 9.
    terms = {"setup_cost": 5, "holding_cost": 1, "order_multiple": 10}
    rounded, exact = plan([10, 1], "ww", **terms), plan([10, 1], "milp", **terms)
    assert (rounded.cost, rounded.status, rounded.lower_bound) == (24, "rounded", 19)
    assert (exact.cost, exact.status) == (19, "optimal")
    assert "optimal" not in rounded.summary()
    assert simulate([10, 1], "milp", 2, **terms).cost == 19


def test_a_time_limit_leaves_a_feasible_plan_and_a_gap():
    demand = np.random.default_rng(0).integers(0, 200, 150)
    result = plan(demand, "milp:time_limit=0.000001", setup_cost=800, holding_cost=1, order_multiple=70)
    assert result.status == "time limit"
    assert optimal(demand, 800, 1).cost <= result.lower_bound < result.cost
    assert result.stock.min() >= 0


def test_says_what_to_install(monkeypatch):
    monkeypatch.setitem(sys.modules, "highspy", None)
    with pytest.raises(InputError, match=r"pip install \"\.\[milp\]\""):
        plan([1], "milp", setup_cost=1, holding_cost=1)


def test_solves_in_a_thread_that_has_run_highs_with_more_threads():
    def after_other_work():
        other = highspy.Highs()
        other.silent()
        other.setOptionValue("threads", 2)
        other.addIntegral(lb=0, ub=1)
        other.run()
        return plan([13, 16], "milp", setup_cost=18, holding_cost=2, min_order=27)

    with ThreadPoolExecutor(1) as thread:
        assert thread.submit(after_other_work).result().cost == 50


def test_a_failure_of_highs_is_no_time_limit(monkeypatch):
    monkeypatch.setattr(highspy.Highs, "getModelStatus", lambda _: highspy.HighsModelStatus.kMemoryLimit)
    with pytest.raises(PluginError, match="HiGHS ended with the status 'Memory limit reached'"):
        plan([1, 2], "milp", setup_cost=1, holding_cost=1)


@pytest.mark.parametrize("jobs", [1, 2])
def test_ctrl_c_stops_a_solve(monkeypatch, jobs):
    run = highspy.Highs.run
    first = threading.Lock()
    statuses = []

    def interrupted(model):
        if first.acquire(blocking=False):
            threading.Timer(0.05, signal.pthread_kill, (threading.main_thread().ident, signal.SIGINT)).start()
        run(model)
        statuses.append(model.getModelStatus())

    monkeypatch.setattr(highspy.Highs, "run", interrupted)
    demand = np.tile(np.random.default_rng(0).integers(60, 140, 100), (130, 1))
    before = signal.signal(signal.SIGINT, signal.default_int_handler)
    with pytest.raises(KeyboardInterrupt):
        plan(demand, "milp", setup_cost=800, holding_cost=1, min_order=600, order_multiple=50, jobs=jobs)
    signal.signal(signal.SIGINT, before)
    assert set(statuses) == {highspy.HighsModelStatus.kInterrupt}
