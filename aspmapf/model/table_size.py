"""How many distances an instance needs. Nothing else grows with both its agents and its map."""

from aspmapf.model import limits
from aspmapf.model.errors import InputError
from aspmapf.model.instance import Instance, task_states
from aspmapf.model.options import Options

_PLAIN_BITS, _PACKED_BITS = 32, (1, 6)  # packed: on an open map, and among scattered obstacles


def count_distances(instance: Instance, options: Options) -> int:
    """At most; agents with the same goal and tasks share theirs."""
    plain = 0 if options.turns else sum(not stops for stops in instance.stops)
    return plain * instance.graph.size + task_states(instance, options)


def check_table_size(instance: Instance, options: Options) -> None:
    if count_distances(instance, options) > limits.MAX_DISTANCES:
        limit = f"the size limit is {limits.MAX_DISTANCES:,} distances"
        raise InputError(f"{limit}, but {_product(instance, options)}", instance.source.get("file"))


def table_need(instance: Instance, options: Options) -> str:
    """For a message."""
    count = count_distances(instance, options)
    bits = _PACKED_BITS if count > limits.PLAIN_DISTANCES else (_PLAIN_BITS,)
    megabytes = " to ".join(f"{-(-count * each // 2**23):,}" for each in bits)
    return f"{_product(instance, options)} distances, which take about {megabytes} MB in each worker"


def _product(instance: Instance, options: Options) -> str:
    factors = [f"{len(instance.agents):,} agents", f"{instance.graph.size:,} vertices"]
    factors += ["headings"] * options.turns + ["legs between stops"] * any(instance.stops)
    return f"{' x '.join(factors)} make {count_distances(instance, options):,}"
