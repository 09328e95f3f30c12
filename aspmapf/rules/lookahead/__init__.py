"""Proves how far past a plan's end a user's rules must be grounded. docs/time.md has the argument."""
