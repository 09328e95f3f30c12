"""Reads what `lp/tasks/` makes of an instance's tasks."""
