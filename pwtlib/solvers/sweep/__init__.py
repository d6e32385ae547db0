"""The machinery of `dp` and `fptas`. `merge` makes each column from the last with the vector
instructions in `lanes`, and `history` finds the way back."""
