"""The distribution of demand that has a given mean and variance.

Small counts are Poisson or negative binomial. Anything else is gamma, which is close to normal where the
spread is small, and is never negative.
"""

import numpy as np

from lotframe.model.arrays import Flags, Matrix, MutableVector
from lotframe.solver.compiling import kernel, subkernel

MOST_OUTCOMES = 1024
"""The room that `demand_outcomes` needs."""

_SCORES = np.linspace(-4.0, 4.0, 65)
_DENSITIES = np.exp(-(_SCORES**2) / 2) / np.exp(-(_SCORES**2) / 2).sum()
_NEGLIGIBLE = 1e-10
# Up to this standard deviation, whole units are told apart.
_COUNTED_SPREAD = 25.0


@subkernel
def demand_outcomes(
    mean: float, variance: float, step: float, counted: bool, values: MutableVector, chances: MutableVector
) -> int:
    """List the outcomes of a demand in rising order, with their chances. Kernels can call it.

    Parameters
    ----------
    mean, variance
        The demand's moments. Without variance there is one outcome.
    step
        The smallest difference in demand that matters to the caller.
    counted
        The demand comes in multiples of `step`.
    values, chances
        Room for `MOST_OUTCOMES` numbers each.

    Returns
    -------
    int
        The number of outcomes.

    Examples
    --------
    >>> import numpy as np
    >>> import lotframe.solver
    >>> values, chances = np.zeros((2, lotframe.solver.MOST_OUTCOMES))
    >>> count = lotframe.solver.demand_outcomes(2.0, 2.0, 1.0, True, values, chances)
    >>> values[:3], (chances[:3] * np.exp(2)).round(6)
    (array([0., 1., 2.]), array([1., 2., 2.]))
    """
    if mean <= 0 or variance <= 1e-18 * mean * mean:
        values[0] = mean
        chances[0] = 1.0
        return 1
    very_skewed = 2 * variance > mean * mean
    if (counted or very_skewed) and variance >= mean * step * (1 - 1e-9):
        return _negative_binomial(mean / step, variance / step**2, step, values, chances)
    # The quantiles of a gamma distribution, by the cube of Wilson and Hilferty (1931).
    c = min(variance / (9 * mean * mean), 0.5)
    total = 0.0
    for k in range(len(_SCORES)):
        root = max(1 - c + _SCORES[k] * np.sqrt(c), 0.0)
        values[k] = root * root * root
        chances[k] = _DENSITIES[k]
        total += values[k] * chances[k]
    for k in range(len(_SCORES)):
        values[k] *= mean / total
    return len(_SCORES)


@subkernel
def _negative_binomial(m: float, v: float, step: float, values: MutableVector, chances: MutableVector) -> int:
    """By the recursion P(x + 1) = P(x) (a x + b) / (x + 1), which is Poisson's where a is 0."""
    a = max(1 - m / v, 0.0)
    b = m * (1 - a)
    x = max(np.floor(m - 7 * np.sqrt(v)), 0.0)
    from_zero = x == 0
    chance = 1e-9
    if from_zero:
        chance = np.exp(b * np.log1p(-a) / a) if a > 1e-12 else np.exp(-m)
    count = 0
    mass = moment = 0.0
    while count < MOST_OUTCOMES - 1 and (x <= m or chance > _NEGLIGIBLE * mass):
        values[count] = x * step
        chances[count] = chance
        mass += chance
        moment += chance * x
        chance *= (a * x + b) / (x + 1)
        x += 1
        count += 1
    if from_zero and mass < 1 - 1e-7:
        # One last outcome stands for a tail that is too long to list.
        values[count] = max((m - moment) / (1 - mass), x) * step
        chances[count] = 1 - mass
        return count + 1
    for k in range(count):
        chances[k] /= mass
    return count


@subkernel
def _listed(mean: float, variance: float, whole: bool, values: MutableVector, chances: MutableVector) -> int:
    spread = np.sqrt(variance)
    if whole and spread <= _COUNTED_SPREAD:
        return demand_outcomes(mean, variance, 1.0, True, values, chances)
    return demand_outcomes(mean, variance, spread / 32, False, values, chances)


@kernel
def quantiles(expected: Matrix, variance: Matrix, whole: Flags, level: float) -> Matrix:
    """The demand that is not exceeded with the chance `level`, for each item and period."""
    found = np.empty(expected.shape)
    values = np.empty(MOST_OUTCOMES)
    chances = np.empty(MOST_OUTCOMES)
    for i in range(expected.shape[0]):
        for j in range(expected.shape[1]):
            count = _listed(expected[i, j], variance[i, j], whole[i], values, chances)
            k = 0
            below = chances[0]
            while below < level and k < count - 1:
                k += 1
                below += chances[k]
            found[i, j] = np.rint(values[k]) if whole[i] else values[k]
    return found


@kernel
def chances_above(expected: Matrix, variance: Matrix, whole: Flags, amounts: Matrix) -> Matrix:
    """The chance that demand exceeds the amount, for each item and period."""
    found = np.zeros(expected.shape)
    values = np.empty(MOST_OUTCOMES)
    chances = np.empty(MOST_OUTCOMES)
    for i in range(expected.shape[0]):
        for j in range(expected.shape[1]):
            count = _listed(expected[i, j], variance[i, j], whole[i], values, chances)
            # Whole demand exceeds an amount only from the next whole number on.
            limit = np.floor(amounts[i, j] + 1e-9) + 0.5 if whole[i] else amounts[i, j] + 1e-9
            for k in range(count):
                if values[k] > limit:
                    found[i, j] += chances[k]
    return found
