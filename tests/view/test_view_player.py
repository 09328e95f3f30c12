"""The HTML player, in real Chromium. Positions are read from the canvas's pixels."""

import browser
import pytest
from browser import open_player, settle, wait_for_player
from common import random_instance
from view_samples import (
    COLLISION,
    FAULTS,
    GRID,
    HOSTILE,
    LIFT,
    LIFT_PLAN,
    PLAN,
    RING,
    RING_PLAN,
    SHIFT,
    SHIFT_PLAN,
    write_view,
)

from aspmapf import Graph, Instance, Options, Result
from aspmapf.search.distances import Distances
from aspmapf.search.links import FAR
from aspmapf.view.style import ALARM, FLOOR, INK, PAINTS, RULING, WALL

ON_STAGE = """([x, y]) => {
  const { camera } = player;
  const { width, height, scale } = camera;
  return [width / 2 + (x - camera.x) * scale, height / 2 + (y - camera.y) * scale];
}"""
PIXEL = """([id, x, y]) => {
  const copy = new OffscreenCanvas(1, 1).getContext("2d");
  copy.drawImage(document.getElementById(id), -Math.round(x), -Math.round(y));
  return [...copy.getImageData(0, 0, 1, 1).data];
}"""


@pytest.fixture(scope="module")
def context():
    with browser.chromium() as context:
        yield context


@pytest.fixture
def tab(context):
    with browser.watched_tab(context) as tab:
        yield tab


@pytest.fixture
def show(tab, tmp_path):
    def show(instance=GRID, plan=PLAN, **rules):
        write_view(instance, plan, tmp_path / "plan.html", **rules)
        open_player(tab, tmp_path / "plan.html")

    return show


def colour(tab, point, layer="agents"):
    settle(tab)
    *rgb, opacity = tab.evaluate(PIXEL, [layer, *tab.evaluate(ON_STAGE, point)])
    return "#" + bytes(rgb).hex() if opacity else None


def agent_colour(tab, cell):
    return colour(tab, [cell[0] + 0.5, cell[1] + 0.2])  # above the label


def on_screen(tab, point):
    settle(tab)
    (x, y), stage = tab.evaluate(ON_STAGE, point), tab.locator("#stage").bounding_box()
    return stage["x"] + x, stage["y"] + y


def texts(tab, *ids):
    return [tab.text_content(f"#{name}") for name in ids]


def test_scrubbing_puts_each_agent_where_the_plan_says(tab, show):
    show()
    assert [colour(tab, point, "ground") for point in ([3.5, 0.5], [2.9, 0.1])] == [WALL, FLOOR]
    for time in (3, 0, 6, 1):
        tab.fill("#scrub", str(time))
        where = {path[min(time, len(path) - 1)]: PAINTS[i].fill for i, path in enumerate(PLAN.values())}
        for cell in {*PLAN["cart"], *PLAN[HOSTILE]}:
            assert agent_colour(tab, cell) == where.get(cell)
        assert texts(tab, "clock") == [f"{time} / 6"]


def test_it_plays_at_the_chosen_speed_pauses_and_stops_at_the_end(tab, show):
    tab.clock.install(time=0)
    show()
    tab.clock.pause_at(1000)
    tab.select_option("#speed", "2")
    tab.dispatch_event("#play", "click")
    tab.clock.run_for(1550)
    assert texts(tab, "clock", "play") == ["3 / 6", "Pause"]
    tab.keyboard.press("Space")
    tab.clock.run_for(1000)
    assert texts(tab, "clock", "play") == ["3 / 6", "Play"]
    for key in ("ArrowUp", "Space"):
        tab.keyboard.press(key)
    tab.clock.run_for(900)
    assert texts(tab, "clock", "play") == ["6 / 6", "Play"]
    tab.clock.resume()
    assert agent_colour(tab, (4, 0)) == PAINTS[0].fill


def test_it_plays_in_real_time(tab, show):
    show()
    tab.select_option("#speed", "16")
    tab.click("#play")
    tab.wait_for_selector("#clock:text-is('6 / 6')")
    assert agent_colour(tab, (4, 0)) == PAINTS[0].fill


def test_buttons_and_keys_step(tab, show):
    show()
    for button, time in [("forward", 1), ("forward", 2), ("back", 1)]:
        tab.click(f"#{button}")
        assert texts(tab, "clock") == [f"{time} / 6"]
    tab.focus("#scrub")
    for key, time in [("ArrowRight", 2), ("End", 6), ("ArrowRight", 6), ("ArrowLeft", 5), ("Home", 0)]:
        tab.keyboard.press(key)
        assert texts(tab, "clock") == [f"{time} / 6"]
    tab.keyboard.press("?")
    assert tab.is_visible("#help")


def test_a_click_shows_path_goal_and_delay(tab, show):
    show()
    tab.mouse.click(*on_screen(tab, [0.5, 1.5]))
    assert texts(tab, "name", "now", "goal") == ["cart", "(0,1)", "(4,0)"]
    assert texts(tab, "cost", "shortest", "delay") == ["6", "5", "1"]
    assert texts(tab, "path") == [" → ".join(f"({x},{y})" for x, y in PLAN["cart"])]
    assert colour(tab, [3.5, 1.5], "ground") == PAINTS[0].line
    tab.mouse.click(*on_screen(tab, [3.5, 0.5]))
    assert tab.is_hidden("#details")


def test_shortest_distances_agree_with_the_solver(tab, show):
    lake = Graph.from_grid([[0, 0, 0], [0, 0, 0]], water=[[0, 1, 1], [0, 0, 0]])
    wet = Instance(lake, [((0, 0), (1, 0)), ((2, 0), (0, 0)), ((1, 0), (1, 0))])
    for instance in [wet, *map(random_instance, range(6))]:
        show(instance, {})
        for distance in Distances(instance).dist:
            tab.keyboard.press("n")
            assert texts(tab, "shortest") == [str(distance) if distance < FAR else "no way there"]


def test_names_stay_text(tab, show):
    title = "<b>$script & <!--.yaml"
    show(Instance(GRID.graph, GRID.agents, source={"file": title}), COLLISION)
    tab.keyboard.press("p")
    assert texts(tab, "name") == [HOSTILE]
    assert HOSTILE in tab.inner_text("#fault-text") and HOSTILE in tab.text_content("#agent")
    assert tab.title() == tab.inner_text("h1") == title
    assert tab.locator("b").count() == 0


def test_zoom_keeps_the_point_under_the_pointer_and_a_drag_pans(tab, show):
    show()
    anchor, other = on_screen(tab, [0.5, 1.5]), on_screen(tab, [2.5, 1.5])
    tab.mouse.move(*anchor)
    tab.mouse.wheel(0, -200)
    settle(tab)
    assert on_screen(tab, [0.5, 1.5]) == pytest.approx(anchor, abs=1)
    assert on_screen(tab, [2.5, 1.5])[0] > other[0] + 50
    tab.mouse.down()
    tab.mouse.move(anchor[0] + 80, anchor[1] - 30)
    tab.mouse.up()
    assert on_screen(tab, [0.5, 1.5]) == pytest.approx((anchor[0] + 80, anchor[1] - 30), abs=2)
    assert agent_colour(tab, (0, 1)) == PAINTS[0].fill and tab.is_hidden("#details")
    for key in ("0", "Shift+ArrowRight"):
        tab.keyboard.press(key)
    assert on_screen(tab, [2.5, 1.5]) == pytest.approx((other[0] - 60, other[1]))


def test_an_invalid_plan_opens_on_its_marked_collision(tab, show):
    show(plan=COLLISION)
    assert "are both at (1,1) at time 2" in tab.inner_text("#fault")
    assert texts(tab, "clock") == ["2 / 6"] and colour(tab, [2.3, 1.5]) == ALARM
    for key in ("End", "f"):
        tab.keyboard.press(key)
    assert texts(tab, "clock", "now") == ["2 / 6", "(1,1)"]


def test_every_kind_of_fault_can_be_visited(tab, show):
    for plan, point in FAULTS.values():
        show(plan=plan)
        tab.click("#show-fault")
        assert point is None or colour(tab, [point[0] + 0.8, point[1]]) == ALARM


def test_an_instance_without_a_plan(tab, show):
    show(Instance.from_grid([[0, 1, 0]], [((0, 0), (2, 0))]), {})
    assert tab.is_disabled("#play") and tab.is_hidden("#fault")
    assert agent_colour(tab, (0, 0)) == PAINTS[0].fill
    tab.keyboard.press("n")
    assert texts(tab, "summary", "cost", "shortest") == ["1 agent, no plan", "no plan", "no way there"]


def test_an_instance_without_agents_or_vertices(tab, show):
    show(Instance(Graph.from_edges([]), []), {})
    for key in ("n", "Space", "+"):
        tab.keyboard.press(key)
    assert texts(tab, "summary") == ["0 agents, no plan"]


def test_agents_vanish_the_step_after_they_arrive(tab, show):
    show(at_goal="vanish")
    for time, expected in [(2, PAINTS[1].fill), (3, None)]:
        tab.fill("#scrub", str(time))
        assert agent_colour(tab, (0, 0)) == expected


def test_a_roadmap_without_coordinates(tab, show):
    show(RING, RING_PLAN)
    tab.keyboard.press("ArrowRight")
    x, y = tab.evaluate("[player.scene.board.x(1), player.scene.board.y(1)]")
    assert colour(tab, [x, y - 0.3]) == PAINTS[0].fill
    tab.mouse.click(*on_screen(tab, [x, y]))
    assert texts(tab, "name", "now", "goal", "delay") == ["one", "<i>&", "c", "0"]


def test_stops_headings_and_closed_cells_follow_the_time(tab, show):
    show(SHIFT, SHIFT_PLAN, turns=True)
    for time, stop, is_closed, tip in [(0, FLOOR, False, [2.5, 0.05]), (2, RULING, True, [1.05, 0.5])]:
        tab.fill("#scrub", str(time))
        assert colour(tab, [1.2, 1.5], "stops") == stop and colour(tab, tip) == INK
        assert bool(colour(tab, [0.5, 0.8], "closed")) == is_closed
    tab.keyboard.press("n")
    assert texts(tab, "now", "cost", "shortest", "rules") == [
        "(2,1), facing east",
        "5",
        "5",
        "Rules: --turns",
    ]
    assert tab.locator("#stop-list li").all_inner_texts() == ["(1,1), at 1", "(3,1), dwell 2, 3..5"]
    assert tab.locator(".served").count() == 1
    tab.keyboard.press("n")
    assert texts(tab, "goal", "shortest") == ["(1,0), one of 2", "2"]


def test_an_agent_glides_along_a_long_edge(tab, show):
    show(LIFT, LIFT_PLAN)
    for key in ("n", "ArrowRight", "ArrowRight"):
        tab.keyboard.press(key)
    assert texts(tab, "now", "path", "delay") == ["2/4 of the way from a to b", "a → b → <i>&", "0"]
    x, y = tab.evaluate("[player.scene.board.x, player.scene.board.y].map((at) => (at(0) + at(1)) / 2)")
    assert colour(tab, [x, y - 0.3]) == PAINTS[0].fill


def test_a_finger_works_the_slider_on_a_phone(context, tmp_path):
    write_view(SHIFT, SHIFT_PLAN, tmp_path / "plan.html")
    with browser.phone(context) as phone, browser.watched_tab(phone) as tab:
        open_player(tab, tmp_path / "plan.html")
        slider = tab.locator("#scrub").bounding_box()
        assert slider["width"] > 250 and slider["height"] >= 44 and slider["y"] + slider["height"] < 740
        assert tab.evaluate("document.documentElement.scrollWidth") == 360
        tab.touchscreen.tap(slider["x"] + 0.6 * slider["width"], slider["y"] + 10)
        tab.touchscreen.tap(*on_screen(tab, [0.5, 0.5]))
        assert texts(tab, "clock", "pointed") == ["3 / 5", "(0,0), closed 2..3"]


def test_results_in_one_notebook_do_not_clash(tab, tmp_path):
    cells = []
    for instance, plan in [(GRID, PLAN), (RING, RING_PLAN)]:
        paths = [list(map(instance.graph.find, path)) for path in plan.values()]
        result = Result(instance=instance, options=Options(), status="feasible", vertex_paths=paths)
        cells.append(result._repr_html_())
    (tmp_path / "notebook.html").write_text("".join(cells), encoding="utf-8")
    tab.goto((tmp_path / "notebook.html").as_uri())
    first, second = tab.frames[1:]
    for frame in (first, second):
        wait_for_player(frame)
    first.click("#forward")
    assert texts(first, "clock") + texts(second, "clock") == ["1 / 6", "0 / 2"]
    assert texts(second, "status", "summary") == ["feasible", "2 agents, sum of costs 4, makespan 2"]


@pytest.mark.parametrize("variable", ["CI", "ASPMAPF_REQUIRE_BROWSER"])
def test_a_required_browser_is_never_skipped(monkeypatch, tmp_path, variable):
    monkeypatch.setenv("ASPMAPF_CHROMIUM", str(tmp_path / "absent"))
    monkeypatch.setenv(variable, "1")
    with pytest.raises((pytest.fail.Exception, pytest.skip.Exception)) as outcome:
        browser.executable()
    assert outcome.type is pytest.fail.Exception
