"""A stack where the model recurses, lists for arrays and endings, and the other order of ties."""


def ahead(km, ending):
    def ride(path):
        return sum(km[a][b] for a, b in zip(path, [*path[1:], 0]))

    ending = list(ending)
    paths = [ending[ending.index(c) :] if c in ending else [c, *ending] for c in range(1, len(km))]
    return [max(km[0][path[0]] + ride(path) for path in paths), *map(ride, paths)]


def price_bound(instance, A, u, mu):
    nu = (instance.v_max - instance.v_min) / instance.capacity
    speed, rate = instance.v_max - nu * u, instance.renting_rate
    total = mu * instance.capacity - rate * A[0] * (speed - nu * u) / speed**2
    for city, profit, weight in zip(instance.cities, instance.profits, instance.weights):
        total += max(0, profit - weight * (mu + rate * nu * A[city] / speed**2))
    return total


def best_tour(instance, guesses, pack):
    km, best, stack = distances(instance), float("-inf"), [(float("inf"), [])]
    while stack:
        bound, ending = stack.pop()
        if bound <= best:
            continue
        if len(ending) == instance.n_legs - 1:
            best = max(best, pack(ending))
        children = []
        for city in range(instance.n_legs - 1, 0, -1):
            if city not in ending:
                rides = ahead(km, [city, *ending])
                bounds = [price_bound(instance, rides, u, mu) for u, mu in guesses]
                children.append((min(bounds), [city, *ending]))
        stack += sorted(children, key=lambda child: child[0])
    return best
