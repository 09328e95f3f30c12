"""Graph search under the stock rules: distances, routing, bounds and first plans."""
