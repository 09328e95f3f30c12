"""Compiles the kernels of `search` to machine code, and loads them."""
