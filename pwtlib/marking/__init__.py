"""The marker behind `pwt check`: score what students hand in, and say what is wrong with it.

- `rows` reads a file of solutions, and judges each row on its own.
- `claims` compares the times and profits that the student states, and names the mistake.
- `competition` knows the nine instances of the GECCO 2019 competition, and their rules.
- `marks` puts these together for a class, as `findings`. `plot` draws its fronts.
"""
