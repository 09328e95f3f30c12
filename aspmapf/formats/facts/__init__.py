"""Instances and plans as ASP facts."""
