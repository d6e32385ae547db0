"""Wrong solutions of the assignments, each as an edit of the model solution."""

# Typical mistakes: the test cell that must fail, the model's text, and what replaces it.
MISTAKES = {
    "1-hardness": {
        "unloads a leg late": ("loads", ": drops[j]]", ": drops[j] + 1]"),
        "weighs all goods at once": ("benefit", "loads.max()", "instance.weights @ packing"),
        "weighs the last leg only": ("benefit", "loads.max()", "loads[-1]"),
        "refuses a full van": ("benefit", "> instance.capacity", ">= instance.capacity"),
        "ties with Q + 1": ("reduction", "t(half - 1)) / 2", "t(half))"),
        "uses floats": ("reduction", "t(half - 1)) / 2", "t(half - 1)) / 2.0"),
        "answers the question itself": (
            "reduction",
            "return factor, factor * half - t(half)",
            "return 0, -t(0) + (2 * max(numbers) != sum(numbers))",
        ),
        "tries every packing": ("prefix", "return best", "return brute_force(profits, weights, t)"),
        "forgets the empty prefix": ("prefix", "0, 0, -t(0)", "0, 0, -np.inf"),
        "sorts by profit": ("prefix", "-item[0] / item[1]", "-item[0]"),
        "stops at the first loss": (
            "prefix",
            "best = max(best, earned - t(load))",
            "if earned - t(load) < best: break\n        best = earned - t(load)",
        ),
    },
    "2-dynamic-program": {
        "uses lone gains": ("table", "g = delta(instance, j, k)", "g = delta(instance, j, 0)"),
        "never fills the van": ("table", "capacity - w + 1", "capacity - w"),
        "takes whatever pays now": (
            "follow",
            "V[j, load] > V[j + 1, load]",
            "load + w <= instance.capacity and delta(instance, j, load) > 0",
        ),
        "counts a tie once": ("count", "if take else", "if take and not leave else"),
        "counts in floats": ("count-large", "[1] * (", "[1.0] * ("),
    },
    "3-fptas": {
        "keeps ties": ("trim", "state[1] > q", "state[1] >= q"),
        "puts the worst first": ("trim", "(s[0], -s[1])", "(s[0], s[1])"),
        "compares with a dropped state": (
            "trim",
            "q * kept[-1][1]",
            "q * max(s[1] for s in states if (s[0], -s[1]) < (state[0], -state[1]))",
        ),
        "trims by 1 + epsilon": ("guarantee", "epsilon / instance.n_items", "epsilon"),
        "ignores the route": (
            "guarantee",
            'np.argsort(instance.cities, kind="stable")',
            "range(instance.n_items)",
        ),
        "is the exact DP": ("size", "1 + epsilon / instance.n_items", "1"),
        "measures the last column": ("size", "max(largest, len(column))", "len(column)"),
    },
    "4-tours": {
        "reads the ending backwards": ("ahead", "reversed(ending)", "ending"),
        "skips the ending": ("ahead", "km[:, first] + length", "km[:, 0].copy()"),
        "drops the intercept": ("bound", "(pace - u * slope)", "pace"),
        "keeps the charge": ("bound", " + mu * instance.capacity", ""),
        "trusts the first tour": ("search-exact", "bound > best", "best == -np.inf"),
        "keeps the last tour": ("search-exact", "max(best, pack(ending))", "pack(ending)"),
        "bypasses pack": ("search-exact", "pack(ending)", "best_packing(instance, ending)"),
        "packs all tours unseen": ("search-frugal", "explore((), -np.inf)", "every_tour(instance)"),
        "never prunes": ("search-frugal", "bound > best", "True"),
        "takes the weakest bound": ("search-frugal", "min(price_bound", "max(price_bound"),
    },
    "5-landscapes": {
        "overloads the van": (
            "neighbour",
            "pwt.evaluate(instance, neighbours).benefit",
            "(s := pwt.evaluate(instance, neighbours)).profit - instance.renting_rate * s.time",
        ),
        "always swaps": ("neighbour", "if swaps:", "if True:"),
        "flips any two bits": ("neighbour", "in flips[~x]", "in flips"),
        "may stay where it is": ("neighbour", "list(flips)", "[*flips, x & ~x]"),
        "takes one step": ("ascend", "x = y", "return y"),
        "never swaps": (
            "ascend",
            "y = best_neighbour(instance, x, swaps)",
            "y = best_neighbour(instance, x, False)",
        ),
        "sets too shallow a trap": ("trap", "[1] * k + [k]", "[1] * k + [min(k, 2)]"),
        "counts ties": ("escape", "> own + 1e-9", ">= own"),
        "forgets the bits that stay": ("escape", " * (1 - 1 / m) ** (m - flipped)", ""),
    },
}


# For each function that students write, one solution that is wrong only on ties, and one that is
# wrong only near the largest input that the task allows. All of them pass the visible tests.
GAPS = {
    "1-hardness": {
        "leg_loads, ties: counts equal items once": (
            "loads",
            "for j in np.flatnonzero(packing):",
            "kinds = list(zip(instance.cities, drops, instance.weights))\n"
            "    for j in {kinds[j]: j for j in np.flatnonzero(packing)}.values():",
        ),
        "leg_loads, size: adds in 32 bits": ("loads", "dtype=int)", "dtype=np.int32)"),
        "delivery_benefit, ties: loads before it unloads at the same stop": (
            "benefit",
            "if loads.max() >",
            "late = np.minimum(np.add(drops, 1), instance.n_legs)\n"
            "    if leg_loads(instance, late, packing).max() >",
        ),
        "delivery_benefit, size: allows for rounding in a load": (
            "benefit",
            "> instance.capacity",
            "> instance.capacity * (1 + 1e-9)",
        ),
        "from_partition, ties: makes a set of the numbers": (
            "reduction",
            "sum(numbers) // 2",
            "sum(set(numbers)) // 2",
        ),
        "from_partition, size: adds a fixed tiny amount to the slope": (
            "reduction",
            "(t(half + 1) - t(half - 1)) / 2",
            "t(half) - t(half - 1) + Fraction(1, 10**100)",
        ),
        "best_prefix, ties: keeps one item for each ratio": (
            "prefix",
            "sorted(zip(profits, weights),",
            "sorted({p / w: (p, w) for p, w in zip(profits, weights)}.values(),",
        ),
        "best_prefix, size: adds the weights in 32 bits": (
            "prefix",
            "load + weight",
            "int(np.array([load, weight]).sum().astype(np.int32))",
        ),
    },
    "2-dynamic-program": {
        "to_come, ties: has no case for a tie": (
            "table",
            "max(table[j + 1, k], taking)",
            "taking * (taking > table[j, k]) + table[j, k] * (taking < table[j, k])",
        ),
        "to_come, size: computes each row again for every earlier item": (
            "table",
            "for j in reversed(range(instance.n_items)):\n        w = ",
            "m = instance.n_items\n"
            "    for j in [j for first in range(m) for j in reversed(range(first, m))]:\n"
            "        w = ",
        ),
        "follow, ties: takes an item on a tie, but does not load it": (
            "follow",
            "        load += w * packing[-1]",
            "        if packing[-1]:\n"
            "            load += w\n"
            "        elif load + w <= instance.capacity:\n"
            "            packing[-1] = delta(instance, j, load) + V[j + 1, load + w] == V[j, load]",
        ),
        "follow, size: keeps the packing in a 64-bit mask": (
            "follow",
            "return packing",
            "mask = np.array(packing) @ (1 << np.arange(len(packing)))\n"
            "    return (mask >> np.arange(len(packing))) & 1 == 1",
        ),
        "count_optimal, ties: never takes an item that adds nothing": (
            "count",
            "take = k + w <= instance.capacity and (",
            "take = k + w <= instance.capacity and delta(instance, j, k) > 0 and (",
        ),
        "count_optimal, size: compares large gains with isclose": (
            "count-large",
            "table[j, k] == table[j + 1, k]",
            "math.isclose(table[j, k], table[j + 1, k])",
        ),
    },
    "3-fptas": {
        "trim, ties: keeps one state for each gain": (
            "trim",
            "sorted(states,",
            "sorted({s[1]: s for s in states}.values(),",
        ),
        "trim, size: sorts by one combined key": ("trim", "(s[0], -s[1])", "s[0] - s[1] / 1000"),
        "geometric, ties: finds an item's number by its data": (
            "guarantee",
            "return column[-1][2], largest",
            "data = list(zip(instance.cities, instance.weights, instance.profits))\n"
            "    return [data.index(data[j]) for j in column[-1][2]], largest",
        ),
        "geometric, size: keeps at most 1,000 states": (
            "size",
            "trim(column + taking, q)",
            "trim(column + taking, q)[-1000:]",
        ),
    },
    "4-tours": {
        "ahead, ties: takes a distance of 0 for one that is unknown": (
            "ahead",
            "rides[list(known)] = list(known.values())",
            "rides = np.array([known.get(c) or ride for c, ride in enumerate(rides)])",
        ),
        "ahead, size: writes an ending as a string of digits": (
            "ahead",
            "reversed(ending)",
            'map(int, reversed("".join(map(str, ending))))',
        ),
        "price_bound, ties: makes a set of the reduced profits": (
            "bound",
            "np.maximum(instance.profits - prices * instance.weights, 0).sum()",
            "sum({max(0, rho) for rho in instance.profits - prices * instance.weights})",
        ),
        "price_bound, size: takes the intercept to be positive at every load": (
            "bound",
            "(pace - u * slope)",
            "abs(pace - u * slope)",
        ),
        "best_tour, ties: keeps one extension for each bound": (
            "search-exact",
            "sorted((least_bound(e), e) for e in longer)",
            "sorted({least_bound(e): e for e in longer}.items())",
        ),
        "best_tour, ties: does not prune on a tie": (
            "search-frugal",
            "bound > best",
            "bound >= best",
        ),
        "best_tour, size: tries only the four best extensions": (
            "search-exact",
            "longer)[::-1]",
            "longer)[::-1][:4]",
        ),
    },
    "5-landscapes": {
        "best_neighbour, ties: tells x from its neighbours by the benefit": (
            "neighbour",
            "values.argmax()",
            "np.where(values == pwt.evaluate(instance, x).benefit, -np.inf, values).argmax()",
        ),
        "best_neighbour, size: flips only the eight bits of the sample": (
            "neighbour",
            "list(flips)",
            "list(flips[:8])",
        ),
        "ascend, ties: moves on a tie, though never in a circle": (
            "ascend",
            "    while True:\n        y = best_neighbour(instance, x, swaps)\n"
            "        if instance.benefit(y) <= instance.benefit(x) + 1e-9:",
            "    seen = set()\n    while True:\n        seen.add(tuple(x))\n"
            "        y = best_neighbour(instance, x, swaps)\n"
            "        if instance.benefit(y) < instance.benefit(x) or tuple(y) in seen:",
        ),
        "ascend, size: takes at most one step for each item": (
            "ascend",
            "    while True:\n",
            "    for step in range(len(x) + 1):\n        if step == len(x): return x\n",
        ),
        "trap, ties: has a neighbour that is as good": (
            "trap",
            "[1] * k + [11 * k]",
            "[0] + [1] * (k - 1) + [11 * k]",
        ),
        "trap, size: is never deeper than 7": (
            "trap",
            "    profits, weights = [1] * k",
            "    k = min(k, 7)\n    profits, weights = [1] * k",
        ),
        "escape, ties: counts other packings that are as good": (
            "escape",
            "every[pwt.evaluate(instance, every).benefit > own + 1e-9]",
            "every[(pwt.evaluate(instance, every).benefit >= own) & (every != x).any(axis=1)]",
        ),
        "escape, size: ignores flips of more than six bits": (
            "escape",
            "(better != x).sum(axis=1)",
            "np.array([d for d in (better != x).sum(axis=1) if d <= 6])",
        ),
    },
}

# This `ascend` moves on a tie, and so goes back and forth between two equal packings for ever.
MOVES_ON_A_TIE = "<= instance.benefit(x) + 1e-9", "< instance.benefit(x)"
