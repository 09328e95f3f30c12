"""Checks a finished plan against the user's own text. It shares no code with the solvers."""
