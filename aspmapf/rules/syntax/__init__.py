"""Takes rules apart, and puts new ones together."""
