"""Names for the nodes of a networkx graph, which may be any objects. It never imports networkx."""

from collections.abc import Hashable, Iterable
from numbers import Integral
from typing import Any

from aspmapf.model.names import Term, as_text


class Nodes:
    """The user's own objects, by vertex. A worker gets only their names."""

    def __init__(self, nodes: Iterable[Hashable]):
        self.objects = list(nodes)
        self.numbers = {node: vertex for vertex, node in enumerate(self.objects)}

    def names(self) -> list[str]:
        """All different. A string is its own name, so no name can be taken for another node."""
        names, taken = [], {node for node in self.objects if isinstance(node, str)}
        for vertex, node in enumerate(self.objects):
            name = node if isinstance(node, str) else _name(node, vertex)
            while name in taken and name is not node:
                name = f"{name}#{vertex}"
            taken.add(name)
            names.append(as_text(name))
        return names

    def find(self, node: Any) -> int | None:
        try:
            return self.numbers.get(node)
        except TypeError:
            return None


def is_networkx(value: Any) -> bool:
    return any(kind.__module__.startswith("networkx.") for kind in type(value).__mro__)


def is_networkx_graph(value: Any) -> bool:
    return is_networkx(value) and hasattr(value, "is_directed")


def is_undirected_view(edges: Any) -> bool:
    return is_networkx(edges) and not type(edges).__name__.startswith(("Out", "In"))


def is_multi_view(edges: Any) -> bool:
    return type(edges).__name__.endswith("MultiEdgeView")


def _name(node: Any, vertex: int) -> str:
    if isinstance(node, tuple):
        parts = (as_text(part) if isinstance(part, str) else _name(part, vertex) for part in node)
        text = f"({','.join(parts)})"
        is_term = len(node) > 1 and all(type(part) is not bool and _is_small(part) for part in node)
        return Term(text) if is_term else text  # so that a rule can write (3,4), as on a grid
    has_address = type(node).__str__ is object.__str__ and type(node).__repr__ is object.__repr__
    return f"node{vertex}" if has_address else str(node)


def _is_small(value: Any) -> bool:
    return isinstance(value, Integral) and abs(int(value)) < 2**31
