"""What `solve` shows a person: a live progress line, and a summary."""

import shutil
from typing import TYPE_CHECKING, TextIO

from aspmapf.model import notices

if TYPE_CHECKING:
    from aspmapf.model.result import Progress, Result

_REDRAW_SECONDS = 0.1
_CLEAR_LINE = "\r\x1b[K"


class ProgressLine:
    """One line that is redrawn in place at a terminal, and silent anywhere else."""

    def __init__(self, stream: TextIO):
        self._stream, self._live = stream, stream.isatty()
        self._next = 0.0

    def __enter__(self) -> "ProgressLine":
        self._show_notice, notices.show = notices.show, self._make_way
        return self

    def __exit__(self, *error: object) -> None:
        notices.show = self._show_notice
        self._clear()

    def _make_way(self, notice: str) -> None:
        self._clear()
        self._show_notice(notice)

    def _clear(self) -> None:
        if self._next:
            self._draw("")

    def show(self, progress: "Progress") -> None:
        if self._live and progress.seconds >= self._next:
            self._next = progress.seconds + _REDRAW_SECONDS
            plan = "no plan yet" if progress.cost is None else f"best plan {progress.cost}"
            grounded = f"  {progress.agents_grounded} agents grounded" * bool(progress.agents_grounded)
            self._draw(f"{progress.seconds:5.1f} s  bound {progress.lower_bound}  {plan}{grounded}")

    def _draw(self, text: str) -> None:
        self._stream.write(_CLEAR_LINE + text[: shutil.get_terminal_size().columns - 1])
        self._stream.flush()


def summary(result: "Result") -> list[str]:
    costs = [f"sum of costs {result.sum_of_costs}", f"makespan {result.makespan}"]
    if result.objective == "makespan":
        costs.reverse()
    if result.cost != (result.makespan if result.objective == "makespan" else result.sum_of_costs):
        costs.insert(0, f"cost {result.cost}")
    if ties := result.stats.get("tie_costs"):
        costs.append(f"tie costs {' and '.join(map(str, ties))}")
    headline = {
        "optimal": ", ".join(costs),
        "feasible": f"{', '.join(costs)}; lower bound {result.lower_bound}, gap {result.gap or 0:.2%}",
        "unsolvable": result.reason,
        "unknown": f"no plan yet; lower bound {result.lower_bound}",
    }[result.status]
    lines = [f"{result.status}: {headline}"]
    if result.stopped_by and result.reason not in result.notes:
        lines.append(f"stopped: {result.reason}")
    count = len(result.instance.agents)
    effort = [f"{count} agent{'s' * (count != 1)}"]
    if result.stats.get("agents_grounded"):
        effort.append(f"{result.stats['agents_grounded']} grounded")
    if "routes_kept" in result.stats:
        effort.append(f"{result.stats['routes_kept']} on their earlier routes")
    return [*lines, ", ".join([*effort, f"{result.stats['seconds']:.2f} s"])]
