"""How a result shows in a notebook. The package puts the player here, since `model` knows no views."""

from collections.abc import Callable
from typing import Any

show: Callable[[Any], str]
