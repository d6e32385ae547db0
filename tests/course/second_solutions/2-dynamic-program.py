"""Recursion where the model has loops, a tie takes the item, and the count runs forwards."""

from functools import cache

import numpy as np


def to_come(instance):
    @cache
    def value(j, k):
        if j == instance.n_items:
            return 0.0
        heavier = k + int(instance.weights[j])
        if heavier > instance.capacity:
            return value(j + 1, k)
        return max(value(j + 1, heavier) + delta(instance, j, k), value(j + 1, k))

    loads = range(instance.capacity + 1)
    return np.array([[value(j, k) for k in loads] for j in range(instance.n_items + 1)])


def follow(instance, V):
    packing = np.zeros(instance.n_items, dtype=bool)
    for j, w in enumerate(instance.weights):
        k = instance.weights @ packing
        if k + w <= instance.capacity:
            packing[j] = delta(instance, j, k) + V[j + 1][k + w] >= V[j + 1][k]
    return packing


def count_optimal(instance):
    best = {0: (0, 1)}  # by exact weight: the gain, and how many packings have it
    for j, w in enumerate(instance.weights):
        for k, (gain, ways) in list(best.items()):
            if k + w <= instance.capacity:
                new = gain + delta(instance, j, k)
                old, old_ways = best.get(k + w, (-np.inf, 0))
                if new >= old:
                    best[k + w] = new, ways + (old_ways if new == old else 0)
    top = max(gain for gain, _ in best.values())
    return sum(ways for gain, ways in best.values() if gain == top)
