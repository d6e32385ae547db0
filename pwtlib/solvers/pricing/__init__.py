"""The machinery of `core` and `bib`: Lagrangian relaxation, in the order of notebook 8.

- `relaxation` finds good reference loads. It works on a `table` of the items that are still open.
- `prices` turns any reference loads into multipliers, reduced profits and an upper bound.
- `cases` picks the core: the items that are cheapest to flip.
- `pruned_dp` searches the core. `steps` tells it the loss that is sure to come, and `stretches`
  what a state loses on the legs between two core items.
- `cardinality` tightens the bound with a multiplier on the number of items, as in notebook 12.

The code counts gains B' where the notebook counts benefits B. They differ by a constant.
"""
