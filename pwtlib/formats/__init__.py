"""Instances, tours and solutions in the files of the travelling thief benchmark."""

from .solutions import read_solution, write_solution
from .ttp import read, write

__all__ = ["read", "read_solution", "write", "write_solution"]
