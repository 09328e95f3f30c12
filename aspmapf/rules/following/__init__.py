"""Finds the rules that the compiled searches can follow, and hands them over. Begin with `followed_rules`."""
