"""The page for 1,000 agents on the largest map: its size, the time to write it, and its frame rate.

The figures are in the `extra_info` of `pytest tests/benchmarks/test_view_speed.py --benchmark-enable
--benchmark-json FILE`.
"""

import random

import browser
import numpy as np
import pytest
from common import DATA
from view_samples import write_view

from aspmapf import Instance, Options, Task, load
from aspmapf.checking import Verdict
from aspmapf.generate.instances import generate
from aspmapf.search.distances import distances_from
from aspmapf.view.output import write_scene
from aspmapf.view.scene import Scene

FRAME_TIMES = """async (count) => {
  const times = [];
  while (times.length <= count) times.push(await new Promise(requestAnimationFrame));
  return times;
}"""


@pytest.fixture(scope="module")
def crowd(request):
    """Random shortest paths. They collide, which the page shows at no less cost, and they pack badly."""
    agents = 1000 if request.config.getoption("benchmark_enable") else 100
    if DATA.is_dir():
        instance = load(DATA / "movingai" / "orz900d-random-1.scen", agents=agents)
    else:
        instance = generate("random", width=1491, height=81, agents=agents, seed=0)
    graph, rng, plan = instance.graph, random.Random(0), {}
    successors = [graph.successors(vertex) for vertex in range(graph.size)]
    for agent, start, goal in zip(instance.agents, instance.starts, instance.goals, strict=True):
        togo, path = distances_from(graph, goal).data, [start]
        for left in reversed(range(togo[start])):
            path.append(rng.choice([vertex for vertex in successors[path[-1]] if togo[vertex] == left]))
        plan[agent.name] = graph.names(path)
    return instance, plan


@pytest.fixture(scope="module")
def page(tmp_path_factory):
    return tmp_path_factory.mktemp("view") / "crowd.html"


def test_writing_the_page(benchmark, crowd, page):
    benchmark.pedantic(write_view, (*crowd, page), rounds=3)
    benchmark.extra_info.update(bytes=page.stat().st_size, steps=sum(map(len, crowd[1].values())))
    assert page.stat().st_size < 5_000_000


def write_with_tasks(instance, plan, page):
    """Three stops along each path, and headings. The plan is not judged."""
    tasks = {name: Task(stops=[path[len(path) * n // 4] for n in (1, 2, 3)]) for name, path in plan.items()}
    busy = Instance(instance.graph, instance.agents, tasks=tasks)
    write_scene(Scene(busy, plan, Options(turns=True), verdict=Verdict()), page)


@pytest.mark.parametrize(("zooms", "has_tasks"), [(0, False), (8, False), (8, True)])
def test_playing_the_page(benchmark, crowd, page, zooms, has_tasks):
    if (has_tasks or not zooms) and benchmark.disabled:
        pytest.skip("only a measurement")
    if has_tasks:
        write_with_tasks(*crowd, page := page.with_stem("tasks"))
    elif not page.exists():
        write_view(*crowd, page)
    with browser.chromium() as context, browser.watched_tab(context) as tab:
        browser.open_player(tab, page)
        # Choosing an agent brings the zoomed stage to where there are some.
        for key in [*["+"] * zooms, "Home", "n", "Escape", "Space"]:
            tab.keyboard.press(key)
        frames = 20 if benchmark.disabled else 600
        gaps = np.diff(benchmark.pedantic(tab.evaluate, (FRAME_TIMES, frames)))
        benchmark.extra_info.update(frames_per_second=1000 / gaps.mean(), slowest_frame_ms=gaps.max())
        benchmark.extra_info.update(bytes=page.stat().st_size)
        tab.keyboard.press("Space")
        tab.select_option("#agent", "99")
        path, time = crowd[1]["99"], int(tab.input_value("#scrub"))
        assert time > 0
        assert tab.text_content("#now").startswith("({},{})".format(*path[min(time, len(path) - 1)]))
