"""Works out what to release now where shortages are allowed, and the orders that are expected to follow."""

from functools import partial
from typing import NamedTuple, cast

import numpy as np
from attrs import evolve

from lotframe.engine.books import ledger_of
from lotframe.engine.chunks import Workers, map_chunks
from lotframe.engine.foresight import ViewAhead
from lotframe.engine.hindsight import is_plain, lots_with_shortages
from lotframe.engine.learning import Lessons, learn_lessons
from lotframe.engine.orchestrator import Policy, Run, Tick, foresee
from lotframe.engine.planning import EACH_NEED, Method, PlannedOrders, Quality
from lotframe.engine.releasing_planner import ErpRunner, LevelSetter, Release
from lotframe.engine.shortable_stock import arriving
from lotframe.model.advice import Advice
from lotframe.model.arrays import Matrix, continued, locked
from lotframe.model.ledger import Ledger
from lotframe.model.limits import check_size
from lotframe.model.problem import Problem
from lotframe.solver.chances import chances_above

RELEASE_PERIODS = 12
"""Where business goes on, a plan has the orders of so many periods, and of all known ones."""


class _Projection(NamedTuple):
    demand: Matrix
    quantities: Matrix
    ledger: Ledger
    quality: Quality
    advice: Advice


def plan_ahead(problem: Problem, method: Method, workers: Workers) -> PlannedOrders:
    releases = problem.planned_periods
    width = releases
    if problem.ongoing:
        releases = max(releases, RELEASE_PERIODS)
        width = releases + int(problem.lead_time.max())
    check_size(problem.size, problem.history + width)
    lessons = learn_lessons(problem, method.forecaster, [problem.demand.periods])
    found = map_chunks(partial(_plan_chunk, method, lessons, releases, width), problem, workers, runs=6)
    projected = _with_demand(problem, found.demand, releases)
    return PlannedOrders(projected, found.quantities, found.ledger, found.quality, found.advice)


def _plan_chunk(
    method: Method, lessons: Lessons, releases: int, width: int, chunk: Problem, tick: Tick | None
) -> _Projection:
    known = chunk.planned_periods
    policies = [Policy(planner, known, method.forecaster, lessons) for planner in (method.planner, EACH_NEED)]
    run, yardstick = foresee(chunk, policies)
    view = ViewAhead(run.outlook, chunk.history, chunk.lead_time)
    rows = np.flatnonzero(chunk.ends > chunk.history)
    prospect = view.prospect(rows, width)

    def for_all(values: Matrix) -> Matrix:
        filled = np.zeros((chunk.size, values.shape[1]))
        filled[rows] = values
        return filled

    expected = for_all(prospect.expected[:, :width])
    projected = _with_demand(chunk, expected, releases)
    ideal = lots_with_shortages(projected)
    exact = is_plain(chunk) & method.prefer_optimum

    quantities = ideal
    in_time = np.arange(width) <= chunk.lead_time[:, None]
    position = chunk.on_hand + (projected.planned_receipts * in_time).sum(axis=1)
    reorder_point = order_up_to = np.full(chunk.size, np.nan)
    if not exact.all():
        orders, first = _project(run, releases, chunk.demand.periods)
        quantities = np.where(exact[:, None], ideal, arriving(chunk, orders, width))
        has_levels = (
            ~exact & (chunk.ends > chunk.history + chunk.lead_time) & np.isfinite(first.reorder_point)
        )
        reorder_point = np.where(has_levels, first.reorder_point, np.nan)
        order_up_to = np.where(has_levels, first.order_up_to, np.nan)
    ledger = ledger_of(projected, quantities)

    each_need = arriving(chunk, yardstick.project(releases, chunk.demand.periods), width)
    quality = Quality(
        lower_bound=np.minimum(ledger_of(projected, ideal).cost, ledger.cost),
        lot_for_lot_cost=ledger_of(projected, each_need).cost,
        status=np.where(exact, "optimal", "heuristic"),
    )

    released = quantities[np.arange(chunk.size), np.minimum(chunk.lead_time, width - 1)]
    known_total = for_all(prospect.known_total[:, :1])
    unknown_total = for_all(prospect.unknown_total[:, :1])
    cover = (position + released)[:, None] - known_total
    whole = run.outlook.whole_units
    advice = Advice(
        position=position,
        reorder_point=reorder_point,
        order_up_to=order_up_to,
        lead_time_demand=(known_total + unknown_total)[:, 0],
        stockout_chance=chances_above(unknown_total, for_all(prospect.total_variance[:, :1]), whole, cover)[
            :, 0
        ],
        variance=for_all(prospect.variance[:, :width]),
        whole_units=whole,
    )
    if tick:
        tick(1.0)
    return _Projection(projected.planned_demand, quantities, ledger, quality, advice)


def _project(run: Run, releases: int, known_until: int) -> tuple[Matrix, Release]:
    """The orders of each period of release, and the levels behind the first."""
    twin = run.twin(releases)
    twin.step(known_until)
    first = cast(Release, cast(LevelSetter | ErpRunner, twin.planner).latest)
    for _ in range(releases - 1):
        twin.step(known_until)
    return twin.orders, first


def _with_demand(problem: Problem, expected: Matrix, releases: int) -> Problem:
    """The problem with the expected demand in its planned periods, through each item's last arrival."""
    periods = problem.history + expected.shape[1]
    demand = problem.demand
    goes_on = problem.ends > demand.periods
    lengths = np.where(goes_on, problem.history + releases + problem.lead_time, demand.lengths)
    values = np.concatenate([demand.values[:, : problem.history], expected], axis=1)
    values[np.arange(periods) >= lengths[:, None]] = 0.0
    receipts = np.concatenate([problem.receipts, problem.later_receipts, np.zeros((problem.size, 1))], axis=1)
    return evolve(
        problem,
        demand=evolve(demand, values=locked(values), lengths=lengths, columns={}, in_stock=None),
        costs=problem.costs.span(0, periods),
        receipts=continued(receipts, 0, periods),
        later_receipts=receipts[:, periods:],
    )
