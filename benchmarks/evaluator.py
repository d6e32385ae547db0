"""Score solution files from the benchmark's definition, with no code of the library."""

import math
from fractions import Fraction
from functools import cache


class Benchmark:
    """A published .ttp file, with CEIL_2D distances."""

    def __init__(self, text: str) -> None:
        lines = text.splitlines()
        head = {key: rest.strip() for key, _, rest in (line.partition(":") for line in lines[:9])}
        if head["EDGE_WEIGHT_TYPE"] != "CEIL_2D":
            raise ValueError("the evaluator knows only CEIL_2D")
        n = int(head["DIMENSION"])
        self.capacity = int(head["CAPACITY OF KNAPSACK"])
        self.rate = float(head["RENTING RATIO"])
        self.slowest, self.fastest = float(head["MIN SPEED"]), float(head["MAX SPEED"])
        rows = [line.split() for line in lines[10:] if line.strip()]
        self.points = {int(city): (Fraction(x), Fraction(y)) for city, x, y in rows[:n]}
        self.items = [(int(pays), int(weighs), int(at)) for _, pays, weighs, at in rows[n + 1 :]]
        self.distance = cache(self._distance)

    def _distance(self, here: int, there: int) -> int:
        square = math.ceil(sum((a - b) ** 2 for a, b in zip(self.points[here], self.points[there])))
        return math.isqrt(square - 1) + 1 if square else 0

    def score(self, tour: list[int], bits: list[int]) -> tuple[float, int]:
        """The time and the profit. Raises ValueError for a solution that breaks a rule."""
        if tour[0] != 1 or sorted(tour) != sorted(self.points) or not set(bits) <= {0, 1}:
            raise ValueError("not a tour from city 1 with a bit for each item")
        profit, picked = 0, dict.fromkeys(tour, 0)
        for (pays, weighs, city), bit in zip(self.items, bits, strict=True):
            profit += bit * pays
            picked[city] += bit * weighs
        if sum(picked.values()) > self.capacity:
            raise ValueError("over the capacity")
        load, times = 0, []
        for here, there in zip(tour, tour[1:] + tour[:1]):
            load += picked[here]
            speed = self.fastest - (self.fastest - self.slowest) * load / self.capacity
            times.append(self.distance(here, there) / speed)
        return math.fsum(times), profit

    def score_file(self, text: str) -> list[tuple[float, int]]:
        """Each solution of a file with a line for the tour and a line of bits."""
        rows = [list(map(int, line.split())) for line in text.splitlines() if line.strip()]
        return [self.score(tour, bits) for tour, bits in zip(rows[::2], rows[1::2], strict=True)]


def hypervolume(
    scores: list[tuple[float, int]], ideal: tuple[float, float], nadir: tuple[float, float]
) -> float:
    """As in the competitions: both objectives run from 0 at the ideal to 1 at the nadir."""
    scaled = [[(x - a) / (b - a) for x, a, b in zip(score, ideal, nadir)] for score in scores]
    area, lowest = 0.0, 1.0
    for time, loss in sorted(scaled):
        if time < 1 and loss < lowest:
            area += (1 - time) * (lowest - loss)
            lowest = loss
    return area
