"""The items of one stop in the opposite order, and tuples and sets where the model has lists."""


def trim(states, q):
    best_by_weight = {}
    for state in states:
        if state[1] >= best_by_weight.get(state[0], state)[1]:
            best_by_weight[state[0]] = state
    first, *others = (best_by_weight[weight] for weight in sorted(best_by_weight))
    kept = (first,)
    for state in others:
        if state[1] > q * kept[-1][1]:
            kept += (state,)
    return kept


def geometric(instance, epsilon):
    column, sizes = [(0, 0, ())], []
    for j in sorted(range(instance.n_items), key=lambda j: (instance.cities[j], -j)):
        candidates = list(column)
        for load, gain, items in column:
            if load + instance.weights[j] <= instance.capacity:
                heavier = load + instance.weights[j]
                candidates.insert(0, (heavier, gain + delta(instance, j, load), (j, *items)))
        column = trim(candidates, 1 + epsilon / instance.n_items)
        sizes.append(len(column))
    return [set(max(column, key=lambda state: state[1])[2]), max(sizes)]
