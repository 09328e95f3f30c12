"""Checks a finished plan against the user's own text. It uses none of the solvers' rewriting or routing."""
