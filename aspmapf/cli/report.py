"""`aspmapf report`."""

import argparse
from pathlib import Path

from aspmapf.cli.terminal import print_notes

_EXAMPLES = """examples:
  aspmapf report results/smoke
  aspmapf report results/ladder --against CBSH2-RTC --markdown --no-files

DIR/report/ gets index.html, runs.csv, tables.md, each table as LaTeX, and each plot as SVG and PDF.
exit codes: 0 the results agree, 1 they conflict, 2 bad input"""


def configure(parser: argparse.ArgumentParser) -> None:
    parser.epilog = _EXAMPLES
    add = parser.add_argument
    add("folder", metavar="DIR", type=Path, help="the results folder of aspmapf bench")
    add("--against", metavar="SOLVER", help="compare every other solver with this one")
    add("--markdown", action="store_true", help="print the tables as Markdown")
    add("--no-files", action="store_true", help="only print; write no page, plot or table")


def run(arguments: argparse.Namespace) -> int:
    from aspmapf.report.document import Report
    from aspmapf.report.results import load_results

    report = Report(*load_results(arguments.folder), against=arguments.against)
    print(report.as_markdown().rstrip() if arguments.markdown else report.as_text(), flush=True)
    if not arguments.no_files:
        report.write(arguments.folder / "report")
        print_notes([f"the page is {arguments.folder / 'report' / 'index.html'}"])
    if report.conflicts:
        print_notes(
            [f"error: the results conflict on {len(report.conflicts)} problems, as listed at the top"]
        )
    return 1 if report.conflicts else 0
