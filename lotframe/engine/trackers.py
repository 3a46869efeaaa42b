"""Starts a forecaster of any form as a tracker."""

from lotframe.engine.learning import Roster, predict
from lotframe.engine.revealed import Revealed
from lotframe.engine.single_items import HistoryTracker
from lotframe.model.arrays import Integers, Matrix, Vector
from lotframe.model.context import Context
from lotframe.model.history import Prediction
from lotframe.registry import forms
from lotframe.registry.guard import GuardedStrategy

# Planners ask for a few periods and then for a few more. One prediction of so many serves most of them, and
# one of four times as many the rest.
_PERIODS_AT_ONCE = 32


def start_tracker(
    forecaster: GuardedStrategy, context: Context, revealed: Revealed, roster: Roster | None, spans: Integers
) -> GuardedStrategy:
    if roster is not None and forms.learns(forecaster.strategy):
        return forecaster.guarding(LessonTracker(revealed, roster, spans))
    if not forms.tracks(forecaster.strategy):
        return forecaster.guarding(HistoryTracker(forecaster, context))
    tracker = forecaster.call("start", context)
    if not (hasattr(tracker, "observe") and hasattr(tracker, "forecast")):
        raise forecaster.fault("must return from start() an object with observe() and forecast()")
    return forecaster.guarding(tracker)


class LessonTracker:
    """Forecasts with what a learning forecaster had learnt by the current period."""

    def __init__(self, revealed: Revealed, roster: Roster, spans: Integers) -> None:
        self._revealed = revealed
        self._roster = roster
        self._spans = spans
        self._seen = 0
        self._latest: Prediction | None = None

    def observe(self, demand: Vector) -> None:
        self._seen += 1
        self._latest = None

    def forecast(self, rows: Integers, periods: int) -> Matrix:
        expected: Matrix = self.prediction(periods).expected[rows, :periods]
        return expected

    def prediction(self, periods: int) -> Prediction:
        """The prediction for all items, of at least so many periods."""
        if self._latest is None or self._latest.expected.shape[1] < periods:
            revealed = self._revealed
            # Before the first lesson only past errors are wanted, and that lesson serves for them.
            lesson = revealed.lessons[max(self._seen, min(revealed.lessons))]
            history = self._roster.history(
                revealed.demand[:, : self._seen], revealed.observed[:, : self._seen]
            )
            width = _PERIODS_AT_ONCE
            while width < periods:
                width *= 4
            self._latest = predict(lesson, history, width, self._spans)
        return self._latest
