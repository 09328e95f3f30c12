"""Seeded random numbers for kernels."""

from aspmapf.native.arrays import Ints, Longs, long_zeros
from aspmapf.native.kernels import inner


@inner
def random_below(state: Longs, count: int) -> int:
    """The next number of Park and Miller's generator, whose products fit a machine word."""
    state[0] = state[0] * 48271 % 2147483647
    return state[0] * count >> 31


def random_state(seed: int) -> Longs:
    state = long_zeros(1)
    state[0] = (seed + 1) * 2654435761 % 2147483646 + 1
    return state


@inner
def shuffle(state: Longs, items: Ints, count: int) -> None:
    for index in range(1, count):
        other = random_below(state, index + 1)
        items[index], items[other] = items[other], items[index]
