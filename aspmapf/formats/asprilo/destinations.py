"""Where the robots of an asprilo file have to end, or why the file is of another domain than M and Md."""

import re
from collections.abc import Iterator

from aspmapf.formats.asprilo.warehouse import Entry, Warehouse
from aspmapf.model.errors import InputError

_WITH_UNITS = re.compile(r"\((.+),(-?[0-9]+)\)")

Objection = tuple[Entry | None, str]


def destinations(warehouse: Warehouse, notes: list[str]) -> list[Entry]:
    """The `at` of each destination, one for each robot."""
    _check_energy(warehouse)
    for entry in warehouse.entries("robot", "carries"):
        raise _other_domain(warehouse, entry, f"{entry.subject} carries shelf {entry.value}")
    stated = [*warehouse.placed("destination").values(), *warehouse.placed("dest").values()]
    if warehouse.entries("order"):
        found, what = _ordered_shelves(warehouse), "ordered shelves"
        if stated and {entry.value for entry in stated} != {entry.value for entry in found}:
            raise warehouse.refusal(stated[0], "the destinations are not where the ordered shelves are")
    elif stated:
        found, what = stated, "destinations"
    else:
        found, what = list(warehouse.placed("shelf").values()), "shelves"
        if not found:
            raise InputError("the file has no destinations, orders or shelves, so the robots have no goals")
        notes.append("the file has no orders, so its shelves are the destinations")
    _check_one_each(warehouse, found, what)
    return found


def _check_energy(warehouse: Warehouse) -> None:
    """asprilo's visualizer saves a zero for a robot that has no battery."""
    for entry in warehouse.entries("robot", "energy", "max_energy", "energy_cost"):
        if entry.value != "0":
            cause = f"{entry.subject} has {entry.attribute} {entry.value}"
            raise warehouse.refusal(entry, f"{cause}, but asprilo's domains M and Md have no energy")


def _check_one_each(warehouse: Warehouse, found: list[Entry], what: str) -> None:
    taken: dict[str, Entry] = {}
    for entry in found:
        if (other := taken.setdefault(entry.value, entry)) != entry:
            raise warehouse.refusal(entry, f"{other.subject} and {entry.subject} are both at {entry.value}")
    if (robots := len(warehouse.placed("robot"))) != len(found):
        cause = f"the numbers of robots ({robots}) and of {what} ({len(found)}) differ"
        raise InputError(f"{cause}, but asprilo's domains M and Md have one destination for each robot")


def _ordered_shelves(warehouse: Warehouse) -> list[Entry]:
    for entry, cause in _objections(warehouse):
        raise _other_domain(warehouse, entry, cause)
    shelves, stock = warehouse.placed("shelf"), warehouse.by_name("product", "on")
    wanted: dict[str, Entry] = {}  # by shelf, the order's line
    for line in warehouse.entries("order", "line"):
        product = _split(line)[0]
        if not stock.get(product):
            raise warehouse.refusal(line, f"{line.subject} asks for product {product}, which is on no shelf")
        if (shelf := _split(stock[product][0])[0]) not in shelves:
            cause = f"product {product} is on shelf {shelf}, which the file does not have"
            raise warehouse.refusal(stock[product][0], cause)
        if (other := wanted.setdefault(shelf, line)) != line:
            same = f"product {product}" if other.value == line.value else f"shelf {shelf}"
            raise _other_domain(warehouse, line, f"orders {other.name} and {line.name} both need {same}")
    return [shelves[shelf] for shelf in wanted]


def _objections(warehouse: Warehouse) -> Iterator[Objection]:
    """What domain M rules out, in the orders, the products and their numbers."""
    orders, products = warehouse.by_name("order", "line"), warehouse.by_name("product", "on")
    for entry in warehouse.entries("product", "on") + warehouse.entries("order", "line"):
        if _split(entry)[1] is None:
            yield entry, f"{entry.subject} has no number of units"
    for name, lines in orders.items():
        if len(lines) != 1:
            yield lines[1] if lines else None, f"order {name} has {len(lines)} lines, not one"
        elif (asked := _split(lines[0]))[1] != 1:
            yield lines[0], f"order {name} asks for {asked[1]} units of product {asked[0]}, not one"
    for name, places in products.items():
        if len(places) > 1:
            yield places[1], f"product {name} is on {len(places)} shelves, not one"
        elif (units := _split(places[0])[1]) != 1:
            yield places[0], f"product {name} has {units} units, not one"
    robots, shelves = len(warehouse.placed("robot")), len(warehouse.placed("shelf"))
    if robots != len(orders):
        yield None, f"the numbers of robots ({robots}) and of orders ({len(orders)}) differ"
    if shelves != len(products):
        yield None, f"the numbers of shelves ({shelves}) and of products ({len(products)}) differ"


def _split(entry: Entry) -> tuple[str, int | None]:
    """The product of an order's line, or the shelf of a product; and the units, if they are given."""
    match = _WITH_UNITS.fullmatch(entry.value)
    return (match[1], int(match[2])) if match else (entry.value, None)


def _other_domain(warehouse: Warehouse, entry: Entry | None, cause: str) -> InputError:
    """B and C have the same instances. Without a picking station, nothing could be delivered in any."""
    if any(_split(product)[1] is None for product in warehouse.entries("product", "on")):
        verdict = "this instance is of asprilo's domain B or C, and only M and Md are read"
    elif warehouse.entries("pickingStation"):
        verdict = "this instance is of asprilo's domain A, and only M and Md are read"
    else:
        verdict = "this instance is not of asprilo's domain M or Md"
    return warehouse.refusal(entry, f"{verdict}: {cause}")
