"""Tables, plots and a page from stored benchmark results."""
