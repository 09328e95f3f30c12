"""The report's figures, its checks, and its files."""

import csv
import re
from html.parser import HTMLParser

import pytest
from bench_support import experiment_of, fill, made_up

from aspmapf.bench.experiment import Row
from aspmapf.cli.main import main
from aspmapf.report import checks, render
from aspmapf.report.document import Report
from aspmapf.report.results import Results

NASTY = r"=1+1 <script>alert(1)</script> $x_{&%#~^\|"


def results_of(*records, **settings):
    return Results(experiment_of(records, **settings), {record.key: record for record in records})


def table_of(name, *records, **settings):
    """The table's cells by first column and heading."""
    (table,) = (table for table in Report(results_of(*records, **settings)).tables if table.name == name)
    return {row[0]: dict(zip(table.header, row, strict=True)) for row in table.rows}


def test_solved_counts_and_ipc_scores():
    fast = [made_up("fast", 1, seconds=1), made_up("fast", 2, seconds=6), made_up("fast", 3, seconds=9)]
    slow = [made_up("slow", 1, seconds=4), made_up("slow", 2, seconds=3), made_up("slow", 3, "time-out", 0.5)]
    other = made_up("other", 1, seconds=0.1, cost=3, problem={"objective": "makespan"})
    summary = table_of("summary", *fast, *slow, other)
    figures = [(row["solved"], row["time-out"], row["IPC score"]) for row in summary.values()]
    assert figures == [("3", "0", "2.50"), ("2", "1", "1.25"), ("1", "0", "1.00")]
    (duel,) = table_of("head-to-head", *fast, *slow).values()
    assert list(duel.values()) == ["fast", "slow", "2", "1", "0", "1", "1.12", "1 of 2"]


@pytest.mark.parametrize(
    ("times", "expected"), [([5, 1, 3], 3), ([5, None, 3], 5), ([None, 1, None], None), ([1, None], None)]
)
def test_repeats_count_by_their_median(times, expected):
    repeats = [made_up("a", 1, "solved" if t else "time-out", t or 20, repeat=n) for n, t in enumerate(times)]
    assert results_of(*repeats).times("a").get(("a", 1)) == expected


def test_ladders_end_at_their_first_failure():
    ours = [made_up("ours", 5), made_up("ours", 10), made_up("ours", 15, "time-out"), made_up("ours", 20)]
    ladders = table_of("ladders", *ours, made_up("begun", 5), ladder=True, optima={5: 50, 35: 350})
    assert ladders["a"] == {"instance": "a", "ours": "10 (2) failed", "begun": "5 (1)+", "known soc": "35"}
    proven = table_of("ladders", made_up("ours", 5), made_up("ours", 10, "unsolvable"), ladder=True)
    assert proven["a"]["ours"] == "5 (1) unsolvable"


def test_success_by_agent_count_joins_ladders_of_different_steps():
    records = [made_up("s", 2), made_up("s", 4, "time-out"), made_up("s", 3, instance="b")]
    experiment = experiment_of(records, ladder=True)
    for name, counts in {"a": [2, 4, 6], "b": [3]}.items():
        experiment.instances[name] = Row(True, counts, [f"{name}/{count}" for count in counts], {}, {})
    results = Results(experiment, {record.key: record for record in records})
    assert results.success_shares("s", [2, 3, 4, 6]) == {2: 1, 3: 0.5, 4: 0, 6: 0}


def test_plan_quality_is_measured_against_proven_optima():
    exact = [made_up("exact", 1), made_up("exact", 2), made_up("exact", 3, "time-out")]
    rough = [
        made_up("rough", n, "feasible", cost=c, lower_bound=8 * n) for n, c in ((1, 10), (2, 21), (3, 48))
    ]
    quality = table_of("quality", *exact, *rough, success="plan")["rough"]
    assert list(quality.values()) == ["rough", "3", "0", "1 of 2", "5.0%", "2.000"]


@pytest.mark.parametrize(
    ("other", "message"),
    [
        (made_up("b"), None),
        (made_up("b", cost=9), "a gives the optimum 10, but b gives the optimum 9"),
        (made_up("b", outcome="feasible", cost=12, lower_bound=10), None),
        (made_up("b", outcome="feasible", cost=9), "a gives the optimum 10, but b gives a plan of cost 9"),
        (made_up("b", outcome="time-out", lower_bound=11), "b gives a lower bound of 11, but a gives"),
        (made_up("b", outcome="unsolvable"), "b says that there is no plan, but a gives the optimum 10"),
        (made_up("b", cost=9, instance="elsewhere"), None),
        (made_up("b", cost=9, problem={"objective": "makespan"}), None),
        (made_up("b", cost=9, problem={"at_goal": "vanish"}), None),
        (made_up("b", cost=11, problem={"rules": ["digest"]}), None),
        (made_up("b", cost=9, problem={"label": "swaps allowed"}), None),
    ],
)
def test_conflicts_are_between_claims_on_one_problem(other, message):
    found = checks.conflicts(results_of(made_up("a"), other))
    assert [message in each for each in found] == ([True] if message else [])


def test_known_optima_check_costs_and_bounds_of_the_standard_problem():
    records = [made_up("a", 1), made_up("a", 2), made_up("a", 3, "time-out", lower_bound=31)]
    variant = made_up("pebble", 1, cost=12, problem={"motion": "pebble"})
    found = checks.conflicts(results_of(*records, variant, optima={1: 10, 2: 21, 3: 30}))
    assert [message.partition(": ")[2] for message in found] == [
        "the table of known optima gives the optimum 21, but a gives the optimum 20",
        "a gives a lower bound of 31, but the table of known optima gives the optimum 30",
    ]


class Page(HTMLParser):
    def __init__(self, text):
        super().__init__()
        self.tags, self.links, self.text = set(), [], ""
        self.feed(text)

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        self.links += [value for name, value in attributes if name in ("src", "href")]

    def handle_data(self, data):
        self.text += data


@pytest.fixture(scope="module")
def written(tmp_path_factory):
    """A report with a conflict in it, and names that mean something in every format."""
    folder = tmp_path_factory.mktemp("results")
    stats = {"ground_seconds": 0.5, "solve_seconds": 0}
    fill(folder, [made_up(NASTY, instance="@a", stats=stats), made_up("_b", instance="@a", cost=11)])
    (folder / "report").mkdir()
    (folder / "report" / "scatter-1-9.svg").touch()
    assert main(["report", str(folder)]) == 1
    return folder / "report"


def test_every_form_is_written_and_an_outdated_plot_is_removed(written):
    plots = {"cactus", "success", "grounding", "scatter-1-2"}
    assert (
        {file.stem for file in written.glob("*.svg")}
        == {file.stem for file in written.glob("*.pdf")}
        == plots
    )
    assert all(file.read_bytes().startswith(b"%PDF") for file in written.glob("*.pdf"))
    assert "<!-- _b -->" in (written / "cactus.svg").read_text()
    assert (written / "tables.md").read_text().splitlines()[2].startswith("- **Conflict:**")


def test_the_page_is_self_contained_with_conflicts_first(written):
    page = Page((written / "index.html").read_text())
    assert len(page.links) == 4 and all(link.startswith("data:image/svg+xml") for link in page.links)
    assert "script" not in page.tags and NASTY in page.text
    assert page.text.index("Conflicts") < page.text.index("Summary")


def test_names_stay_text_in_csv_latex_and_markdown(written):
    with open(written / "runs.csv", newline="") as file:
        first, _ = csv.DictReader(file)
    assert (first["solver"], first["instance"], first["cost"]) == (f"'{NASTY}", "'@a", "10")
    escaped = r"\$x\_\{\&\%\#\textasciitilde{}\textasciicircum{}\textbackslash{}\textbar{} & 1 &"
    assert escaped in (written / "summary.tex").read_text()
    rows = (written / "tables.md").read_text().split("## ")[1].splitlines()[2:6]
    assert {re.sub(r"\\.", "", row).count("|") for row in rows} == {5}
    assert render.printable("a\x1b[2J\nb") == r"a\x1b[2J\nb"


def test_results_without_their_experiment_file_still_make_a_report(tmp_path, capsys):
    fill(tmp_path, [made_up("a"), made_up("a", 2)])
    (tmp_path / "experiment.json").unlink()
    assert main(["report", str(tmp_path), "--no-files", "--markdown"]) == 0
    assert "| a | 2 | 2 | 2.00 |" in capsys.readouterr().out


def test_a_report_without_one_success(tmp_path):
    fill(tmp_path, [made_up("a", outcome="crash", message="boom"), made_up("b", outcome="time-out")])
    assert main(["report", str(tmp_path)]) == 0
    assert "boom" in (tmp_path / "report" / "index.html").read_text()


def test_a_folder_without_results_is_refused(tmp_path, capsys):
    assert main(["report", str(tmp_path)]) == 2 and "no results" in capsys.readouterr().err
