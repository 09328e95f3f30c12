"""Write a result or an instance in the form that the file's extension names: as data, or as a drawing."""

from aspmapf.formats import instances, plans
from aspmapf.formats.files import PathLike, check_path
from aspmapf.model.errors import check_type
from aspmapf.model.instance import Instance
from aspmapf.model.result import Result
from aspmapf.view.forms import is_view


def save_plan(result: Result, path: PathLike, *, format: str | None = None) -> None:
    """Write json, yaml, paths, visualizer, facts, tracker or asprilo; .html, .svg and .gif draw the plan."""
    check_type(result, Result, "save_plan takes a Result")
    check_path(path, "save_plan")
    if format is not None or not is_view(path):
        return plans.save_plan(result, path, format=format)
    from aspmapf.view.output import write_scene
    from aspmapf.view.scene import Scene

    write_scene(Scene.of(result), path)


def save_instance(instance: Instance, path: PathLike) -> list[str]:
    """Write .scen, .yaml or .lp, or draw it as .html, .svg or .gif. Returns notes on what is not kept."""
    check_type(instance, Instance, "save_instance takes an Instance")
    check_path(path, "save_instance")
    if not is_view(path):
        return instances.save_instance(instance, path)
    from aspmapf.view.output import write_scene
    from aspmapf.view.scene import Scene

    write_scene(Scene(instance, {}), path)
    return []
