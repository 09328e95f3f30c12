"""Experiments: config, runner and stored results."""
