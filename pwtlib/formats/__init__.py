"""The files of the travelling thief benchmark.

- `ttp` reads and writes instances, and `sections` cuts such a file into its parts.
- `solutions` reads and writes tours with their packings.
- `tours` reads a tour, `number_lines` finds lines of numbers, and `digits` reads one number. These
  three know nothing of instances, so that `Instance.with_tour` can take a file.
"""
