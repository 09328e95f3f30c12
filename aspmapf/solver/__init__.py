"""The default solver, `core`. Begin with `loop`; `wiring` puts its parts together."""
