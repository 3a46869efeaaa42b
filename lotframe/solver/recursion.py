"""The exact dynamic program, after Wagelmans, van Hoesel and Kolen (1992).

Going back in time, the cost of ordering in t and setting up next in k is a line in the price p of carrying
a unit from t to a fixed origin:

    cost(t, k) = K[t] + v[k] + p * q[k] + terms without k

where q[k] is the demand between the origin and k. The best k lies on the lower convex hull of the points
(q, v). Without a motive to buy ahead p only rises, so the best k is the hull's far end and the whole takes
O(n). Otherwise a binary search finds it, in O(n log n).

The textbook puts the origin at the last period, where q and v grow with n and with its square until their
differences drown in rounding. Here the origin moves along, at an amortised cost of O(1) a period.
"""

from lotframe.model.arrays import Integers, Matrix, Vector
from lotframe.solver.compiling import subkernel

TIE = 1e-10
"""Costs that differ by less than this share are equal."""

NO_ORDER = -1

HULL_ROWS = 4
"""The rows of the matrix in which `solve` works."""

_ROUNDING = 1e-14


@subkernel
def solve(
    needs: Vector,
    setup: Vector,
    holding: Vector,
    unit: Vector,
    bonus: Vector,
    next_setup: Integers,
    room: Matrix,
) -> None:
    """Fill `next_setup[t]` with the period of the order after one in t, or with NO_ORDER if t needs none.

    A last lot that starts in t earns `bonus[t]`, unless `bonus` is empty; its next setup is then n + 1.
    `room` is HULL_ROWS x (n + 1) or wider.
    """
    n = len(needs)
    discounts, k, q, v = room[0], room[1], room[2], room[3]

    # How far below period t's price any earlier period can deliver. Without a motive to buy ahead that is 0.
    motive = False
    for t in range(1, n):
        motive |= holding[t - 1] + (unit[t - 1] - unit[t]) < 0
    discounts[0] = least = 0.0
    for t in range(1, n if motive else 0):
        least = min(0.0, least + holding[t - 1] + (unit[t - 1] - unit[t]))
        discounts[t] = least

    far = near = since_move = 0
    k[0], q[0], v[0] = n, 0.0, 0.0
    p = q_now = q_end = v_end = 0.0
    for t in range(n - 1, -1, -1):
        if t < n - 1:
            p += holding[t] + (unit[t] - unit[t + 1])
        q_now -= needs[t]
        discount = discounts[t] if motive else 0.0
        # Prices that cancel leave a little rounding, which must not pass for a reason to buy ahead.
        blur = _ROUNDING * (holding[t] + unit[t])

        while far < near and _no_dearer(
            v[far + 1] - v[far], (p + blur + discount) * (q[far] - q[far + 1]), setup[int(k[far + 1])]
        ):
            far += 1

        since_move += 1
        if since_move > 4 * (near - far):
            q_far, v_far = q[far], v[far]
            for i in range(near - far + 1):
                v[i] = (v[far + i] - v_far) + p * (q[far + i] - q_far)
                k[i], q[i] = k[far + i], q[far + i] - q_now
            v_end, q_end = (v_end - v_far) + p * (q_end - q_far), q_end - q_now
            far, near, since_move, p, q_now = 0, near - far, 0, 0.0, 0.0

        best, last = far, near if discount < 0 else far
        while best < last:
            middle = (best + last) // 2
            if _no_dearer(
                v[middle + 1] - v[middle], (p + blur) * (q[middle] - q[middle + 1]), setup[int(k[middle + 1])]
            ):
                best = middle + 1
            else:
                last = middle
        next_setup[t] = int(k[best])
        v_now = setup[t] + v[best] + p * (q[best] - q_now)

        if len(bonus) and bonus[t] > 0:
            v_last = setup[t] + v_end + p * (q_end - q_now) - bonus[t]
            if v_last < v_now - TIE * (abs(v_now) + bonus[t]):
                next_setup[t], v_now = n + 1, v_last

        if needs[t] == 0:
            if v_now + blur * (q[best] - q_now) >= v[near] - TIE * (abs(v[near]) + setup[t]):
                next_setup[t] = NO_ORDER
                continue
            near -= 1
        while far < near and (v[near] - v_now) * (q[near - 1] - q_now) >= (v[near - 1] - v_now) * (
            q[near] - q_now
        ):
            near -= 1
        near += 1
        k[near], q[near], v[near] = t, q_now, v_now


@subkernel
def _no_dearer(extra: float, carrying: float, setup: float) -> bool:
    """Whether the shorter of two lots, which saves `carrying`, costs no more. So ties go to the shorter."""
    return extra <= carrying + TIE * (abs(carrying) + setup)
