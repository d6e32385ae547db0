"""Lists and fractions where the model has arrays, and the other order among ties."""


def leg_loads(instance, drops, packing):
    change = [0] * (instance.n_legs + 1)
    for city, drop, weight, packed in zip(instance.cities, drops, instance.weights, packing):
        change[city] += int(weight * packed)
        change[drop] -= int(weight * packed)
    return tuple(sum(change[: leg + 1]) for leg in range(instance.n_legs))


def delivery_benefit(instance, drops, packing):
    total = sum(float(p) for p, packed in zip(instance.profits, packing) if packed)
    for km, load in zip(instance.distances, leg_loads(instance, drops, packing)):
        if load > instance.capacity:
            return float("-inf")
        share = load / instance.capacity
        speed = (1 - share) * instance.v_max + share * instance.v_min
        total -= instance.renting_rate * km / speed
    return total


def from_partition(numbers, t):
    from fractions import Fraction

    q = sum(numbers) // 2
    below, above = t(q) - t(q - 1), t(q + 1) - t(q)
    factor = below + Fraction(1, 5) * (above - below)
    peak, rival = factor * q - t(q), max(factor * u - t(u) for u in (q - 1, q + 1))
    return [factor, (peak + rival) / 2]


def best_prefix(profits, weights, t):
    order = sorted(range(len(profits)), key=lambda j: (weights[j] / profits[j], -j))
    prefixes = [order[:k] for k in range(len(order) + 1)]
    return max(sum(profits[j] for j in x) - t(sum(weights[j] for j in x)) for x in prefixes)
