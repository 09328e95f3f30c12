"""The published ASP and SAT methods: `iterative`, `jump` and graph pruning."""
