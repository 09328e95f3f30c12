"""A whole report, in each of its forms."""

from collections.abc import Sequence
from pathlib import Path

from aspmapf.formats.files import write_atomic
from aspmapf.model.errors import InputError, did_you_mean
from aspmapf.model.names import printable
from aspmapf.report import checks, render, tables
from aspmapf.report.results import Results

_MOST_PRINTED = 40  # conflicts, and rows of the table of runs
_OWN_FILES = ("cactus.*", "success.*", "grounding.*", "scatter-[0-9]*-[0-9]*.*")
_OPTIONAL_TABLES = ("ladders", "reach", "reach-by-instance", "head-to-head", "quality", "runs")


class Report:
    def __init__(self, results: Results, notes: Sequence[str] = (), against: str | None = None):
        if against is not None and against not in results.solvers:
            hint = did_you_mean(against, results.solvers) or f"; there are {', '.join(results.solvers)}"
            raise InputError(f"--against {against}: there is no such solver{hint}")
        self.results = results
        self.conflicts = checks.conflicts(results)
        self.warnings = [*notes, *checks.warnings(results)]
        self._pairs = tables.choose_pairs(results, against)
        self.tables = tables.all_tables(results, self._pairs)

    def as_text(self) -> str:
        flags = [f"CONFLICT: {each}" for each in self.conflicts[:_MOST_PRINTED]]
        if len(self.conflicts) > _MOST_PRINTED:
            flags.append(f"CONFLICT: and {len(self.conflicts) - _MOST_PRINTED} more; the page lists all")
        flags += [f"warning: {each}" for each in self.warnings]
        shown = [table for table in self.tables if table.name != "runs" or len(table.rows) <= _MOST_PRINTED]
        head = "\n".join(map(printable, [*flags, self.results.experiment.name]))
        return "\n\n".join([head, *map(render.as_text, shown)])

    def as_markdown(self) -> str:
        flags = [f"- **Conflict:** {render.markdown_text(each)}" for each in self.conflicts]
        flags += [f"- Warning: {render.markdown_text(each)}" for each in self.warnings]
        title = f"# {render.markdown_text(self.results.experiment.name)}"
        return (
            "\n\n".join(filter(None, [title, "\n".join(flags), *map(render.as_markdown, self.tables)])) + "\n"
        )

    def write(self, folder: Path) -> None:
        from aspmapf.report.page import page
        from aspmapf.report.plots import all_plots

        try:
            folder.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            raise InputError(f"cannot write the report: {error.strerror}", folder) from None
        plots = all_plots(self.results, self._pairs)
        name = self.results.experiment.name
        contents: dict[str, str | bytes] = {
            "index.html": page(name, self.conflicts, self.warnings, self.tables, plots),
            "runs.csv": render.as_csv(self.results.records),
            "tables.md": self.as_markdown(),
            **{f"{table.name}.tex": render.as_latex(table) for table in self.tables},
            **{f"{plot.name}.{kind}": image for plot in plots for kind, image in plot.files.items()},
        }
        for file, content in contents.items():
            write_atomic(folder / file, content)
        _remove_outdated(folder, set(contents))


def _remove_outdated(folder: Path, current: set[str]) -> None:
    """A plot of an earlier report must not pass for one of this report."""
    plots = (
        file for pattern in _OWN_FILES for file in folder.glob(pattern) if file.suffix in (".svg", ".pdf")
    )
    for file in (*plots, *(folder / f"{name}.tex" for name in _OPTIONAL_TABLES)):
        if file.name not in current:
            file.unlink(missing_ok=True)
