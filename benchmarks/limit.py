"""The best possible policy for short windows, by stochastic dynamic programming, beside `hedge`.

At a setup in period j the state is the rest of the window, d[j+1..j+T-1]; leftover stock only shortens the
order. The lot either covers k < T periods exactly, or the whole window and y more:

    V[j] = K + min(holding(k) + E V[j+k], holding(T) + min over y of (h T y + S[j+T](y)))

S[k](y) is the expected cost of entering period k with stock y, before its demand is seen. The state lives on
quantiles of demand, and y on whole units. The policy then runs on the same instances as `hedge`.
"""

import numpy as np

import lotframe
from benchmarks.measure import COSTS, show
from lotframe import Matrix, Vector
from lotframe.paper.published import TABLED

_K, _PERIODS, _DRAWS = 800.0, 300, 32_768
_QUANTILES = {2: 256, 3: 64, 4: 32, 5: 16}


class BestPolicy:
    """For holding cost 1, and demand that is independent between periods."""

    def __init__(self, draws: Matrix, horizon: int) -> None:
        """`draws` is periods x draws, sorted."""
        self._horizon = horizon
        self._levels = draws.reshape(_PERIODS, _QUANTILES[horizon], -1).mean(axis=2)
        self._extra, self._whole_window = np.zeros(_PERIODS), np.zeros(_PERIODS)
        # For each period j and each k, E V[j] over the last k periods of its window.
        self._expected: dict[int, list[Vector]] = {}
        stock = np.arange(int(_K) + 1.0)
        entering = {period: np.zeros(len(stock)) for period in range(_PERIODS, _PERIODS + horizon)}
        for j in reversed(range(_PERIODS)):
            beyond = horizon * stock + entering[j + horizon]
            self._extra[j], self._whole_window[j] = beyond.argmin(), beyond.min()
            self._expected[j] = [self._values(j)]
            for _ in range(horizon - 1):
                self._expected[j].append(self._expected[j][-1].mean(axis=-1))
            # Rounding demand up keeps "stock covers it" exact, and the half unit makes up for that.
            chance = (
                np.bincount(np.ceil(draws[j]).astype(int), minlength=len(stock))[: len(stock)]
                / draws.shape[1]
            )
            left = stock + (0.5 if np.ptp(draws[j]) else 0.0)
            lasts = np.convolve(chance, left + np.interp(left, stock, entering[j + 1]))[: len(stock)]
            entering[j] = lasts + (1 - np.cumsum(chance)) * self._expected[j][-1]

    def _values(self, j: int) -> Vector:
        rest = self._horizon - 1
        best, cost = np.full((self._levels.shape[1],) * rest, np.inf), np.full((1,) * rest, _K)
        for k in range(1, self._horizon):
            if j + k >= _PERIODS:
                return np.asarray(np.minimum(best, cost))
            best = np.minimum(best, cost + self._expected[j + k][k])
            cost = cost + k * self._levels[j + k].reshape((-1,) + (1,) * (rest - k))
        return np.asarray(np.minimum(best, cost + self._whole_window[j]))

    def plan(self, window: lotframe.Window) -> float:
        j, needs = window.period, window.needs
        if needs[0] == 0:
            return 0.0
        if window.remaining <= self._horizon:
            return float(lotframe.optimal(needs, **COSTS).quantities[0])
        state = [int(np.abs(self._levels[j + k] - needs[k]).argmin()) for k in range(len(needs))]
        later = [self._expected[j + k][k][tuple(state[k + 1 :])] for k in range(1, len(needs))]
        choice = int(
            np.argmin(np.cumsum(np.arange(len(needs)) * needs) + np.array([*later, self._whole_window[j]]))
        )
        return float(needs[: choice + 1].sum() + (self._extra[j] if choice == len(later) else 0.0))


def run() -> None:
    totals = np.zeros(2)
    for setting in TABLED:
        draws = np.sort(lotframe.generate(setting.spec, instances=_DRAWS, seed=99).values.T, axis=1)
        instances, cells = lotframe.generate(setting.spec, instances=100), []
        for horizon in _QUANTILES:
            planners: list[str | lotframe.Planner] = ["hedge", BestPolicy(draws, horizon)]
            gaps = lotframe.compare(instances, planners, horizon).table()["gap_percent"].to_numpy()
            totals += gaps
            cells.append(f"T={horizon}: {gaps[0]:5.2f} ({gaps[1]:5.2f})")
        show(f"{setting.spec}: hedge (best policy)", "  ".join(cells))
    show(
        "what the best policy would take off the mean of 190 settings", f"{(totals[0] - totals[1]) / 190:.4f}"
    )
