"""Seeded rules about time, each with a capped twin that tells the reference what it means for ever.

A *signal* says of each agent at which times something holds. A source reads one from the plan, each
operator makes a new one from old ones, and a demand turns signals into constraints. Any may follow any.

The twin is right by induction over the operators. Let B be the later of the last arrival and `named`:

- from B + `lag` on, every signal repeats with `period`; one that is `finite` is false from then on;
- in the twin, every signal is exact up to `horizon - ahead`, and holds nowhere else that it should not.

So a rule without negation needs no cap, any other is capped at `horizon - ahead`, and a demand sees all that
there is to see once that time lies two periods past B + `lag`.
"""

import copy
from math import lcm
from typing import NamedTuple

from rule_writer import Helper, Writer, plus

_LONGEST_EVERYDAY_PERIOD = 12


class Scene(NamedTuple):
    """What the rules are about. Places are ASP terms; `route` is a shortest one of agent 0."""

    agents: int
    places: list
    goals: list
    route: list
    parks: bool
    times: range  # from which named times are drawn


class Rules(NamedTuple):
    """`bounded` is `text` with each open recursion ended at the horizon, as plain clingo needs it."""

    text: str
    bounded: str
    capped: str
    everyday: bool
    named: int
    lag: int
    tail: int
    stretch: int


def generate_rules(rng, scene):
    return _Generator(rng, scene).rules()


class _Source:
    """A signal that is at/3 or move/4 itself. With no place, it is about the agent's own goal."""

    def __init__(self, writer, shape, place, finite):
        self.writer, self.shape, self.place, self.finite = writer, shape, place, finite

    def atom(self, body, agent, time):
        place = self.place or self.writer.fresh("V")
        if not self.place:
            body.append(f"goal({agent},{place})")
        return self.shape.format(a=agent, v=place, t=time)

    def read(self, body, agent):
        body.append(self.atom(body, agent, time := self.writer.fresh("T")))
        return time


class _Generator(Writer):
    def __init__(self, rng, scene):
        super().__init__(rng)
        self.scene = scene
        self.named = self.lag = self.ahead = 0
        self.period = self.stretch = 1
        self.alive = _Source(self, "at({a},_,{t})", "_", not scene.parks)

    def rules(self):
        if self.chance(0.12):
            for mode in self.two_modes():
                self.demand([mode])
        else:
            for _ in range(self.rng.choice([1, 1, 1, 1, 2])):
                self.demand([])
        texts = self.text(), self.text(ends=True), self.text(caps=True, ends=True)
        everyday = self.everyday and self.period <= _LONGEST_EVERYDAY_PERIOD
        tail = self.lag + 2 * self.period + self.ahead + 2
        return Rules(*texts, everyday, self.named, self.lag, tail, self.stretch)

    def two_modes(self):
        one, other = self.fresh("mode"), self.fresh("mode")
        match self.rng.choice(["choice", "disjunction", "even loop"]):
            case "choice":
                self.add(f"1 {{ {one}; {other} }} 1")
            case "disjunction":
                self.add(f"{one}; {other}")
            case _:
                self.add(one, [f"not {other}"])
                self.add(other, [f"not {one}"])
        return one, other

    # Times

    def moment(self):
        time = self.rng.choice(self.scene.times)
        self.named = max(self.named, time + 4)  # with room for a window that starts then
        return time

    def delay(self):
        return self.rng.randint(1, 3) if self.chance(0.7) else self.rng.choice(self.scene.times) // 2 + 1

    def cap(self, time):
        return f"{time} <= horizon-{self.ahead}"

    def window(self, body, time):
        """Literals that hold at finitely many times."""
        low = self.moment()
        high = low + self.rng.choice([0, 0, 1, 3])
        match self.rng.choice(["slot", "chosen", "early", "near", "square", *["between"] * 7]):
            case "slot":
                length = self.rng.choice([2, 3] if low < 15 else [4, 10])
                self.named = max(self.named, low + length)
                body.append(f"{time}/{self.number(body, length)} = {self.number(body, low // length)}")
            case "chosen":
                body.append(self.chosen_slot(low).format(time))
            case "early":
                self.between(body, time, 1, low)
            case "near":
                body.append(f"|{time}-{self.number(body, low + 1)}| <= 1")
            case "square":
                self.everyday = False
                body.append(f"{time}*{time} = {self.number(body, low * low)}")
            case _:
                self.between(body, time, low, high)

    def chosen_slot(self, low):
        shape = self.fresh("slot") + self.rng.choice(["({})", "(from({}))"])
        if self.chance(0.7):
            self.add(f"1 {{ {shape.format('S')} : S = {low}..{self.constant(low + 2)} }} 1")
        else:
            self.add(f"{shape.format(low)}; {shape.format(low + 3)}")
        return shape

    def recurring(self, body, time):
        """Literals that hold again and again."""
        length = self.rng.choice([2, 3, 4, 7] if self.scene.times.stop < 20 else [3, 5, 12, 30])
        divisor = self.number(body, length)
        if self.chance(0.2):
            body.append(f"{time}/{divisor}\\2 = {self.rng.randrange(2)}")
            length *= 2
        else:
            relation = self.rng.choice(["=", "=", "!=", ">="])
            body.append(f"{time}\\{divisor} {relation} {self.rng.randrange(1, length)}")
        self.period = lcm(self.period, length)

    def read_within(self, body, signal, agent):
        """Literals that hold if the signal does in some window, perhaps given in the helper's own unit."""
        if isinstance(signal, Helper) and not signal.rate and self.chance(0.4):
            low = self.moment()
            ends = sorted(signal.scale * time + signal.offset for time in (low, low + self.rng.randrange(3)))
            self.between(body, signal.read_stored(body, agent), *ends)
        else:
            self.window(body, signal.read(body, agent))

    # Signals

    def signal(self, depths=(0, 0, 1, 1, 1, 2, 2, 3)):
        signal = self.source()
        for _ in range(self.rng.choice(depths)):
            signal = self.rng.choices(list(_OPERATORS), _OPERATORS.values())[0](self, signal)
        return signal

    def source(self):
        scene = self.scene
        # Long after a plan would have ended, only a goal is left to bite on.
        late = scene.parks and scene.times.start > len(scene.route) + 4
        places = [None, scene.goals[0], self.rng.choice(scene.route[1:]), self.rng.choice(scene.places)]
        place = self.rng.choices(places, [5, 5, 2, 1] if late else [2, 2, 4, 2])[0]
        if self.chance(0.12 if late else 0.25):
            shape = self.rng.choice(["move({a},_,{v},{t})", "move({a},_,{v},{t})", "move({a},{v},_,{t})"])
            return _Source(self, shape, "_" if self.chance(0.3) else place, True)
        return _Source(self, "at({a},{v},{t})", place, not scene.parks or place not in [None, *scene.goals])

    def finite_signal(self):
        signal = self.signal((0, 0, 1))
        return signal if signal.finite else _Source(self, "move({a},_,{v},{t})", None, True)

    def derive(self, body, time, finite, cap=None, helper=None):
        helper = helper or Helper(self, finite)
        self.add(helper.atom(body, "A", time), body, cap)
        return helper

    def relayed(self, signal):
        if isinstance(signal, Helper) and signal.wrap.startswith("{a},"):
            twin = copy.copy(signal)  # its time is passed on unopened
            twin.name = self.fresh("p")
            self.add(f"{twin.name}(A,W)", [f"{signal.name}(A,W)"])
            return twin
        return self.derive(body := [], signal.read(body, "A"), signal.finite)

    def shifted(self, signal):
        time, steps = signal.read(body := [], "A"), self.delay()
        if self.chance(0.6):
            self.lag += steps
            time = f"{time}+{self.number(body, steps)}"
        else:
            self.ahead += steps
            body.append(f"{time} >= {steps}")
            time = f"{time}-{self.number(body, steps)}"
        if self.chance(0.5):
            body.append(f"{(other := self.fresh('U'))} = {time}")
            time = other
        return self.derive(body, time, signal.finite)

    def widened(self, signal):
        time, steps, helper = (
            signal.read(body := [], "A"),
            self.rng.randint(1, 4),
            Helper(self, signal.finite),
        )
        self.lag += steps
        times = f"({time}..{time}+{self.number(body, steps)})"
        if helper.wrap.count("{x}") > 1 or self.chance(0.5):
            body.append(f"{(other := self.fresh('U'))} = {times}")
            times = other
        return self.derive(body, times, signal.finite, helper=helper)

    def filtered(self, signal):
        time, finite = signal.read(body := [], "A"), self.chance(0.4)
        (self.window if finite else self.recurring)(body, time)
        return self.derive(body, time, finite or signal.finite)

    def coarsened(self, signal):
        """It holds throughout each slot in which the old one holds once."""
        self.everyday = False
        length, slots, time = self.rng.randint(2, 5), self.fresh("slots"), signal.read(body := [], "A")
        self.add(f"{slots}(A,{time}/{length})", body)
        self.ahead, self.lag, self.period = self.ahead + length, self.lag + length, lcm(self.period, length)
        time = self.alive.read(body := [], "A")
        return self.derive([*body, f"{slots}(A,{time}/{length})"], time, signal.finite)

    def negated(self, signal):
        time = self.alive.read(body := [], "A")
        body.append(f"not {signal.atom(body, 'A', time)}")
        return self.derive(body, time, self.alive.finite, self.cap(time))

    def changing(self, signal):
        """The first or the last time of a run."""
        time, steps = signal.read(body := [], "A"), self.rng.choice([-1, 1, 1, 2])
        self.lag, self.ahead = self.lag + 1, self.ahead + 2
        body.append(f"not {signal.atom(body, 'A', plus(time, steps))}")
        return self.derive(body, time, signal.finite or self.period == 1, self.cap(time))

    def sustained(self, signal):
        """By a conditional literal: it holds, or fails, at each of the next or the last few steps."""
        fails, steps, sign = self.chance(0.3), self.rng.randint(1, 3), self.rng.choice("+-")
        signal = self.relayed(signal) if isinstance(signal, _Source) and "_" in signal.shape else signal
        time = (self.alive if fails else signal).read(body := [], "A")
        self.lag, self.ahead = self.lag + steps, self.ahead + steps
        atom = signal.atom(body, "A", f"{time}{sign}D")
        body.append(f"{'not ' * fails}{atom} : D = 1..{self.number(body, steps)}")
        return self.derive(body, time, (self.alive if fails else signal).finite, self.cap(time))

    def slid(self, signal):
        """By an aggregate over a sliding window."""
        time, steps = self.alive.read(body := [], "A"), self.rng.randint(2, 4)
        self.lag, self.ahead = self.lag + steps, self.ahead + steps
        low = -steps if self.chance(0.6) else 0
        inner = signal.read(inside := [], "A")
        first, last = plus(time, low), plus(time, low + steps)
        inside.append(self.rng.choice([f"{first} <= {inner} <= {last}", f"{inner} = {first}..{last}"]))
        shape = self.rng.choice(
            [
                "#count {{ {s} : {c} }} >= 2",
                "#count {{ {s} : {c} }} = 1",
                "#sum {{ 3,{s} : {c} }} > 4",
                "#sum {{ |{s}-{t}|,{s} : {c} }} >= 2",
                "#min {{ {s} : {c} }} <= {t}",
                "#max {{ {s} : {c} }} >= {t}-1",
                "K = #count {{ {s} : {c} }}, K > 1",
            ]
        )
        body.append(shape.format(s=inner, t=time, c=", ".join(inside)))
        return self.derive(body, time, signal.finite, self.cap(time))

    def extreme(self, signal):
        """Its first time, or the last of a finite one."""
        function = self.rng.choice(["#min", "#max"]) if signal.finite else "#min"
        inner, time = signal.read(inside := [], "A"), self.fresh("T")
        self.lag += self.period
        body = [
            "agent(A)",
            f"{time} = {function} {{ {inner} : {', '.join(inside)} }}",
            f"#inf < {time} < #sup",
        ]
        return self.derive(body, time, True)

    def picked(self, signal):
        """The solver keeps one of its times. Of an endless one, it has to keep all."""
        helper = Helper(self, signal.finite)
        time = signal.read(body := [], "A")
        atom, other = helper.atom(body, "A", time), f"{self.fresh('skipped')}(A,{time})"
        self.everyday &= signal.finite
        match self.rng.choice(["choice", "disjunction", "even loop"]):
            case "choice" if signal.finite:
                self.add(f"{(some := self.fresh('some'))}(A)", body)
                self.add(f"1 {{ {atom} : {', '.join(body)} }} 1", [f"{some}(A)"])
                return helper
            case "choice":
                self.add(f"1 {{ {atom}; {other} }} 1", body)
            case "disjunction":
                self.add(f"{atom}; {other}", body)
            case _:
                self.add(atom, [*body, f"not {other}"])
                self.add(other, [*body, f"not {atom}"])
        spared = [f"{time} != {self.moment()}"] if signal.finite else []
        self.add("", [other, *spared])
        return helper

    def joined(self, signal):
        other = self.signal((0, 0, 1))
        time = signal.read(body := [], "A")
        if self.chance(0.5):
            helper = self.derive(body, time, signal.finite and other.finite)
            return self.derive(body := [], other.read(body, "A"), helper.finite, helper=helper)
        body.append(f"not {other.atom(body, str(self.scene.agents - 1), time)}")
        return self.derive(body, time, signal.finite, self.cap(time))

    def recursive_helper(self, signal, finite):
        """A copy of the signal, for a recursion to extend."""
        arithmetic = self.chance(0.15)
        self.everyday &= not arithmetic
        time = signal.read(body := [], "A")
        return self.derive(body, time, finite, helper=Helper(self, finite, arithmetic))

    def inert(self, signal):
        guarded, stop = self.chance(0.5), self.signal((0, 0, 1)) if self.chance(0.5) else None
        helper = self.recursive_helper(signal, guarded and self.alive.finite)
        self.lag += self.period + 1
        if helper.rate or self.chance(0.5):
            time = plus(helper.read(body := [], "A"), 1)
        else:
            body = [helper.atom([], "A", f"{(time := self.fresh('T'))}-1")]
        if guarded:
            body.append(self.alive.atom(body, "A", time))
        if stop:
            body.append(f"not {stop.atom(body, 'A', time)}")
        head = helper.atom(body, "A", time)
        self.add(head, body, self.cap(time), None if guarded else f"{time} <= horizon")
        return helper

    def echoed(self, signal):
        """It comes back every few steps, for ever."""
        self.everyday = False
        helper, steps = self.recursive_helper(signal, False), self.rng.randint(2, 5)
        self.period = lcm(self.period, steps)
        self.lag += self.period
        time = plus(helper.read(body := [], "A"), steps)
        self.add(helper.atom(body, "A", time), body, end=f"{time} <= horizon")
        return helper

    def foreseen(self, signal):
        """By recursion backwards: it holds now or later."""
        self.everyday = False
        helper = self.recursive_helper(signal, signal.finite)
        self.ahead += self.period
        time = helper.read(body := [], "A")
        return self.derive([*body, f"{time} > 0"], f"{time}-1", signal.finite, helper=helper)

    def counted(self, signal):
        """By a bounded counter: a while after it, after a run of it, or once it has held often enough."""
        self.everyday = False
        name, most = self.fresh("counter"), min(self.delay() + 1, 25)
        atom = self.rng.choice([name + "(A,{},{})", name + "(A,state({},{}))"]).format
        kind = self.rng.choice(["timer", "run", "total"])
        self.lag += (most + 1) * self.period
        if kind == "total":
            self.add(atom(0, 0), ["agent(A)"])
            body = [atom("N", "T"), "at(A,_,T+1)", f"N < {most}"]
            holds = signal.atom(body, "A", "T+1")
            self.add(atom("N+1", "T+1"), [*body, holds])
            self.add(atom("N", "T+1"), [*body, f"not {holds}"], self.cap("T+1"))
        else:
            self.add(atom(1, signal.read(body := [], "A")), body)
            body = [atom("N", "T")]
            body.append(f"N < {self.number(body, most)}")
            if kind == "run":
                body.append(signal.atom(body, "A", "T+1"))
            self.add(atom("N+1", "T+1"), body)
        return self.derive([atom(most, "T")], "T", signal.finite)

    # Demands. Each gets the literals that switch it on, and an agent or a variable for all of them.

    def demand(self, guard):
        agent = "A" if self.chance(0.25) else "0"
        demand = self.rng.choices(list(_DEMANDS), _DEMANDS.values())[0]
        demand(self, guard + ["agent(A)"] * (agent == "A"), agent)

    def require(self, guard, agent, body):
        if self.chance(0.25) and not any("{" in literal for literal in body):
            self.forbid([*guard, f"#count {{ 1 : {', '.join(body)} }} = 0"])
        else:
            self.add(done := f"{self.fresh('done')}({agent})", body)
            self.forbid([*guard, f"not {done}"])

    def closure(self, body, agent):
        self.read_within(body, self.signal(), agent)
        self.forbid(body)

    def ban(self, body, agent):
        """For good, from some time on, or again and again."""
        signal = self.finite_signal() if self.chance(0.6) else self.signal()
        time = signal.read(body, agent)
        if self.chance(0.6):
            self.recurring(body, time)
        elif self.chance(0.6):
            body.append(f"{time} >= {self.number(body, self.moment())}")
        self.forbid(body)

    def appointment(self, body, agent):
        signal, time = self.signal(), self.moment()
        time = self.number(body, time) if self.chance(0.8) else self._slot_variable(body, time)
        body.append(f"not {signal.atom(body, agent, time)}")
        self.forbid(body)

    def _slot_variable(self, body, low):
        body.append(self.chosen_slot(low).format(time := self.fresh("T")))
        return time

    def visit(self, guard, agent):
        signal, body = self.signal(), []
        if self.chance(0.5):
            self.read_within(body, signal, agent)
        elif self.chance(0.6):
            body.append(f"{signal.read(body, agent)} >= {self.number(body, self.moment())}")
        else:
            signal.read(body, agent)
        self.require(guard, agent, body)

    def booking(self, body, agent):
        """A helper keeps only the slot or the phase of a time."""
        signal, name, length = self.signal((0, 0, 1, 2)), self.fresh("during"), self.rng.choice([2, 3, 10])
        time, moment = signal.read(inside := [], "A"), self.moment()
        if self.chance(0.7):
            self.named, operator, value = max(self.named, moment + length), "/", moment // length
        else:
            self.period, operator, value = lcm(self.period, length), "\\", moment % length
        self.add(f"{name}(A,{time}{operator}{self.number(inside, length)})", inside)
        body.append(f"{self.rng.choice(['', 'not '])}{name}({agent},{self.number(body, value)})")
        self.forbid(body)

    def response(self, body, agent):
        """Whenever one signal holds, so does another, some steps before or after."""
        cause, effect, steps = self.signal((0, 1, 1)), self.signal((0, 1)), self.delay()
        self.lag, self.ahead = self.lag + steps, self.ahead + steps
        time = cause.read(body, agent)
        then = f"{time}{self.rng.choice('++-')}{self.number(body, steps)}"
        body.append(f"{self.rng.choice(['', 'not '])}{effect.atom(body, agent, then)}")
        self.forbid(body, self.cap(time))

    def order(self, guard, agent):
        """Two times are compared."""
        one, other, steps, body = self.finite_signal(), self.signal((0, 0, 1)), self.delay(), []
        if self.chance(0.3):
            one = self.signal((0, 1))
        self.everyday &= one.finite or other.finite
        first, second = one.read(body, agent), other.read(body, str(self.rng.randrange(self.scene.agents)))
        self.lag += steps + self.period
        gap = self.number(body, steps)
        if self.chance(0.15):
            self.everyday, self.stretch = False, 2
            first = f"2*{first}"
        shapes = [
            "{s}+{d} < {t}",
            "{t}-{s} = {d}",
            "{s} > {t}+{d}",
            "{s} < {t}, {t} <= {s}+{d}",
            "{t} <= {s}",
        ]
        body.append(self.rng.choice(shapes).format(s=first, t=second, d=gap))
        if self.chance(0.6):
            self.require(guard, agent, body)
        else:
            self.forbid(guard + body)

    def quota(self, body, agent):
        """It holds at least, or at most, a few times."""
        signal, amount = self.signal((0, 1, 1, 2)), self.rng.randint(1, 4)
        time = signal.read(inside := [], agent)
        if self.chance(0.5):
            self.between(inside, time, self.rng.randint(0, 2), self.moment())
        else:
            self.everyday &= signal.finite
            self.lag += (amount + 1) * self.period
        if any("{" in literal for literal in inside):  # aggregates do not nest
            self.add(atom := f"{self.fresh('counts')}({agent},{time})", inside)
            inside = [atom]
        function, weight = self.rng.choice([("#count", 1), ("#sum", 3)])
        aggregate = f"{function} {{ {weight},{time} : {', '.join(inside)} }}"
        body.append(f"{aggregate} {self.rng.choice('<<>')} {self.number(body, weight * amount)}")
        self.forbid(body)

    def score(self, body, agent):
        """A time is added to, or taken from, a price that is no time."""
        price, name = self.rng.choice([3, 10, 1000]), self.fresh("score")
        toll = _Source(
            self, "move({a},_,{v},{t})", self.rng.choice(self.scene.route + self.scene.places), True
        )
        inner = toll.read(inside := [], "A")
        self.add(f"{name}_paid(A,E)", ["agent(A)", f"E = #sum {{ {price},{inner} : {', '.join(inside)} }}"])
        time, moment = self.finite_signal().read(inside := [], "A"), self.moment()
        value, least = self.rng.choice([(f"{time}+E", moment), (f"E-{time}", price - moment)])
        self.add(f"{name}(A,{value})", [*inside, f"{name}_paid(A,E)"])
        test = [f"{name}({agent},S)"]
        test.append(f"S > {self.number(test, least)}")
        if self.chance(0.5):
            self.require(body, agent, test)
        else:
            self.forbid(body + test)


_OPERATORS = {
    _Generator.relayed: 4,
    _Generator.shifted: 4,
    _Generator.widened: 2,
    _Generator.filtered: 2,
    _Generator.coarsened: 0.5,
    _Generator.negated: 2,
    _Generator.changing: 2,
    _Generator.sustained: 2,
    _Generator.slid: 2,
    _Generator.extreme: 1.5,
    _Generator.picked: 2,
    _Generator.joined: 1.5,
    _Generator.inert: 5,
    _Generator.echoed: 0.5,
    _Generator.foreseen: 1,
    _Generator.counted: 2,
}
_DEMANDS = {
    _Generator.closure: 7,
    _Generator.ban: 2,
    _Generator.appointment: 3,
    _Generator.visit: 3,
    _Generator.booking: 1.5,
    _Generator.response: 1.5,
    _Generator.order: 2,
    _Generator.quota: 1.5,
    _Generator.score: 1,
}
