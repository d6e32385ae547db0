"""The thief benchmark's `ttp` and `solutions` files."""

from .solutions import read_solution, read_solutions, write_solution, write_solutions
from .ttp import read, write

__all__ = ["read", "read_solution", "read_solutions", "write", "write_solution", "write_solutions"]
