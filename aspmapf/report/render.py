"""Tables as terminal text, Markdown, LaTeX and HTML, and the runs as CSV. Names stay text in each."""

import csv
import html
import io
import re
import textwrap
from collections.abc import Iterable

from aspmapf.bench.record import Record
from aspmapf.bench.store import log_name
from aspmapf.model.names import printable
from aspmapf.report.table import Table
from aspmapf.report.tables import stat

_CAPTION_WIDTH = 100
_MARKDOWN_SPECIAL = re.compile(r"[\\`*_\[\]<>|&~$]")
_LATEX = {
    **{sign: "\\" + sign for sign in "&%$#_{}"},
    **{sign: f"{{{sign}}}" for sign in "[]*`"},  # after \\ a bracket or a star would be read as its argument
    "\\": r"\textbackslash{}",
    "~": r"\textasciitilde{}",
    "^": r"\textasciicircum{}",
    "<": r"\textless{}",
    ">": r"\textgreater{}",
    "|": r"\textbar{}",
}
_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")
_CSV_FIELDS = (
    "solver",
    "instance",
    "agents",
    "repeat",
    "outcome",
    "cost",
    "lower_bound",
    "validated",
    "limit",
)
_CSV_MEASURES = ("wall_seconds", "cpu_seconds", "peak_megabytes")
_CSV_STATS = ("ground_seconds", "solve_seconds", "first_plan_seconds")
_CSV_PROBLEM = ("objective", "motion", "at_goal")
_CSV_TASKS = {
    "assign": False,
    "turns": False,
    "robust": 0,
}  # last, so that released columns keep their places


def as_text(table: Table) -> str:
    lines = [[printable(cell) for cell in line] for line in (table.header, *table.rows)]
    widths = [max(map(len, column)) for column in zip(*lines, strict=True)]
    lines.insert(1, ["-" * width for width in widths])
    body = [
        "  ".join(
            cell.ljust(width) if index < table.labels else cell.rjust(width)
            for index, (cell, width) in enumerate(zip(line, widths, strict=True))
        ).rstrip()
        for line in lines
    ]
    return "\n".join([table.title, *body, *textwrap.wrap(printable(table.caption), _CAPTION_WIDTH)])


def markdown_text(text: str) -> str:
    return _MARKDOWN_SPECIAL.sub(r"\\\g<0>", printable(text))


def as_markdown(table: Table) -> str:
    lines = [list(map(markdown_text, line)) for line in (table.header, *table.rows)]
    lines.insert(1, ["---" if index < table.labels else "---:" for index in range(len(table.header))])
    body = "\n".join(f"| {' | '.join(line)} |" for line in lines)
    return "\n\n".join(filter(None, [f"## {table.title}", body, markdown_text(table.caption)]))


def latex_text(text: str) -> str:
    return re.sub("-(?=-)", "-{}", printable(text).translate(str.maketrans(_LATEX)))


def as_latex(table: Table) -> str:
    """A `tabular` for the booktabs package, to `\\input` into a table of one's own."""
    header, *rows = (" & ".join(map(latex_text, line)) + r" \\" for line in (table.header, *table.rows))
    columns = "l" * table.labels + "r" * (len(table.header) - table.labels)
    lines = [rf"\begin{{tabular}}{{{columns}}}", r"\toprule", header, r"\midrule", *rows, r"\bottomrule"]
    return "\n".join([f"% {table.title}. {printable(table.caption)}", *lines, r"\end{tabular}", ""])


def html_text(text: str) -> str:
    return html.escape(printable(text))


def as_html(table: Table) -> str:
    def line(cells: list[str], tag: str) -> str:
        opened = [f'<{tag} class="text">'] * table.labels + [f"<{tag}>"] * (len(cells) - table.labels)
        inner = (f"{start}{html_text(cell)}</{tag}>" for start, cell in zip(opened, cells, strict=True))
        return f"<tr>{''.join(inner)}</tr>\n"

    body = "".join(line(row, "td") for row in table.rows)
    return (
        f'<div class="scroll" tabindex="0"><table>\n<thead>{line(table.header, "th")}</thead>\n'
        f'<tbody>{body}</tbody></table></div>\n<p class="caption">{html_text(table.caption)}</p>'
    )


def as_csv(records: Iterable[Record]) -> str:
    """A line for every run, each repeat apart."""
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow([*_CSV_FIELDS, *_CSV_MEASURES, *_CSV_STATS, *_CSV_PROBLEM, "message", "log", *_CSV_TASKS])
    for record in records:
        cells = [getattr(record, name) for name in (*_CSV_FIELDS, *_CSV_MEASURES)]
        cells += [stat(record, name) for name in _CSV_STATS]
        cells += [*map(record.problem.get, _CSV_PROBLEM), record.message, log_name(record)]
        cells += [record.problem.get(name, unset) for name, unset in _CSV_TASKS.items()]
        writer.writerow(map(_no_formula, cells))
    return text.getvalue()


def _no_formula(cell: object) -> object:
    """A spreadsheet would run text that starts like a formula."""
    risky = isinstance(cell, str) and (cell.startswith(_FORMULA_STARTS) or cell.lstrip().startswith("="))
    return f"'{cell}" if risky else cell
