import numpy as np
from attrs import frozen

from lotframe import Context, InputError, Integers, Matrix, Tracker, Vector


@frozen
class Given:
    """Your own forecast of each period, from a `forecast` column. The last value goes on past its end."""

    def start(self, context: Context) -> Tracker:
        if context.forecast is None:
            raise InputError(
                "the forecaster 'given' needs a forecast column in the demand file, or in Python forecast="
            )
        return _Tracker(context.forecast)


class _Tracker:
    needs_history = False

    def __init__(self, forecast: Matrix) -> None:
        self._forecast = forecast
        self._seen = 0

    def observe(self, demand: Vector) -> None:
        self._seen += 1

    def forecast(self, rows: Integers, periods: int) -> Matrix:
        columns = np.minimum(np.arange(self._seen, self._seen + periods), self._forecast.shape[1] - 1)
        expected: Matrix = self._forecast[rows[:, None], columns]
        if np.isnan(expected).any():
            raise InputError("the forecaster 'given' finds only blanks in the forecast column")
        return expected
