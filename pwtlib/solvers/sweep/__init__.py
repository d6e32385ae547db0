"""The machinery of `dp` and `fptas`.

`merge` makes each column from the last, and `history` finds the way back to the packing.
"""
