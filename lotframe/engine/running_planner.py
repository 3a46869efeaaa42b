"""A planner during one run: it is started, asked, checked, and held to the order rules."""

import copy

import numpy as np
from attrs import evolve

from lotframe.engine.netting import Balance, Timeline, deliver, net_window
from lotframe.engine.single_items import ItemByItem
from lotframe.errors import InputError, LotframeError
from lotframe.model.arrays import Flags, Integers, Matrix, Vector, locked
from lotframe.model.checks import fault_of
from lotframe.model.context import Context
from lotframe.model.window import Windows
from lotframe.protocols import AnyPlanner
from lotframe.registry import forms
from lotframe.registry.catalogue import name_of
from lotframe.registry.guard import GuardedStrategy
from lotframe.solver.compiling import kernel
from lotframe.solver.stock import NOISE

# A planner that adds up its lot in another order may fall short of the need by rounding.
_FORGIVEN = 1e-9


class RunningPlanner:
    """Any planner, started for one run. A planner that wraps another asks the other through this.

    Parameters
    ----------
    planner
        A planner of any form: for one item or a batch, with or without state.
    context
        What the wrapping planner's `start` was given.

    Examples
    --------
    >>> import lotframe
    >>> class Doubled:
    ...     def start(self, context):
    ...         inner = lotframe.Registry().create("planner", "l4l")
    ...         return DoubledRun(lotframe.RunningPlanner(inner, context))
    >>> class DoubledRun:
    ...     def __init__(self, inner):
    ...         self.inner = inner
    ...     def plan_batch(self, windows):
    ...         return 2 * self.inner.orders(windows)
    >>> lotframe.simulate([5, 5, 5], Doubled(), setup_cost=10, holding_cost=1).quantities
    array([10.,  0., 10.])
    """

    def __init__(self, planner: AnyPlanner | GuardedStrategy, context: Context) -> None:
        if not isinstance(planner, GuardedStrategy):
            planner = GuardedStrategy("planner", name_of(planner), planner)
        self._keeps_state = forms.keeps_state(planner.strategy)
        self._batch = _start(planner, context) if self._keeps_state else _as_batch(planner, context)
        self._has_rules: bool | None = None
        self._was_rounded = np.zeros(context.items, bool)

    def orders(self, windows: Windows) -> Vector:
        """Each item's order for the current period, checked and rounded to its order rules."""
        orders = self._checked_answer(windows)
        if self._has_rules is None:
            self._has_rules = bool(windows.rules.apply.any())
        if not self._has_rules:
            return orders
        allowed = windows.rules.round(np.maximum(orders, _least_orders(windows)))
        self._was_rounded |= (np.abs(allowed - orders) > _FORGIVEN * allowed) & (windows.known > 0)
        return allowed

    def plan_ahead(self, windows: Windows, periods: int, kept: Matrix | None = None) -> Matrix:
        """The orders of the window's first periods, if no more demand became known.

        Parameters
        ----------
        windows
            The current windows.
        periods
            How many periods to plan. The window may hold fewer.
        kept
            Orders that stand, items x periods, with NaN where there is none. The planner is asked only for
            the other periods, and for one whose kept order no longer covers its need.

        Returns
        -------
        Matrix
            The orders, items x periods, with NaN where an item's window has ended.
        """
        items, width = windows.needs.shape
        plan = np.zeros((items, min(periods, width)))
        costs = windows.costs(width + 1)
        timeline = Timeline(
            windows.demand, windows.receipts, np.zeros(items, np.int64), windows.known, windows.remaining
        )
        turnover = np.abs(windows.stock) + windows.demand.sum(axis=1)
        balance = Balance(level=windows.stock.copy(), noise=NOISE * turnover)
        for offset in range(plan.shape[1]):
            netted = net_window(offset, width, timeline, balance, costs)
            later = evolve(
                windows,
                period=windows.period + offset,
                receipts=windows.receipts[:, offset:],
                **netted._asdict(),
            )
            orders = np.full(items, np.nan)
            if kept is not None and offset < kept.shape[1]:
                orders = kept[:, offset]
            covered = orders >= later.needs[:, 0] * (1 - _FORGIVEN)
            undecided = ~covered & (later.known > 0)
            if undecided.any():
                orders = np.where(undecided, self.orders(_only(later, undecided)), orders)
            deliver(offset, orders, later.needs, timeline, balance, plan, offset)
        plan[np.arange(plan.shape[1]) >= windows.known[:, None]] = np.nan
        return plan

    def _copy(self) -> "RunningPlanner":
        """One that can be asked about later periods, without this one remembering it."""
        if not self._keeps_state:
            return self
        try:
            return copy.deepcopy(self)
        except Exception as error:
            raise self._batch.fault(f"keeps a state that copy.deepcopy cannot copy: {error}") from error

    def _checked_answer(self, windows: Windows) -> Vector:
        planner = self._batch
        needs = windows.needs
        answer = planner.numbers(planner.call("plan_batch", windows), (len(needs),), needs.shape)
        if answer.ndim == 1:
            answer = answer[:, None]
        row = _first_wrong_row(answer, needs, windows.known)
        if row < 0:
            return answer[:, 0]
        for quantity in answer[row, : windows.known[row]]:
            if not 0 <= quantity < np.inf:
                raise planner.fault(f"ordered a quantity that is {fault_of(quantity)}", row)
        raise planner.fault(f"ordered {answer[row, 0]:.12g}, short of the need of {needs[row, 0]:.12g}", row)

    def _first_failing_item(self, windows: Windows) -> int | None:
        """After a call failed: the first item for which it also fails alone, the due ones first."""
        others = np.setdiff1d(np.flatnonzero(windows.known), windows.due)
        for row in [*windows.due.tolist(), *others.tolist()]:
            try:
                self._checked_answer(_only(windows, np.arange(len(windows.known)) == row))
            except LotframeError:
                return int(row)
        return None


def _as_batch(planner: GuardedStrategy, context: Context) -> GuardedStrategy:
    if forms.plans_batches(planner.strategy):
        return planner
    if not forms.plans(planner.strategy):
        raise InputError(f"{planner} has only plan_levels(), which needs a service_level or a shortage_cost")
    return planner.guarding(ItemByItem([planner] * context.items))


def _start(planner: GuardedStrategy, context: Context) -> GuardedStrategy:
    """Start a planner with state: once for the batch, or else once for each item."""
    started = planner.call("start", context)
    if forms.plans_batches(started):
        return planner.guarding(started)
    if forms.plans(started):
        each = [planner.call("start", context._of_item(row)) for row in range(context.items)]
        return planner.guarding(ItemByItem([planner.guarding(own) for own in each]))
    if hasattr(started, "observe") and forms.plans(planner.strategy):
        return _as_batch(planner, context)  # The class is a forecaster too, and that was its tracker.
    raise planner.fault("must return from start() a new object with plan() or plan_batch()")


def _least_orders(windows: Windows) -> Vector:
    """The current need, and whatever later periods of the window cannot deliver under `max_order`."""
    least = windows.needs[:, 0].copy()
    rows = np.flatnonzero(np.isfinite(windows.rules.max_order))
    if len(rows):
        needed = np.cumsum(windows.needs[rows], axis=1)
        later_supply = windows.rules.max_order[rows, None] * np.arange(needed.shape[1])
        ahead = np.where(needed * (1 - NOISE) > later_supply, needed - later_supply, 0.0)
        least[rows] = np.maximum(least[rows], ahead.max(axis=1))
    return least


def _only(windows: Windows, chosen: Flags) -> Windows:
    """The batch with every other item switched off."""
    return evolve(
        windows,
        needs=locked(np.where(chosen[:, None], windows.needs, 0.0)),
        known=locked(np.where(chosen, windows.known, 0)),
        due=locked(windows.due[chosen[windows.due]]),
    )


@kernel
def _first_wrong_row(answer: Matrix, needs: Matrix, known: Integers) -> int:
    """The first item whose answer is not finite, is negative or runs short; -1 if there is none."""
    for i in range(len(answer)):
        for j in range(min(answer.shape[1], known[i])):
            if not 0 <= answer[i, j] < np.inf:
                return i
        if known[i] and answer[i, 0] < needs[i, 0] * (1 - _FORGIVEN):
            return i
    return -1
