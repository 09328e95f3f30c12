"""Reads a user's rules and edits, and hands every method one `Problem`. Begin with `problem`."""
