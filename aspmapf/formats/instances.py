"""Load an instance from a file."""

from aspmapf.formats import movingai
from aspmapf.formats.files import PathLike
from aspmapf.model.instance import Instance


def load(path: PathLike, *, map: PathLike | None = None, agents: int | None = None) -> Instance:
    """Read an instance. `map` overrides the map a scenario names; `agents` keeps only the first so many."""
    instance = movingai.read_scenario(path, map)
    return instance if agents is None else instance.first(agents)
