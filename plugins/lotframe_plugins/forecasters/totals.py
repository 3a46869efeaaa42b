"""Totals over several periods, for the forecasters that state their variance."""

import numpy as np

from lotframe import Integers, Matrix


def running_totals(values: Matrix) -> Matrix:
    """Each row's total before each period, and after the last."""
    running = np.zeros((len(values), values.shape[1] + 1))
    np.cumsum(values, axis=1, out=running[:, 1:])
    return running


def span_totals(values: Matrix, spans: Integers, periods: int) -> Matrix:
    """Each row's total over its span, starting in each of the first `periods` periods."""
    running = running_totals(values)
    totals: Matrix = np.take_along_axis(running, np.arange(periods) + spans[:, None], axis=1)
    return totals - running[:, :periods]
