"""Other solver families, for comparison. The default solver imports none of them."""
