"""The baseline for `dp`: the same DP as a plain two-pointer merge, without the packing."""

import numba
import numpy as np

from pwtlib import Instance


def plain_dp(instance: Instance) -> float:
    """The best gain, for whole weights under the speed law."""
    i = instance
    order = np.argsort(i.cities, kind="stable")
    ahead = i.renting_rate * i.distances[::-1].cumsum()[::-1][i.cities[order]]
    nu = (i.v_max - i.v_min) / i.capacity
    return _sweep(i.profits[order], i.units[order], ahead, i.max_load, i.v_max, nu)


@numba.njit(error_model="numpy")
def _sweep(
    profits: np.ndarray, weights: np.ndarray, ahead: np.ndarray, limit: int, v: float, nu: float
) -> float:
    loads, gains = np.zeros(1, np.int64), np.zeros(1)
    for profit, weight, rent in zip(profits, weights, ahead):
        size, fitting = len(loads), np.searchsorted(loads, limit - weight, side="right")
        new_loads, new_gains = np.empty(size + fitting, np.int64), np.empty(size + fitting)
        i = j = kept = 0
        best = -1.0
        while i < size or j < fitting:
            if j < fitting and (i == size or loads[j] + weight < loads[i]):
                load = loads[j] + weight
                gain = gains[j] + profit - rent * (1 / (v - nu * load) - 1 / (v - nu * loads[j]))
                j += 1
            else:
                load, gain = loads[i], gains[i]
                i += 1
            if gain > best:
                if kept > 0 and new_loads[kept - 1] == load:
                    kept -= 1
                new_loads[kept], new_gains[kept], best = load, gain, gain
                kept += 1
        loads, gains = new_loads[:kept], new_gains[:kept]
    return gains[-1]
