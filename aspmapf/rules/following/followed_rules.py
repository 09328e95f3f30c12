"""Turns what the rules plainly say into state graphs, a timetable, delays and proofs."""

from collections import defaultdict
from collections.abc import Iterator, Sequence

import numpy as np

from aspmapf.asp.statements import Statement, places_of
from aspmapf.model import limits
from aspmapf.model.instance import Instance, way_of
from aspmapf.model.pools import goals_of
from aspmapf.native.arrays import array
from aspmapf.rules.following.closures import FOR_GOOD, LAST_TIME
from aspmapf.rules.following.hopeless import hopeless_rule
from aspmapf.rules.following.memories import Memory, Mode, StepNumbers, declared, of_closures, of_visits
from aspmapf.rules.following.plain_constraints import read_plainly
from aspmapf.rules.following.prices import Tolls
from aspmapf.rules.following.visits import Demand, Visit
from aspmapf.rules.rule_files import RuleFiles
from aspmapf.rules.tasks.assigning import assign_goals, pools_left
from aspmapf.rules.tasks.assignment import Assignment
from aspmapf.search.bounds import proofs, task_proofs
from aspmapf.search.bounds.region_pruning import RegionPruner
from aspmapf.search.distances import Distances
from aspmapf.search.links import FAR, NONE, Links
from aspmapf.search.spacing import spacing
from aspmapf.search.state_graph import Journey, StateGraph
from aspmapf.search.timetable import ANY, STANDING, Closure, closed_steps, reopenings, timetable

_Closures = list[tuple[Statement, Closure]]


class FollowedRules:
    """`reason` says why there is no plan, if that shows at once.

    No plan has an agent less late than `least_delays`.
    Without `in_states`, the `distances` only avoid what is closed to everybody for good.
    """

    def __init__(self, files: RuleFiles, in_states: bool):
        self._files, self._names, self._read = files, files.book.names, read_plainly(files)
        self.unfollowed, self.taken_over = self._read.unfollowed, self._read.taken_over
        self.too_large: list[Statement] = []
        self.least_delays: dict[int, int] = {}
        self.assignment: Assignment | None = None
        self.reason = hopeless_rule(files.book)
        self._shut: dict[int, _Closures] = defaultdict(list)  # for good, by agent
        self._visits: dict[int, list[tuple[Statement, Demand]]] = defaultdict(list)
        self._timed = [item for item in self._read.closures if item[1].times != FOR_GOOD]
        for rule, closure in self._read.closures:
            self._shut[closure.agent] += [(rule, closure)] * (closure.times == FOR_GOOD)
        for rule, demand in self._read.demands:
            self._file(rule, demand)
        self._instance, self._plain = self._without(self._shut[ANY], range(len(files.instance.agents)))
        self._steps = steps = StepNumbers(self._instance.graph)
        self.distances = whole = self._multiplied()
        self.reason = self.reason or self._why_none(whole)
        if self.reason:  # a rule gets no blame for a goal that is out of reach without it
            self.reason = self._unreachable_alone() or self.reason
            self.distances, self.tolls = files.distances, Tolls(files.distances, steps, [])
            return
        closures = self._timed_closures()
        arrivals = self._add_timetable(whole, closures)
        if files.book.reads_distances:
            self.distances, steps = files.distances, StepNumbers(files.instance.graph)
        elif not in_states:
            self.distances = files.multiplied(self._instance, self._plain, steps)[0]
        else:
            whole.spacing = spacing(whole.size, len(arrivals), self._read.gaps)
        for rule, rule_set, index in self._read.declarations:
            if self.distances is whole and rule not in self.too_large:
                self.taken_over[rule_set].add(index)
        if self.distances is not whole:
            self.unfollowed += [rule for rule, *_ in self._read.declarations]
            self.unfollowed += [rule for rule, _ in self._read.demands] + [rule for rule, _ in self._timed]
        pairs = enumerate(zip(arrivals, self.distances.dist, strict=True))
        self.least_delays = {agent: arrival - dist for agent, (arrival, dist) in pairs if arrival > dist}
        self.tolls = Tolls(self.distances, steps, self._read.prices)
        if files.tasks.files:
            blamed = [rule for rule, *_ in self._read.barred_goals + self._shut[ANY]]
            self.assignment = assign_goals(files, self.distances, closures, blamed, self.unfollowed)
            self.reason = self.assignment.reason
            self.least_delays = self.assignment.least_delays(self.least_delays)
        for agent in range(len(arrivals)) if whole.timetable.size else ():
            self.reason = self.reason or task_proofs.shut_in(whole, agent, files.book.parks)

    def _unreachable_alone(self) -> str | None:
        distances = self._files.distances
        by_stops = None if "stops" in self._files.tasks.edited else task_proofs.unreachable_stop(distances)
        return by_stops or proofs.unreachable_goal(distances)

    def _file(self, rule: Statement, demand: Demand | None) -> None:
        agents = self._names.agents
        if demand is None:
            self.reason = rule.remark("every plan breaks this rule: no positions can give what it demands")
        for name in dict.fromkeys(visit.agent for visit in demand or ()):
            if name not in agents:
                self.reason = rule.remark(f"this rule needs agent {name}, which does not exist")
            elif demand:
                places = [index for index, visit in enumerate(demand) if visit.agent == name]
                own = [
                    demand[index]._replace(
                        earlier=frozenset(map(places.index, demand[index].earlier & {*places}))
                    )
                    for index in places
                ]
                self._visits[agents[name]].append((rule, own))

    def _vertices(self, visit: Visit) -> frozenset[int]:
        return frozenset(
            vertex for place in visit.places if (vertex := self._names.vertex(place)) is not None
        )

    def _without(self, closures: _Closures, agents: Sequence[int]) -> tuple[Instance, StateGraph]:
        """These agents, on the map that the closures leave."""
        instance = self._files.instance
        graph, steps = instance.graph, StepNumbers(instance.graph)
        if closures:
            keep = np.ones(steps.count, bool)
            keep[[step for _, item in closures for step in steps.between(item.source, item.vertex)]] = False
            keep = keep[: steps.edges] & keep[steps.edges + graph.sources]
            graph = graph.with_edges(graph.sources[keep], graph.targets[keep])
        plain = StateGraph.of(Links.of(graph), sorted(self._files.no_waiting))
        return instance.part(graph, agents), plain

    def _multiplied(self) -> Distances:
        self._memories: list[dict[Memory, Sequence[Mode]]] = [{} for _ in self._instance.agents]
        closed = defaultdict(list, {agent: [*found] for agent, found in self._shut.items() if agent != ANY})
        for rule, closure in self._read.waits:
            closed[closure.agent].append((rule, closure))
        alike: dict[frozenset[tuple[int, int]], Memory] = {}
        for whom, closures in closed.items():
            if places := frozenset((item.source, item.vertex) for _, item in closures):
                if places not in alike:
                    alike[places] = of_closures(places, [*dict(closures)], self._steps)
                for own in self._memories if whom == ANY else [self._memories[whom]]:
                    own[alike[places]] = [0]
        for rule, rule_set, _ in self._read.declarations:
            for agent, memory, firsts in declared(rule_set, [rule], self._names, self._steps, False):
                self._memories[agent][memory] = firsts
        for agent, wanted in self._visits.items():
            self._memories[agent][self._memory_of(wanted)] = [0]
        self._goals = pools_left(self._files.tasks.goals, self._read.barred_goals)
        found, left_out = self._files.multiplied(
            self._instance, self._plain, self._steps, self._memories, self._goals
        )
        self.too_large += [rule for memory in left_out for rule in memory.rules]
        return found

    def _memory_of(self, wanted: list[tuple[Statement, Demand]]) -> Memory:
        """For as many of an agent's visits as fit its share of the size limit."""
        room = min(limits.MAX_MODES, limits.MAX_STATES // (len(self._visits) * self._plain.size))
        visits: list[tuple[frozenset[int], frozenset[int]]] = []
        rules = []
        for demand, rule in {tuple(demand): rule for rule, demand in wanted}.items():
            unordered = sum(not visit.earlier for visit in demand)
            if (modes := 2**unordered + len(demand) - unordered) > room:
                self.too_large.append(rule)
                continue
            room, first = room // modes, len(visits)
            visits += [
                (self._vertices(visit), frozenset(first + i for i in visit.earlier)) for visit in demand
            ]
            rules.append(rule)
        return of_visits(visits, rules, self._steps)

    def _timed_closures(self) -> list[Closure]:
        for agent, rule, visit in self._appointments():
            (vertex,), time = self._vertices(visit), visit.time or 0
            self._timed.append((rule, Closure(agent, STANDING, ANY, (time, time + 1), vertex)))
        own = (
            Closure(ANY, STANDING, vertex, (first, last + 1))
            for vertex, first, last in self._files.tasks.closures
        )
        return [*(closure for _, closure in self._timed), *own]

    def _add_timetable(self, distances: Distances, closures: Sequence[Closure]) -> list[int]:
        """Returns the first time at which each agent can arrive for good."""
        soonest = list(distances.dist)
        for agent, visit in self._late_visits():
            togo = distances.togo(agent).reshape(-1, distances.size)[:, sorted(self._vertices(visit))]
            arrival = min(visit.earliest, LAST_TIME) + min(int(togo.min()), LAST_TIME)
            soonest[agent] = max(soonest[agent], arrival)
        if not closures and soonest == distances.dist:
            return soonest
        goals = {agent: goal for agent, goal in enumerate(distances.goals) if goal != NONE}
        for agent, time in reopenings(closures, goals).items() if self._files.book.parks else ():
            soonest[agent] = max(soonest[agent], time)
        distances.timetable = timetable(distances.size, len(soonest), closures, soonest)
        pruner = RegionPruner(distances)
        for agent in goals:  # for the others it depends on the goal
            delay = soonest[agent] - distances.dist[agent]
            while not (region := pruner.prune(agent, distances.region(agent, delay))):
                delay = 2 * delay + 4
            is_final = distances.are_final(agent, array(region.states))
            soonest[agent] = distances.timetable.soonest[agent] = max(
                soonest[agent], int(array(region.first)[is_final].min())
            )
        return soonest

    def _late_visits(self) -> Iterator[tuple[int, Visit]]:
        """Those that have to wait for their time, and that the agent cannot make once it has arrived."""
        for agent, wanted in self._visits.items():
            for visit in (visit for _, demand in wanted for visit in demand if visit.earliest > 0):
                vertices = self._vertices(visit)
                if vertices and not (
                    self._files.book.parks and vertices & set(goals_of(self._goals[agent]).tolist())
                ):
                    yield agent, visit

    def _appointments(self) -> list[tuple[int, Statement, Visit]]:
        visits = (
            (a, rule, visit) for a, wanted in self._visits.items() for rule, each in wanted for visit in each
        )
        return [item for item in visits if item[2].time is not None and item[2].time <= LAST_TIME]

    def _why_none(self, distances: Distances) -> str | None:
        instance, at_start = self._instance, [item for item in self._read.closures if item[1].times[0] == 0]
        closed = timetable(distances.size, len(instance.agents), [closure for _, closure in at_start])
        timed = {agent for agent, _, _ in self._appointments()} | {a for a in self._visits if self.too_large}
        goals, book = distances.goals, self._files.book
        for rule, (agent, _, vertex, *_) in self._read.waits if book.parks and book.max_steps is None else ():
            if vertex in (goals if agent == ANY else [goals[agent]]):
                return rule.remark("every plan breaks this rule: an agent that has arrived waits on its goal")
        for agent, start in enumerate(instance.starts):
            if closed_steps(closed, agent, [(start, start, 0)]):
                rules = [
                    rule
                    for rule, item in at_start
                    if item.agent in (ANY, agent) and item.vertex in (ANY, start)
                ]
                return self._unreachable(agent, rules)
            if (distances.dist[agent] == FAR or agent in timed) and (reason := self._why_not_alone(agent)):
                return reason
            if distances.dist[agent] == FAR:
                rules = [rule for memory in self._memories[agent] for rule in memory.rules]
                rules += [rule for rule, whom, _ in self._read.barred_goals if whom == agent]
                return self._unreachable(agent, [*(rule for rule, _ in self._shut[ANY]), *rules])
        return None

    def _why_not_alone(self, agent: int) -> str | None:
        """A closure that cuts the agent off, or one visit that it cannot make."""
        closures = self._shut[ANY] + self._shut[agent]
        instance, plain = self._without(closures, [agent])
        alone = Distances(
            instance, plain, [Journey(plain, instance.starts[0], self._files.tasks.goals[agent])]
        )
        if alone.dist[0] == FAR:
            return self._unreachable(agent, [rule for rule, _ in closures])
        sofar, togo, last = alone.sofar(0), alone.togo(0), self._files.book.max_steps
        for rule, visit in (
            (rule, visit) for rule, demand in self._visits.get(agent, ()) for visit in demand
        ):
            time = FAR - 1 if visit.time is None else visit.time
            is_past_the_end = visit.time is not None and last is not None and time > last
            if is_past_the_end or not any(sofar[v] <= time and togo[v] < FAR for v in self._vertices(visit)):
                where, when = (
                    " or ".join(map(str, sorted(visit.places)[:3])),
                    f" at time {time}" * (visit.time is not None),
                )
                return rule.remark(
                    f"agent {alone.instance.agents[0].name} cannot be at {where}{when} on a way to its goal"
                )
        return None

    def _unreachable(self, agent: int, rules: Sequence[Statement]) -> str:
        who = self._instance.agents[agent]
        return f"unreachable goal: agent {who.name} cannot get {way_of(who)} under {places_of(rules)}"
