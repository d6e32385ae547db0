"""The kernels of `evaluate`: notebook 1's objective for many solutions, as notebook 13 needs.

They take plain tuples, since numba needs longer to recognise a named one than to score a packing.
"""

import numpy as np

from .._support.arrays import Bits, Floats, Ints, Numbers
from .._support.jit import allow_in_kernels, inline, kernel, summing
from ..geometry import length

allow_in_kernels(length)

Items = tuple[Ints, Ints, Floats]  # each one's stop, weight in whole units, and profit
Speeds = tuple[float, float, int, float]  # a `CostModel`'s slowest, nu and full; and v_min
Vehicle = tuple[int, float, int, float]  # an instance's max_load, capacity, scale and renting rate
Cities = tuple[Floats, Ints, bool, bool]  # points by city, each stop's city, and how to round


@kernel
def to_bits(rows: Numbers, bits: Bits) -> bool:
    """Copy numbers of any type into `bits`. Returns whether all were 0 or 1."""
    are_bits = True
    for row in range(len(rows)):
        for item in range(rows.shape[1]):
            bits[row, item] = rows[row, item] == 1
            are_bits &= (rows[row, item] == 0) | (rows[row, item] == 1)
    return are_bits


@kernel
def on_route(
    bits: Bits,
    items: Items,
    speeds: Speeds,
    vehicle: Vehicle,
    distances: Floats,
    drive: Floats,
    table: Floats,
) -> None:
    """Score each packing on the instance's own route."""
    picked = np.empty(len(distances), np.int64)
    stops = np.arange(len(distances))
    for leg in range(len(distances)):
        drive[0, leg] = distances[leg]
    for row in range(len(table)):
        profit = _pick_up(bits[row], items, picked)
        _drive(stops, picked, profit, speeds, vehicle, drive, table[row])


@kernel
def on_tours(
    bits: Bits,
    items: Items,
    speeds: Speeds,
    vehicle: Vehicle,
    tours: Ints,
    cities: Cities,
    drive: Floats,
    table: Floats,
) -> int:
    """Score each packing on its tour. Returns the first row that is no tour, or else -1."""
    city_of_stop = cities[1]
    picked, stops, stop_of_city = np.empty((3, len(city_of_stop)), np.int64)
    for stop, city in enumerate(city_of_stop):
        stop_of_city[city - 1] = stop
    for row in range(len(table)):
        if row < len(tours) and not _follow(tours[row], cities, stop_of_city, stops, drive[0]):
            return row
        profit = _pick_up(bits[row % len(bits)], items, picked)
        _drive(stops, picked, profit, speeds, vehicle, drive, table[row])
    return -1


@kernel
def _follow(tour: Ints, cities: Cities, stop_of_city: Ints, stops: Ints, legs: Floats) -> bool:
    """Write a tour's stops and legs, from the instance's first city on. False if it is no tour."""
    points, city_of_stop, rounds_up, rounds_to_nearest = cities
    n = len(tour)
    first = tour.min()  # the number that it gives to city 1
    if first not in (0, 1) or tour.max() >= first + n:
        return False
    place_of_city = np.full(n, -1)
    for place in range(n):
        place_of_city[tour[place] - first] = place
    if place_of_city.min() < 0:
        return False

    place = place_of_city[city_of_stop[0] - 1]
    here = np.uint64(tour[place] - first)  # unsigned indices spare numba its test for negative ones
    for leg in range(n):
        place = place + 1 if place + 1 < n else 0
        there = np.uint64(tour[np.uint64(place)] - first)
        dx = float(points[here, 0] - points[there, 0])
        dy = float(points[here, 1] - points[there, 1])
        legs[leg] = length(dx, dy, rounds_up, rounds_to_nearest)
        stops[leg] = stop_of_city[here]
        here = there
    return True


@inline
def _pick_up(packing: Bits, items: Items, picked: Ints) -> float:
    """Write the weight that is packed at each stop into `picked`. Returns the profit."""
    stops, weights, profits = items
    picked[:] = 0
    for item in range(len(packing)):  # multiplying by the bit saves an unpredictable branch
        picked[np.uint64(stops[item])] += packing[item] * weights[item]
    return _sum_of_packed(packing, profits)


@summing
def _sum_of_packed(packing: Bits, profits: Floats) -> float:
    total = 0.0
    for item in range(len(packing)):
        total += packing[item] * profits[item]
    return total


@inline
def _drive(
    stops: Ints,
    picked: Ints,
    profit: float,
    speeds: Speeds,
    vehicle: Vehicle,
    drive: Floats,
    scores: Floats,
) -> None:
    """Drive the legs in `drive[0]`. Write the loads that count into `drive[1]`, and the scores."""
    slowest, nu, full, v_min = speeds
    max_load, capacity, scale, rate = vehicle
    load = 0
    time = 0.0
    for leg in range(len(stops)):
        load += picked[np.uint64(stops[leg])]
        fits = load <= max_load
        drive[1, leg] = load if fits else capacity * scale
        time += drive[0, leg] / (slowest + nu * (full - load) if fits else v_min)
    scores[0] = time
    scores[1] = profit
    scores[2] = profit - rate * time if load <= max_load else -np.inf
    # The excess is counted from `max_load` in integers, so that rounding cannot make it 0.
    unused = min(max(capacity * scale - max_load, 0.0), 1 - 1e-9)  # a part of one unit
    scores[3] = 0.0 if load <= max_load else (load - max_load - unused) / scale
