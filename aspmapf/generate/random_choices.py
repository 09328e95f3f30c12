"""Random choices built on `random.Random.random`, the one stream that Python promises never to change."""

import random
from collections.abc import Iterator


class RandomChoices:
    """One stream per purpose, so that drawing more agents never changes the map or earlier agents."""

    def __init__(self, seed: int, purpose: str):
        self._random = random.Random(f"{purpose} {seed}").random

    def below(self, bound: int) -> int:
        return int(self._random() * bound)

    def happens(self, probability: float) -> bool:
        return self._random() < probability

    def shuffled(self, count: int) -> Iterator[int]:
        """0 to `count` - 1 in random order: Fisher and Yates's shuffle, paying only for what is drawn."""
        moved: dict[int, int] = {}
        for index in range(count):
            other = index + self.below(count - index)
            yield moved.get(other, other)
            moved[other] = moved.pop(index, index)
