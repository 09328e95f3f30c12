"""Lazy CBS, with clingo as its master problem."""
