"""Seeded maps and scenarios."""
