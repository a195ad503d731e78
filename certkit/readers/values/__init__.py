"""The plain values that a format hands back: sheets, grids, matrices and networks, and the exact numbers in them."""
