"""MovingAI maps and scenarios (Sturtevant 2012; Stern et al. 2019)."""

from pathlib import Path

import numpy as np

from aspmapf.formats.files import PathLike, read_text
from aspmapf.model.graph import Graph
from aspmapf.model.instance import Instance


def read_map(path: PathLike) -> Graph:
    rows = read_text(path).split()[7:]
    return Graph.from_grid(np.array([[cell not in ".GS" for cell in row] for row in rows]))


def read_scenario(path: PathLike, map_file: PathLike | None) -> Instance:
    rows = [line.split() for line in read_text(path).splitlines()[1:] if line.strip()]
    if map_file is None:
        folder = Path(path).parent
        map_file = next(p for d in (".", "../maps", "..") if (p := folder / d / rows[0][1]).exists())
    agents = [((int(row[4]), int(row[5])), (int(row[6]), int(row[7]))) for row in rows]
    return Instance(read_map(map_file), agents, source={"file": str(path), "map": str(map_file)})
