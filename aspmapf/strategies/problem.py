"""An instance together with the rules that it is to be solved under."""

from dataclasses import dataclass

from aspmapf.model.instance import Instance
from aspmapf.model.options import Options
from aspmapf.model.reporter import Reporter
from aspmapf.model.validator import Paths
from aspmapf.search import proofs
from aspmapf.search.distances import Distances
from aspmapf.strategies.stock import is_unchanged, model_files


def is_stock(options: Options) -> bool:
    """Whether the model is the one that the Python shortcuts were proven for, with no rules added."""
    return not options.rules and all(is_unchanged(*file) for file in model_files(options).items())


@dataclass
class Problem:
    instance: Instance
    options: Options
    distances: Distances  # along the steps that the rules allow
    weights: list[int]  # of each agent in the sum of costs
    stock: bool

    @classmethod
    def prepare(cls, instance: Instance, options: Options, report: Reporter) -> "Problem":
        return cls(instance, options, Distances(instance), [1] * len(instance.agents), is_stock(options))

    def evident_reason(self) -> str | None:
        """Why there is no plan, if that shows at once."""
        return proofs.evident_reason(self.distances, self.options.at_goal)

    def deliver(self, paths: Paths, report: Reporter) -> None:
        """Report a plan that a logic program found."""
        report.plan(paths)
