"""The exact expected cost of a policy, by Markov chains that share no code with lotframe's planners."""

import itertools
import warnings
from collections.abc import Sequence

import numpy as np
from scipy import sparse, stats

import lotframe
from lotframe import Cube, Integers, Matrix, Vector


def finite_cost(
    chances: Sequence[Vector], levels: Sequence[tuple[float, float]], K: float, p: float
) -> float:
    """Of (s, S) pairs from no stock, with backorders and h = 1. `chances[t][d]` is that of a demand of d."""
    lowest = -sum(map(len, chances))
    stock = np.arange(lowest, max(top for _, top in levels) + 1).astype(int)
    state = (stock == 0) * 1.0
    cost = 0.0
    for demand, (reorder_point, top) in zip(chances, levels, strict=True):
        ordering = state[stock <= reorder_point].sum()
        state = np.where(stock <= reorder_point, 0.0, state) + ordering * (stock == top)
        state = np.convolve(state, demand[::-1])[len(demand) - 1 :]
        cost += K * ordering + state @ np.where(stock > 0, stock, -p * stock)
    return float(cost)


def stationary_cost(mean: float, reorder_point: int, top: int, K: float, p: float) -> float:
    """Of one (s, S) pair a period, for ever, under Poisson demand with backorders and h = 1."""
    demand = np.arange(int(10 * mean) + top)
    chances = stats.poisson.pmf(demand, mean)
    visits: list[float] = []
    for drop in range(top - reorder_point):
        arriving = (drop == 0) + sum(visits[earlier] * chances[drop - earlier] for earlier in range(drop))
        visits.append(arriving / (1 - chances[0]))
    left = top - np.arange(len(visits))[:, None] - demand
    costs = np.where(left > 0, left, -p * left) @ chances
    return float((K + np.dot(visits, costs)) / sum(visits))


def lost_sales_cost(mean: float, lead_time: int, K: float, p: float) -> float:
    """Of `hedge` a period, for ever, under Poisson demand with lost sales and h = 1.

    A state is the stock after this period's arrival, and the orders that arrive in the next periods.
    """
    most = int(mean * (lead_time + 1) + 4 * np.sqrt(mean * (lead_time + 1)) + 2 * np.sqrt(2 * K * mean))
    states = [state for state in itertools.product(range(most + 1), repeat=lead_time) if sum(state) <= most]
    places = {state: place for place, state in enumerate(states)}
    orders = _orders_in(np.array(states), mean, lead_time, K, p)

    demand = np.arange(int(10 * mean) + most)
    chances = stats.poisson.pmf(demand, mean)
    costs = np.zeros(len(states))
    moves = sparse.lil_array((len(states), len(states)))
    for place, (stock, *pipeline) in enumerate(states):
        costs[place] = (
            K * (orders[place] > 0) + np.where(demand < stock, stock - demand, p * (demand - stock)) @ chances
        )
        arriving, *later = [*pipeline, int(orders[place])]
        for left in range(stock + 1):
            chance = chances[stock - left] if left else chances[stock:].sum()
            moves[places[left + arriving, *later], place] += chance
    step = moves.tocsr()
    shares = np.eye(1, len(states))[0]
    for _ in range(300):
        shares = (shares + step @ shares) / 2
    return float(shares @ costs)


def _orders_in(states: Integers, mean: float, lead_time: int, K: float, p: float) -> Vector:
    """What `plan` releases in each state."""
    count = len(states)
    rows, waits = np.nonzero(states[:, 1:])
    receipts = {"item": (rows + 1).astype(str), "period": waits + 3, "quantity": states[rows, waits + 1]}
    with warnings.catch_warnings(action="ignore", category=lotframe.LotframeWarning):
        plan = lotframe.plan(
            lotframe.generate(f"poisson:mean={mean}", periods=1, instances=count),
            as_of="next",
            on_hand=states[:, 0],
            receipts=receipts if len(rows) else None,
            lead_time=lead_time,
            setup_cost=K,
            shortage_cost=p,
            unmet="lost",
        )
    return plan.table()["release_now"].to_numpy()


class KnownDistribution:
    """A forecaster that draws from the given chances, and repeats the last period's for ever."""

    needs_history = False

    def __init__(self, chances: Sequence[Vector]) -> None:
        self._chances = chances
        self._seen = 0

    def start(self, context: lotframe.Context) -> "KnownDistribution":
        return KnownDistribution(self._chances)

    def observe(self, demand: Vector) -> None:
        self._seen += 1

    def forecast(self, rows: Integers, periods: int) -> Matrix:
        means = [chances @ np.arange(len(chances)) for chances in self._ahead(periods)]
        return np.tile(means, (len(rows), 1))

    def sample(self, rows: Integers, levels: Matrix) -> Cube:
        ahead = zip(self._ahead(len(levels)), levels, strict=True)
        return np.tile(
            [np.searchsorted(np.cumsum(chances), own) for chances, own in ahead], (len(rows), 1, 1)
        )

    def _ahead(self, periods: int) -> list[Vector]:
        return [self._chances[min(self._seen + period, len(self._chances) - 1)] for period in range(periods)]


class RecordedHedge:
    """`hedge`, keeping the levels that it gives the first item in each period."""

    def __init__(self) -> None:
        self._hedge = lotframe.Registry().create("planner", "hedge")
        self.levels: list[tuple[float, float]] = []

    def plan_levels(self, positions: lotframe.Positions) -> lotframe.Levels:
        levels: lotframe.Levels = self._hedge.plan_levels(positions)
        self.levels.append((float(levels.reorder_point[0, 0]), float(levels.order_up_to[0, 0])))
        return levels


def rounded_normal(mean: float, sd: float) -> Vector:
    below: Vector = stats.norm.cdf(np.arange(int(mean + 7 * sd)) + 0.5, mean, sd)
    return np.diff(below, prepend=0.0)


def levels_of_hedge(chances: Sequence[Vector], K: float, p: float) -> list[tuple[float, float]]:
    planner = RecordedHedge()
    forecaster = KnownDistribution(chances)
    demand = np.zeros(len(chances))
    with warnings.catch_warnings(action="ignore", category=lotframe.LotframeWarning):
        lotframe.simulate(
            demand, planner, 0, forecaster=forecaster, setup_cost=K, holding_cost=1, shortage_cost=p
        )
    return planner.levels
