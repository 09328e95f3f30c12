"""The searches that find paths and plans."""
