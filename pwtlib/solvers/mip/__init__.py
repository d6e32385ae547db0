"""The machinery of the two MIPs: `model` is what they share, and `backends` solves it."""
