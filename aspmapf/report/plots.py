"""The report's plots. A solver has one colour and one marker in all of them."""

import io
import math
import warnings
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import matplotlib
from matplotlib.axes import Axes
from matplotlib.axis import Axis
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, LogLocator, MaxNLocator, NullFormatter

from aspmapf.model.names import printable
from aspmapf.report.results import Results
from aspmapf.report.tables import stat, success_word

# Okabe and Ito's palette for colour-blind readers, without its yellow. Markers tell solvers apart in grey.
_COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000")
_MARKERS = "os^Dv<>PX*"
_DASHES = ("-", "--", ":", "-.")
_GUIDE: dict[str, Any] = {"color": "#777777", "linewidth": 0.8, "zorder": 1}
_MANY_POINTS = 2000  # past this, points are drawn as pixels, or the file would take long to open
_MOST_SCATTERS = 12
_MARKERS_A_LINE = 20
_SHORTEST = 0.001  # seconds; a log axis has no zero
_STYLE: dict[Any, Any] = {
    "text.parse_math": False,  # a $ in a name is a $
    "text.usetex": False,
    "font.size": 9,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.grid": True,
    "axes.axisbelow": True,
    "grid.color": "#e6e6e6",
    "legend.frameon": False,
    "pdf.fonttype": 42,  # publishers refuse Type 3 fonts
    "svg.hashsalt": "aspmapf",
}


@dataclass(frozen=True)
class Plot:
    name: str
    caption: str
    files: dict[str, bytes]  # by format


def all_plots(results: Results, pairs: Sequence[tuple[str, str]]) -> list[Plot]:
    with matplotlib.rc_context(_STYLE), warnings.catch_warnings():
        warnings.simplefilter("ignore", UserWarning)  # a name may use letters that the font lacks
        return [
            Plot(name, caption, {kind: _saved(figure, kind) for kind in ("svg", "pdf")})
            for name, caption, figure in _figures(results, pairs)
        ]


def _figures(results: Results, pairs: Sequence[tuple[str, str]]) -> Iterator[tuple[str, str, Figure]]:
    if not any(results.times(solver) for solver in results.solvers):
        return
    yield "cactus", "Each solver's successes, from its fastest to its slowest.", _cactus(results)
    caption = (
        "The share of successes by agent count. A ladder succeeds up to the most agents that it reached."
    )
    yield "success", caption, _success_by_agents(results)
    if figure := _grounding(results):
        yield "grounding", "Grounding against solving time. Below the diagonal, grounding dominates.", figure
    for one, other in pairs[:_MOST_SCATTERS]:
        name = f"scatter-{results.solvers.index(one) + 1}-{results.solvers.index(other) + 1}"
        caption = f"Below the diagonal, {one} is faster than {other}. Failures lie on the dashed lines."
        yield name, caption, _scatter(results, one, other)


def _cactus(results: Results) -> Figure:
    figure, axes = _canvas(f"instances {success_word(results)}", "wall time (s)")
    for solver in results.solvers:
        seconds = sorted(results.times(solver).values())
        _line(axes, results, solver, range(1, len(seconds) + 1), seconds)
    axes.set_yscale("log")
    _plain_numbers(axes.yaxis)
    axes.set_xlim(left=0)
    return _with_legend(figure, axes, results.solvers)


def _success_by_agents(results: Results) -> Figure:
    figure, axes = _canvas("agents", f"instances {success_word(results)} (%)")
    counts = sorted({agents for _, agents in results.tasks})
    for solver in results.solvers:
        shares = results.success_shares(solver, counts)
        _line(axes, results, solver, list(shares), [100 * share for share in shares.values()])
    axes.set_ylim(-3, 103)
    return _with_legend(figure, axes, results.solvers)


def _grounding(results: Results) -> Figure | None:
    points: dict[str, list[tuple[float, float]]] = {}
    for solver in results.solvers:
        for score in results.scores[solver].values():
            ground, solve = stat(score.record, "ground_seconds"), stat(score.record, "solve_seconds")
            if ground is not None and solve is not None:
                points.setdefault(solver, []).append((max(ground, _SHORTEST), max(solve, _SHORTEST)))
    if not points:
        return None
    figure, axes = _canvas("grounding (s)", "solving (s)")
    values = [value for each in points.values() for point in each for value in point]
    for solver, each in points.items():
        _dots(axes, each, len(values) > 2 * _MANY_POINTS, **_look(results, solver))
    _log_square(axes, min(values), max(values))
    return _with_legend(figure, axes, list(points))


def _scatter(results: Results, one: str, other: str) -> Figure:
    figure, axes = _canvas(f"{printable(other)} (s)", f"{printable(one)} (s)", size=(3.4, 3.4))
    ours, theirs = results.times(one), results.times(other)
    seconds = [*ours.values(), *theirs.values()] or [1.0]
    limits = (results.experiment.solvers[solver].time_limit for solver in (one, other))
    failed = 1.5 * max(*seconds, *limits)
    points = [
        (theirs.get(task, failed), ours.get(task, failed))
        for task in ours | theirs
        if not results.is_pending(one, task) and not results.is_pending(other, task)
    ]
    _dots(axes, points, len(points) > _MANY_POINTS, **_look(results, one))
    axes.axhline(failed, linestyle="--", **_GUIDE)
    axes.axvline(failed, linestyle="--", **_GUIDE)
    _log_square(axes, min(seconds), failed)
    return figure


def _canvas(x_label: str, y_label: str, size: tuple[float, float] = (5.0, 3.4)) -> tuple[Figure, Axes]:
    figure = Figure(figsize=size)
    axes = figure.add_subplot(xlabel=x_label, ylabel=y_label)
    axes.xaxis.set_major_locator(MaxNLocator(integer=True, nbins=8, steps=[1, 2, 5, 10], min_n_ticks=1))
    return figure, axes


def _look(results: Results, solver: str) -> dict[str, Any]:
    index = results.solvers.index(solver)
    return {"color": _COLOURS[index % len(_COLOURS)], "marker": _MARKERS[index % len(_MARKERS)]}


def _line(axes: Axes, results: Results, solver: str, xs: Sequence[int], ys: Sequence[float]) -> None:
    dash = _DASHES[results.solvers.index(solver) // len(_COLOURS) % len(_DASHES)]
    marked = list(range(len(xs) - 1, -1, -max(1, math.ceil(len(xs) / _MARKERS_A_LINE))))
    look = _look(results, solver)
    axes.plot(xs, ys, ls=dash, lw=1.2, markersize=4.5, markerfacecolor="none", markevery=marked, **look)


def _dots(axes: Axes, points: Sequence[tuple[float, float]], many: bool, **look: Any) -> None:
    xs, ys = [x for x, _ in points], [y for _, y in points]
    style: dict[str, Any] = {"markersize": 2, "alpha": 0.4} if many else {"markersize": 4.5, "alpha": 0.8}
    axes.plot(xs, ys, linestyle="none", markerfacecolor="none", rasterized=many, **style, **look)


def _log_square(axes: Axes, low: float, high: float) -> None:
    limits = (low / 1.5, high * 1.5)
    axes.set(xscale="log", yscale="log", xlim=limits, ylim=limits, aspect="equal")
    axes.plot(limits, limits, **_GUIDE)
    _plain_numbers(axes.xaxis)
    _plain_numbers(axes.yaxis)


def _plain_numbers(axis: Axis) -> None:
    """0.1 and 20 in place of powers of ten, and enough of them on a short axis."""
    low, high = axis.get_view_interval()
    axis.set_major_locator(LogLocator(subs=(1, 2, 5) if high / low < 200 else (1,)))
    axis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
    axis.set_minor_formatter(NullFormatter())


def _with_legend(figure: Figure, axes: Axes, names: Sequence[str]) -> Figure:
    # Matplotlib hides a label that starts with an underscore, so the texts are set afterwards.
    legend = axes.legend(
        axes.lines[: len(names)],
        ["x"] * len(names),
        loc="upper left",
        bbox_to_anchor=(1.01, 1),
        ncols=math.ceil(len(names) / 16),
    )
    for text, name in zip(legend.get_texts(), names, strict=True):
        text.set_text(printable(name))
    return figure


def _saved(figure: Figure, kind: str) -> bytes:
    file = io.BytesIO()
    undated = {"Date" if kind == "svg" else "CreationDate": None}
    figure.savefig(file, format=kind, dpi=200, bbox_inches="tight", metadata=undated)
    return file.getvalue()
