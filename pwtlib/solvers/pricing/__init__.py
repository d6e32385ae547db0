"""The machinery of `core` and `bib`. `relaxation` guesses the loads, `prices` turns any guess into
a valid bound, `cardinality` tightens that, and `search` tries the items left in doubt."""
