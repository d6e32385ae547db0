"""The machinery of `core` and `bib`. `relaxation` guesses the loads, `prices` turns any guess into
a valid bound, and `search` tries the items that it leaves in doubt. `cardinality` tightens the
bound, and `curves` has the steps that call a user's cost function."""
