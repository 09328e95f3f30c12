"""Configs: what they expand to, and how a wrong one is refused."""

import re
import shutil

import pytest
from bench_support import SCENARIO, Lab, counted, shell
from common import DATA, ROOT, needs_data

from aspmapf import InputError
from aspmapf.bench.config import read_config
from aspmapf.bench.optima import read_optima

INSTANCES = "instances: [{files: lanes.scen}]\n"
SOLVERS = "solvers: {core: }\n"
BOTH = INSTANCES + SOLVERS
SHIPPED = sorted((ROOT / "configs").glob("*.yaml"))


@pytest.fixture
def lab(tmp_path):
    return Lab(tmp_path)


def read(lab, text, **settings):
    lab.config.write_text(text)
    return read_config(lab.config, **settings)


def solver(*lines):
    return INSTANCES + "solvers:\n  mine:\n" + "".join(f"    {line}\n" for line in lines)


def group(*lines):
    return SOLVERS + "instances:\n  - " + "\n    ".join(lines)


@pytest.mark.parametrize(
    ("text", "line", "words"),
    [
        (BOTH + "time_limt: 5", 3, "did you mean time_limit?"),
        (BOTH + "zzz: 5", 3, "the keys are"),
        (BOTH + "time_limit: soon", 3, "time_limit takes a number"),
        (BOTH + "time_limit: [1]", 3, "not a list"),
        (BOTH + "repeats: 1.5", 3, "whole number"),
        (BOTH + "repeats: true", 3, "whole number"),
        (BOTH + "repeats: 1\nrepeats: 2", 4, "twice"),
        (BOTH + "success: plans", 3, "did you mean plan?"),
        (BOTH + "format_version: 2\nnew_key: 1", 3, "upgrade"),
        (BOTH + "options:\n  objectiv: soc", 4, "did you mean objective?"),
        (BOTH + "reduced:\n  solvers:\n    a: {sead: 1}", 5, "did you mean seed?"),
        (BOTH + "optima: $DATA/ladder.csv", 3, "--data"),
        (BOTH + "name: !!python/object/apply:os.getcwd []", 3, "tag"),
        (BOTH + "name: [", 4, "not valid YAML"),
        (SOLVERS, 1, "lacks the key instances"),
        (INSTANCES + "solvers: [core]", 2, "keys with values"),
        (solver("seed: 1", "stratgy: cbs"), 5, "did you mean strategy?"),
        (solver("seed: 1", "strategy: cbz"), 5, "core, iterative"),
        (solver("strategy: cbs", "encoding: move"), 5, "does not take"),
        (solver("no_reach: 1"), 4, "true or false"),
        (solver("rules: absent.lp"), 4, "does not exist"),
        (solver("matrix:", "  encoding:", "    - at", "    - moov"), 7, "'moov'"),
        (solver("seed: 1", "matrix: {seed: [1, 2]}"), 5, "both"),
        (solver("matrix: {seed: [1, 1]}"), 3, "two solvers"),
        (solver("command: cbs -k 3", "cost: (x)"), 4, "list of arguments"),
        (solver("command: [cbs]"), 4, "cost pattern"),
        (solver("command: [cbs, {map}]", "cost: (x)"), 4, "quotes"),
        (solver("command: [cbs, '{agent}']", "cost: (x)"), 4, "did you mean agents?"),
        (solver("command: [cbs, '{memory_limit}']", "cost: (x)"), 4, "no memory_limit"),
        (solver("command: [cbs]", "cost: (x"), 5, "regular expression"),
        (solver("command: [cbs]", "cost: x"), 5, "one group"),
        (solver("command: [cbs]", "cost: (x)", "encoding: at"), 6, "unknown key encoding"),
        (group("files: none*.scen"), 3, "no file matches"),
        (group("files: lanes.scen", "agents: [2, 7]"), 4, "only 6 agents"),
        (group("files: lanes.scen", "agents: 0"), 4, "whole number from 1"),
        (group("files: lanes.scen", "ladder: {stepp: 2}"), 4, "did you mean step?"),
        (group("files: lanes.scen", "ladder: {step: 2, stop: 1}"), 4, "stops before"),
        (group("files: lanes.scen", "agents: 1", "ladder: [1]"), 5, "does not go with"),
        (group("agents: 2"), 3, "either files or generate"),
        (group("generate: {kind: maz, size: 8}", "agents: 2"), 3, "did you mean maze?"),
        (group("generate: {kind: maze, size: 8}", "ladder: {step: 2}"), 3, "stop"),
        (group("generate: {kind: empty, size: 2}", "agents: 5"), 3, "too many agents"),
        (SOLVERS + "instances:\n  - files: lanes.scen\n  - files: '*.scen'", 4, "listed twice"),
    ],
)
def test_a_wrong_config_is_refused_with_its_line(lab, text, line, words):
    with pytest.raises(InputError) as refusal:
        read(lab, text + "\n")
    assert (refusal.value.file, refusal.value.line) == (str(lab.config), line)
    assert words in refusal.value.cause


def test_nothing_runs_or_is_written_before_a_refusal(lab, capsys):
    lab.configure({"good": counted("good"), "bad": {"command": ["./absent"], "cost": "(x)"}})
    assert lab.bench() == 2
    assert "--program ./absent=PATH" in capsys.readouterr().err
    assert not lab.out.exists() and not lab.take_calls()


def test_a_matrix_expands_over_shared_options(lab):
    config = read(
        lab,
        INSTANCES + "time_limit: 1e2\noptions: {objective: makespan, seed: 3}\nsolvers:\n"
        "  '{encoding}!': {matrix: {encoding: [at, move], seed: [1, 2]}}\n"
        "  plain: &plain {objective: soc}\n"
        "  wide: {<<: *plain, threads: 2}\n",
    )
    names = ["at! seed=1", "at! seed=2", "move! seed=1", "move! seed=2", "plain", "wide"]
    assert [solver.name for solver in config.solvers] == names
    shared = {"time_limit": 100, "threads": 1}
    assert config.solvers[3].options.changed() == shared | {
        "objective": "makespan",
        "encoding": "move",
        "seed": 2,
    }
    assert config.solvers[5].options.changed() == shared | {"seed": 3, "threads": 2}


@pytest.mark.parametrize(
    ("counts", "expected"),
    [
        ("", [6]),
        ("agents: [4, 2]", [2, 4]),
        ("agents: {step: 2, stop: 5}", [2, 4]),
        ("ladder: {start: 1, step: 2}", [1, 3, 5]),
        ("ladder: [3, 6, 9]", [3, 6]),
    ],
)
def test_agent_counts(lab, counts, expected):
    (entry,) = read(lab, group("files: lanes.scen", counts)).entries
    assert list(entry.digests) == expected and entry.ladder == ("ladder" in counts)


def test_paths_start_at_the_config_or_the_data_folder(lab, monkeypatch):
    data = lab.folder / "data [1]"
    (data / "set").mkdir(parents=True)
    (data / "set" / "lanes.scen").write_text(SCENARIO)
    monkeypatch.chdir(data)
    config = read(lab, group("files: ['*.scen', $DATA/**/*.scen]", "map: lanes.map"), data=data)
    assert [entry.name for entry in config.entries] == [f"{lab.folder.name}/lanes.scen", "set/lanes.scen"]


def test_reduced_replaces_keys(lab):
    text = BOTH + "time_limit: 9\nrepeats: 3\nreduced: {time_limit: 2}"
    sizes = [read(lab, text, reduced=reduced) for reduced in (False, True)]
    assert [(size.solvers[0].options.time_limit, size.repeats) for size in sizes] == [(9, 3), (2, 3)]


def test_known_optima_as_a_spreadsheet_saves_them(lab):
    file = lab.folder / "optima.csv"
    file.write_bytes("\ufeffscenario;agents;sum_of_costs;makespan\r\nlanes.scen;2;4;\r\n".encode())
    assert read(lab, BOTH + "optima: optima.csv").optima == {"lanes.scen": {"soc": {2: 4}}}
    file.write_text("scenario,agents,makespan\nlanes.scen,2,2\nlanes.scen,3,two\n")
    with pytest.raises(InputError, match=r"optima\.csv, line 3: makespan must be a whole number"):
        read(lab, BOTH + "optima: optima.csv")


def test_a_dry_run_lists_the_work_and_writes_nothing(lab, capsys):
    lab.configure({"a": counted("a"), "b": shell("true")}, counts={"ladder": {"step": 2}}, repeats=2)
    assert lab.bench("--dry-run", "--solver", "a") == 0
    first, last = capsys.readouterr().out.splitlines()
    assert first == "a, lanes.scen: 2, 4, 6 agents, until the first failure"
    assert last.startswith("at most 6 runs to do")
    assert not lab.out.exists() and not lab.take_calls()


@needs_data
@pytest.mark.parametrize("reduced", [False, True])
@pytest.mark.parametrize("file", SHIPPED, ids=lambda file: file.stem)
def test_shipped_configs_load(file, reduced):
    config = read_config(file, data=DATA, reduced=reduced)
    assert config.entries and config.solvers
    if (file.stem, reduced) == ("ladder", False):
        for entry in config.entries:
            assert set(config.optima[entry.name]["soc"]) <= set(entry.digests)
        assert len(config.entries) == 28


def test_the_four_models_have_the_175_instances_of_the_paper():
    assert sum(len(entry.digests) for entry in read_config(ROOT / "configs" / "models.yaml").entries) == 175


def test_a_config_includes_others_and_their_paths_stay_their_own(lab):
    (other := lab.folder / "other").mkdir()
    (other / "base.yaml").write_text(
        "name: base\ntime_limit: 7\nrepeats: 3\noptions: {seed: 4, motion: pebble}\n"
        "instances: [{files: ../lanes.scen}]\nsolvers: {core: , cbs: {strategy: cbs}}\nreduced: {repeats: 1}"
    )
    (other / "more.yaml").write_text("include: base.yaml\nsolvers: {jump: {strategy: jump}}")
    config = read(
        lab, "include: other/more.yaml\nrepeats: 2\noptions: {seed: 5}\nsolvers: {core: {threads: 2}}"
    )
    assert (config.name, config.repeats, config.entries[0].name) == ("config", 2, "lanes.scen")
    assert {each.name: each.threads for each in config.solvers} == {"core": 2, "jump": 1, "cbs": 1}
    assert {(s.options.time_limit, s.options.seed, s.options.motion) for s in config.solvers} == {
        (7, 5, "pebble")
    }
    (other / "base.yaml").write_text("repeats: 2\ninclude: ../config.yaml")
    with pytest.raises(InputError, match="base.yaml, line 2: ../config.yaml includes this config in turn"):
        read_config(lab.config)


@pytest.mark.parametrize("fault", ["a b.", ":- not at(A,V,T).", '#include "gone.lp".'])
@pytest.mark.parametrize(
    "text", [solver("rules: bad.lp"), "instances: [{files: lanes.scen, rules: bad.lp}]\n" + SOLVERS]
)
def test_a_faulty_rules_file_stops_it_before_any_run(lab, capsys, text, fault):
    lab.config.write_text(text)
    (lab.folder / "bad.lp").write_text(f"fine.\n{fault}")
    assert lab.bench() == 2 and "bad.lp, line 2" in capsys.readouterr().err and not lab.out.exists()


def test_a_copy_of_the_programs_may_lack_a_conflict_or_have_another(lab):
    copy = shutil.copytree(ROOT / "lp", lab.folder / "my-lp")
    signatures = [read(lab, solver("encodings: my-lp")).solvers[0].signature()]
    (copy / "conflicts" / "swap.lp").unlink()
    assert lab.run_one({"encodings": "my-lp"})["outcome"] == "solved"
    signatures.append(read_config(lab.config).solvers[0].signature())
    (copy / "conflicts" / "mine.lp").write_text(":- at(0,(1,0),1).")
    signatures.append(read_config(lab.config).solvers[0].signature())
    assert len({each.partition("-")[2] for each in signatures}) == 3


def test_a_ladder_says_how_it_ended(lab, capsys):
    solvers = {"all": shell("echo cost $((2 * $1))"), "some": shell("[ $1 -lt 3 ] && echo cost $((2 * $1))")}
    lab.configure(solvers, counts={"ladder": {"step": 2}})
    assert lab.bench() == lab.report("--markdown", "--no-files") == 0
    assert "| lanes.scen | 6 (3) top | 2 (1) failed |" in capsys.readouterr().out


def test_shipped_configs_need_only_public_data():
    used = {path for file in SHIPPED for path in re.findall(r"\$DATA/[^\s,\"]*", file.read_text())}
    assert used and all(
        re.match(r"\$DATA/(movingai|objective-study/scenarios)/.*\.scen", path) for path in used
    )


@pytest.mark.parametrize(
    "titles", ["scenario,agents,sum_of_costs,Makespan", "Scenario,Agents,Sum of costs,makespan (lower bound)"]
)
def test_a_further_column_is_not_taken_for_a_known_optimum(tmp_path, titles):
    (file := tmp_path / "optima.csv").write_text(f"{titles}\n# a remark\n#yard,3,19,7\n")
    assert read_optima([file]) == {"#yard": {"soc": {3: 19}}}
