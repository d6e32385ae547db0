"""What the marker has to say about a submission."""

from typing import NamedTuple

_MOST_ROWS = 8  # that are spelled out


class Finding(NamedTuple):
    kind: str  # the manual lists them
    rows: list[int]  # the solutions that it is about, counted from 1
    message: str

    def __str__(self) -> str:
        listed = ", ".join(map(str, self.rows[:_MOST_ROWS]))
        if len(self.rows) > _MOST_ROWS:
            listed += f" and {len(self.rows) - _MOST_ROWS} more"
        where = f" (row{'s' if len(self.rows) > 1 else ''} {listed})" if self.rows else ""
        return f"{self.kind}{where}: {self.message}"
