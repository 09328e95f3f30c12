"""Optimal multi-agent pathfinding with answer set programming.

The names in `__all__` are the public Python interface; every other module is internal.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from aspmapf.model import notebook as _notebook
from aspmapf.version import VERSION

if TYPE_CHECKING:
    from aspmapf.api import Interrupted, solve
    from aspmapf.checking import validate
    from aspmapf.formats.instances import load
    from aspmapf.formats.plans import read_plan
    from aspmapf.model.errors import InputError
    from aspmapf.model.fault import Fault
    from aspmapf.model.graph import Graph
    from aspmapf.model.instance import Agent, Instance
    from aspmapf.model.options import Options
    from aspmapf.model.result import Progress, Result
    from aspmapf.model.tasks import Closed, Stop, Task
    from aspmapf.saving import save_instance, save_plan

__version__ = VERSION
__all__ = [
    "Agent",
    "Closed",
    "Fault",
    "Graph",
    "InputError",
    "Instance",
    "Interrupted",
    "Options",
    "Progress",
    "Result",
    "Stop",
    "Task",
    "load",
    "read_plan",
    "save_instance",
    "save_plan",
    "solve",
    "validate",
]

# Imported on first use, so that `aspmapf --help` does not wait for NumPy.
_HOMES = {
    "Agent": "model.instance",
    "Closed": "model.tasks",
    "Fault": "model.fault",
    "Graph": "model.graph",
    "InputError": "model.errors",
    "Instance": "model.instance",
    "Interrupted": "api",
    "Options": "model.options",
    "Progress": "model.result",
    "Result": "model.result",
    "Stop": "model.tasks",
    "Task": "model.tasks",
    "load": "formats.instances",
    "read_plan": "formats.plans",
    "save_instance": "saving",
    "save_plan": "saving",
    "solve": "api",
    "validate": "checking",
}


def _player(result: "Result") -> str:
    from aspmapf.view.page import notebook_frame

    return notebook_frame(result)


_notebook.show = _player


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'aspmapf' has no attribute {name!r}")
    return getattr(import_module(f"aspmapf.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
