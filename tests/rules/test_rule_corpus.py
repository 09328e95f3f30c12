"""Rules as researchers write them are proven optimal with no option, in agreement with the reference."""

import random
import re
from itertools import count

import pytest
from common import CASES, OBJECTIVES, VARIANTS
from cross_check import verdicts
from generated_cases import PUBLISHED, limits, solvable_instance, with_method
from judgement import Case
from reference import Meaning, term

FOLDER = CASES / "rules" / "corpus"
NAMES = sorted(path.name for path in FOLDER.glob("*.lp"))
METHODS = [method for method in PUBLISHED if method.get("prune") in (None, "prune-and-cut")]
# The one recursion that has no end. No other rule looks ahead under negation, so none needs a cap.
CAPS = {"inertia.lp": (":- carrying(A,T).", ":- carrying(A,T), T < horizon.")}
LATEST, TAIL = 12, 8  # the last time that a rule or its facts name; how long the rules take to settle


def supplied_facts(rng, instance):
    spots = rng.choices(range(instance.graph.size), k=6)
    facts = [f"spot({index},{term(instance, spot)})." for index, spot in enumerate(spots, 1)]
    facts += [f"due({agent.name},{rng.randint(2, 7)})." for agent in instance.agents]
    facts += [f"range({rng.randint(2, 3)}). turns({rng.randint(1, 2)}). power(4). small."]
    return " ".join(facts)


def corpus_case(number):
    """Each file meets each variant: two under `core`, and two under the next published methods."""
    name, (motion, at_goal) = NAMES[number // len(VARIANTS)], VARIANTS[number % len(VARIANTS)]
    rng, text = random.Random(f"{name} {motion} {at_goal}"), (FOLDER / name).read_text()
    text = re.sub(r'#include "(.*)"\.', lambda found: (FOLDER / found[1]).read_text(), text)
    settings = {"objective": rng.choice(OBJECTIVES), "motion": motion, "at_goal": at_goal}
    if (number + number // 2 + number // 4) % 2 and "#minimize" not in text:
        settings = with_method(settings, METHODS[number // 2 % len(METHODS)])
    for attempt in count():
        instance = solvable_instance(rng, rng.choice([2, 2, 3]), settings, grid="On a grid" in text)
        rules = f"{text}\n{supplied_facts(rng, instance)}\n"
        capped = rules.replace(*CAPS.get(name, ("", "")))
        meaning = Meaning.of(settings, text=capped, named=LATEST, tail=TAIL)
        case = Case(instance, settings, meaning, limits(0), rules)
        cost = case.answer().cost
        # Prefer an instance on which the rules make a difference.
        free = Case(instance, settings, Meaning.of(settings), limits(0))
        if cost is not None and (attempt >= 4 or cost > free.answer().cost):
            return case


@pytest.mark.parametrize("name", NAMES)
def test_a_rule_is_proven_optimal(name):
    """Under two variants, one for each kind of method; the next file has the other two."""
    index = NAMES.index(name)
    first = index * len(VARIANTS) + index % 2 * 2
    for _, verdict in verdicts(corpus_case, range(first, first + 2), timeout=20):
        assert verdict.kind in ("optimal", "declined"), f"{verdict.kind}: {verdict.detail}"
