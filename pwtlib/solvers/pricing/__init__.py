"""The machinery of `core` and `bib`, in the order in which notebook 8 meets it.

- `relaxation` guesses the loads. It works on a `table` of the items that are still open.
- `prices` turns any guess into an upper bound, and says what it costs to flip each item.
- `cases` picks the core: the items that are cheapest to flip.
- `pruned_dp` searches the core. `steps` tells it the loss that is sure to come, and `stretches`
  what a state loses on the legs between two core items. Its `trail` leads back to the packing, and
  a `watch` holds it to the limits.
- `cardinality` tightens the bound with a penalty on each item, as in notebook 12.

The code counts gains B' where the notebook counts benefits B. They differ by a constant.
"""
