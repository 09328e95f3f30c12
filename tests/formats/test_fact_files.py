"""Instances as ASP facts: rules are grounded, code is never run, and grounding has limits."""

import random

import psutil
import pytest
from format_support import contents, mutated, refusal, written

from aspmapf import load
from aspmapf.formats.facts.grounding import ground_facts
from aspmapf.formats.facts.plain_facts import read_plain
from aspmapf.model import limits
from aspmapf.model.names import to_term

FACTS = "vertex(a). vertex(b). edge(a,b). agent(1). start(1,a). goal(1,b).\n"


def test_rules_comments_and_the_makespan_note(tmp_path):
    text = """%* A row of cells. #include "x". é *%
        #program base. #const n = 4.
        column(1..n). vertex((X,0)) :- column(X), not wall(X).
        edge((X,0),(X+1,0)) :- vertex((X,0)), vertex((X+1,0)).
        agent(1..2). agent(3). start(A,(A,0)) :- agent(A). goal(A,(A+1,0)) :- agent(A).
        makespan(1). #show agent/1."""
    instance = load(written(tmp_path, "row.txt", text))
    assert contents(instance)[1] == {("(1,0)", "(2,0)"), ("(2,0)", "(3,0)"), ("(3,0)", "(4,0)")}
    assert [agent.name for agent in instance.agents] == ["1", "2", "3"]
    assert instance.graph.coordinates[instance.goals[2]].tolist() == [4, 0]
    assert instance.notes == ("makespan(1) in the file is ignored",)


def test_every_term_is_its_own_name_and_reads_back_as_that_term(tmp_path):
    terms = ["a", '"a"', "1", '"1"', "(1,2)", '"(1,2)"', 'f(1,"x")', '"A"', '"@é#script"', r'"\"a\""', '""']
    text = FACTS + "".join(f"vertex({term})." for term in terms)
    graph = load(written(tmp_path, "a.lp", text)).graph
    names = graph.names(range(graph.size))
    assert sorted(map(to_term, names)) == sorted([*terms, "b"])
    assert {"A", "@é#script"} < set(names)


@pytest.mark.parametrize(
    ("more", "message"),
    [
        ('#include "other.lp".', "line 2: #include is refused"),
        ('%* %* *% " *% #include "other.lp". % "', "line 2: #include is refused"),
        ("#script (python)\nopen('ran', 'w')\n#end.", "line 2: #script is refused"),
        ("vertex(@f(1)).", "line 2: @ is refused"),
        ("#program step(t). vertex(t).", "line 2: a #program part other than base"),
        ("#minimize { 1 : vertex(a) }.", "line 2: #minimize is refused"),
        (":- at(1,a,2).", "line 2: a rule about at belongs in a file given with --rules"),
        ("deadline(1,4).", "deadline/2 is not supported"),
        ("edge(b,a,3,4). vertex(V) :- edge(V,_).", "edge/4 is not supported"),
        ("goals(1,a).", "did you mean goal?"),
        ("{ vertex(c) }.", "vertex(c) is not a fact"),
        (":- edge(a,b).", "break one of its own constraints"),
        ("vertex(dock-1).", "line 2: operation undefined"),
        ("vertex(4294967297).", "line 2: the number 4294967297 is too large"),
        ("vertex(é).", "line 2: the character 'é'"),
        ("vertex(Dock).", "line 2: unsafe variables"),
        ("edge(a,c).", "edge(a,c) names c, which is not a vertex"),
        ("start(1,b).", "line 2: agent 1 has two starts: a and b"),
        ("start(2,b).", "agent(2) is not"),
    ],
)
def test_refusals(tmp_path, monkeypatch, more, message):
    monkeypatch.chdir(tmp_path)
    written(tmp_path, "other.lp", "vertex(c).")
    assert message in refusal(written(tmp_path, "a.lp", FACTS + more))
    assert not (tmp_path / "ran").exists()


@pytest.mark.parametrize(
    ("more", "limit", "value", "message"),
    [
        ("vertex(0). vertex(X+1) :- vertex(X), X < a.", "GROUNDING_SECONDS", 0.2, "limit of 0 s"),
        ("vertex(1..1000000000).", "GROUNDING_MEGABYTES", 20, "limit of 20 MB"),
        ("p(a,0). p((X,X),N+1) :- p(X,N), N < 40. vertex(X) :- p(X,40).", "GROUNDING_SECONDS", 0.2, "0 s"),
        ("vertex(1..5000).", "GROUNDED_FACTS", 1000, "more than the limit"),
    ],
)
def test_grounding_without_end_is_stopped(tmp_path, monkeypatch, more, limit, value, message):
    monkeypatch.setattr(limits, "GROUNDING_SECONDS", 60)  # so that the clock never wins a race
    monkeypatch.setattr(limits, limit, value)
    before = psutil.Process().children()
    assert message in refusal(written(tmp_path, "a.lp", FACTS + more))
    assert psutil.Process().children() == before


def test_deep_terms_are_refused(tmp_path):
    deep = f"vertex({'f(' * 300_000}a{')' * 300_000})."
    assert "nested very deep" in refusal(written(tmp_path, "a.lp", FACTS + deep))


def test_the_quick_reader_agrees_with_clingo_wherever_it_answers():
    signatures = [("v", 1), ("e", 2)]
    text = '% c\n#program base.\nv(a). v(-10). v("A b").\n'
    text += 'e((1, 2),b_1). e( a , (x,0,7) ). v(a). v(no). v(_t). v("\\n\\"").\n'
    text += "e(o(r,1),a(m,(1, -1))).\n"
    rng, answered = random.Random(0), 0
    for variant in [text, *(mutated(text, rng) for _ in range(700))]:
        if (facts := read_plain(variant, signatures)) is not None:
            assert list(map(sorted, facts)) == list(map(sorted, ground_facts(variant, signatures).rows)), (
                variant
            )
            answered += 1
    assert answered > 50
    for other in (
        "v(not).",
        "v(007).",
        "v(-0).",
        "v((a)).",
        "v(not(a,b)).",
        "%* v(a). *%",
        "v(1..2).",
        "w(a).",
        "v(a):-v(b).",
    ):
        assert read_plain(other, signatures) is None
