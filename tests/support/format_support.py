"""What the tests of the file formats share."""

import random

import pytest
from common import random_instance

from aspmapf import Graph, InputError, Instance, Options, Result, load
from aspmapf.model.names import show

MAP = "type octile\nheight 3\nwidth 6\nmap\n......\n.@@...\n......\n"
SCENARIO = "version 1\n0\tyard.map\t6\t3\t0\t0\t5\t2\t5.8\n0\tyard.map\t6\t3\t5\t0\t0\t2\t5.8\n"
YARD_AGENTS = [("0", (0, 0), (5, 2)), ("1", (5, 0), (0, 2))]

AWKWARD_NAMES = [
    *("no", "1", "007", "-3", "1.0", "1e3", "null", "~", "not", "A", "cart", "4294967297", "(1,2)", "f(x)"),
    *(
        '"cart"',
        'a"). evil("',
        "back\\slash\\n",
        "two\nlines",
        " lead",
        "é 中 🤖",
        "</script><b>x",
        "% c",
        "%*",
    ),
    *("#include", "@f(1)", "a: b", "- x", "*star", "=SUM(1)", "\n0:(1,2),", "schedule:", "at(", "tab\there"),
]


def written(folder, name, content):
    path = folder / name
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_bytes(content.encode() if isinstance(content, str) else content)
    return path


def refusal(path, reader=load, **keywords):
    with pytest.raises(InputError) as caught:
        reader(path, **keywords)
    return str(caught.value)


def contents(instance):
    """The instance with every place as text, so that a grid compares with a graph."""
    graph = instance.graph
    names = [show(name) for name in graph.names(range(graph.size))]
    edges = {(names[u], names[v]) for u, v in zip(graph.sources, graph.targets, strict=True)}
    return set(names), edges, [(name, show(start), show(goal)) for name, start, goal in instance.agents]


def awkward_instance(seed):
    """`random_instance`, under names that each format could mistake for something else."""
    rng, plain = random.Random(seed), random_instance(seed)
    graph = plain.graph
    if graph.grid is None:
        names = rng.sample(AWKWARD_NAMES, graph.size)
        edges = [(names[u], names[v]) for u, v in zip(graph.sources, graph.targets, strict=True)]
        graph = Graph.from_edges(edges, vertices=names, directed=seed % 4 == 1)
    agents = rng.sample(AWKWARD_NAMES, len(plain.agents))
    return Instance(graph, zip(agents, graph.names(plain.starts), graph.names(plain.goals), strict=True))


def result_of(instance, paths, **settings):
    """A result that holds these paths, whether they are valid or not."""
    walks = [[instance.graph.find(place) for place in path] for path in paths]
    cost = sum(len(walk) - 1 for walk in walks)
    options = Options(**settings)
    return Result(
        instance=instance, options=options, status="feasible", cost=cost, lower_bound=0, vertex_paths=walks
    )


def mutated(text, rng):
    """The text after a few slips of the hand or the disk."""
    pieces = [*"[]{}(),.:;-\"'*&!#%@|<>\\\t\n é0", "99999999999", "-1", "1e999", "null", "[]", "\x01"]
    for _ in range(rng.randint(1, 3)):
        at, length = rng.randrange(len(text) + 1), rng.choice([1, 1, 2, 8, 30])
        text = rng.choice(
            [
                text[:at] + text[at + length :],
                text[:at] + rng.choice(pieces) + text[at:],
                text[:at] + rng.choice(pieces) + text[at + 1 :],
                text[: at + length] + text[at:],
                text[:at],
            ]
        )
    return text
