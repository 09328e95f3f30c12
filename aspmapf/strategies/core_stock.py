"""`core` under the stock rules, with every shortcut that is proven for them."""

from aspmapf.asp.layers import Layers
from aspmapf.asp.location import program_files
from aspmapf.asp.session import Session
from aspmapf.asp.terms import Terms
from aspmapf.model.reporter import Reporter
from aspmapf.strategies import core
from aspmapf.strategies.finisher import Router
from aspmapf.strategies.problem import Problem


def solve(problem: Problem, report: Reporter) -> None:
    instance, options, distances = problem.instance, problem.options, problem.distances
    layers = Layers(Session(program_files(options)), distances, Terms(instance, named=False))
    router = Router(layers, options)
    if options.objective == "soc":
        core.sum_of_costs(layers, router, problem.weights, report)
    else:
        core.makespan(layers, router, report)
