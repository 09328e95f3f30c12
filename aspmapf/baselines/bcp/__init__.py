"""Branch-and-cut-and-price, on the LP solver HiGHS."""
