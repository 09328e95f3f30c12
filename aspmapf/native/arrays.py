"""The flat arrays that kernels work on."""

from typing import Annotated, Any, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

Ints: TypeAlias = memoryview  # of 32-bit integers
Longs: TypeAlias = Annotated[memoryview, 64]


def ints(values: ArrayLike) -> Ints:
    """A view for kernels; it shares memory with an array that has the right type already."""
    return np.ascontiguousarray(values, np.int32).reshape(-1).data


def zeros(count: int) -> Ints:
    return np.zeros(max(count, 1), np.int32).data


def long_zeros(count: int) -> Longs:
    return np.zeros(max(count, 1), np.int64).data


def filled(count: int, value: int) -> Ints:
    return np.full(max(count, 1), value, np.int32).data


def array(view: Ints) -> Any:
    """The same memory as a NumPy array."""
    return np.asarray(view)
