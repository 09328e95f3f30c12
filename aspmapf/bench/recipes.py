"""A group's `generate` block: the arguments for each instance, and its name."""

import math
from itertools import product
from typing import Any

from aspmapf.bench.document import Value
from aspmapf.bench.row_tasks import task_words
from aspmapf.generate.kinds import KINDS, SCENARIOS

_SHAPE_KEYS = ("density", "room_size", "corridor_width")
_FROM_ZERO = ("seed", "stops", "dwell")
_KEYS = ("kind", "size", "width", "height", *_SHAPE_KEYS, "scenario", *_FROM_ZERO)
_MAX_GENERATED = 100_000


def read_recipes(value: Value, agents: int | None) -> list[dict[str, Any]]:
    """The arguments of `generate` for every combination of the listed values."""
    fields = value.fields(_KEYS, required=["kind"])
    if {"size", "width", "height"} & set(fields) not in ({"size"}, {"width", "height"}):
        raise value.error("generate takes either size, or width and height")
    if agents is None:
        raise value.error("generate needs agents, or a ladder with a stop, to know how many agents to place")
    axes = {key: [_read_value(item) for item in fields[key].items()] for key in fields}
    if math.prod(map(len, axes.values())) > _MAX_GENERATED:
        raise value.error(f"the size limit is {_MAX_GENERATED:,} generated instances")
    if "dwell" in axes and not any(axes.get("stops", ())):
        raise fields["dwell"].error("dwell needs stops")
    defaults = {"scenario": "random", "seed": 0, "agents": agents}
    recipes = [defaults | dict(zip(axes, row, strict=True)) for row in product(*axes.values())]
    if "dwell" in axes:  # without stops every dwell time gives the same instance, so one is kept
        recipes = [each for each in recipes if each["stops"] or each.pop("dwell") == axes["dwell"][0]]
    for recipe in recipes:
        if "size" in recipe:
            recipe["width"] = recipe["height"] = recipe.pop("size")
    return recipes


def name_of(recipe: dict[str, Any]) -> str:
    shape = "".join(f"-{key[0]}{recipe[key]}" for key in _SHAPE_KEYS if key in recipe)
    name = "{kind}-{width}x{height}{shape}-{scenario}-{seed}".format(shape=shape, **recipe)
    return " + ".join([name, *task_words(recipe)])


def _read_value(item: Value) -> Any:
    if item.key in ("kind", "scenario"):
        return item.choice(KINDS if item.key == "kind" else SCENARIOS)
    if item.key != "density":
        return item.whole(0 if item.key in _FROM_ZERO else 1)
    if type(item.scalar()) not in (int, float) or not 0 <= item.scalar() < 1:
        raise item.error(f"density takes a share from 0 to below 1, such as 0.2, not {item.node.value!r}")
    return item.scalar()
