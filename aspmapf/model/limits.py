"""Sizes past which input is refused before anything is allocated for it."""

MAX_SIDE = 16_384
MAX_VERTICES = 16_000_000  # also the most cells of a grid, free or not
MAX_EDGES = 64_000_000
MAX_AGENTS = 100_000
MAX_FILE_BYTES = 256 * 2**20
