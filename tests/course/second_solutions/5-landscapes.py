"""Plain loops and lists, the other order of ties, and a trap in which time is not free."""

import itertools

import pwtlib


def _benefit(instance, x):
    weight = sum(w for w, packed in zip(instance.weights, x) if packed)
    return instance.benefit(x) if weight <= instance.capacity else float("-inf")


def best_neighbour(instance, x, swaps):
    moves = [{j} for j in range(len(x))]
    if swaps:
        moves += [{i, j} for i, j in itertools.combinations(range(len(x)), 2) if x[i] != x[j]]
    neighbours = [[bool(bit) != (j in move) for j, bit in enumerate(x)] for move in moves]
    return max(reversed(neighbours), key=lambda y: _benefit(instance, y))


def ascend(instance, x, swaps):
    y = best_neighbour(instance, x, swaps)
    return ascend(instance, y, swaps) if _benefit(instance, y) > _benefit(instance, x) else x


def trap(k):
    instance = pwtlib.Instance([1, 2], [0] + [1] * 9, [5000] + [20] * 9, [18] + [2] * 9, 18, 0.1)
    return instance, [0] + [1] * 9


def escape(instance, x):
    m, total = len(x), 0
    for mask in itertools.product([False, True], repeat=m):
        if _benefit(instance, [a != b for a, b in zip(x, mask)]) > _benefit(instance, x):
            total += (m - 1) ** (m - sum(mask))
    return total / m**m
