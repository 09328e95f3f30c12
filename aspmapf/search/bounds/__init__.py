"""The searches that prove: a bound, a clause over delays, or that there is no plan."""
