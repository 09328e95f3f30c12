"""The many spellings of a number, a time and a constraint, for the generator of rules."""

from dataclasses import dataclass
from itertools import count

_WRAPS = [
    "{a},{x}",
    "{a},{x}",
    "{x},{a}",
    "{a},tick({x})",
    "({a},{x})",
    "{a},({x},)",
    "event({a},on(day,{x}))",
    "{a},({x},{x}+2)",
]


@dataclass
class Line:
    """`cap` hides the horizon from the reference. `end` stops a recursion that has no end of its own."""

    head: str
    body: list
    cap: str | None = None
    end: str | None = None

    def spelt(self, caps, ends):
        body = [*self.body, *filter(None, [caps and self.cap, ends and self.end])]
        # A comma would continue the condition of a conditional literal.
        joint = "; " if any(" : " in literal and "{" not in literal for literal in body) else ", "
        return f"{self.head} :- {joint.join(body)}.".lstrip() if body else f"{self.head}."


class Writer:
    """A program in the making. A method that takes a `body` appends the literals that its result needs."""

    def __init__(self, rng):
        self.rng, self.lines, self.everyday = rng, [], True
        self._serials = count(1)
        # One large number in plain sight makes an estimate of the look-ahead safe by luck.
        self.secretive = self.chance(0.4)

    def text(self, caps=False, ends=False):
        return "".join(line.spelt(caps, ends) + "\n" for line in self.lines)

    def add(self, head, body=(), cap=None, end=None):
        self.lines.append(Line(head, list(body), cap, end))

    def fresh(self, stem):
        return f"{stem}{next(self._serials)}"

    def chance(self, probability):
        return self.rng.random() < probability

    def constant(self, value):
        """A number that needs no literal, so that clingo can still solve `3*T` for T."""
        if self.chance(0.75):
            return grouped(str(value))
        self.add(f"#const {(name := self.fresh('c'))} = {value}")
        return name

    def number(self, body, value):
        secret = self.secretive and abs(value) > 3
        if self.chance(0.45) and not secret:
            return self.constant(value)
        fact, name, part = self.fresh("given"), self.fresh("N"), self.rng.randint(2, 9)
        hidden, visible = ["term", "term", "sum", "maximum"], ["fact", "product", "helper", "count"]
        match self.rng.choice(hidden if secret else hidden + visible):
            case "term":
                shape = self.rng.choice(["by({})", "(due,{})", "job(x,when({},y))"])
                self.add(f"{fact}({shape.format(value)})")
                body.append(f"{fact}({shape.format(name)})")
            case "sum":
                self.add(f"{fact}(({value - part},{part}))")
                body.append(f"{fact}(({name},{name}b))")
                return f"({name}+{name}b)"
            case "product":
                self.add(f"{fact}({value // part})")
                body.append(f"{fact}({name})")
                return f"({name}*{part}+{value % part})"
            case "helper":
                self.add(f"{fact}_half(half({value // 2}))")
                self.add(f"{fact}(2*H+{value % 2})", [f"{fact}_half(half(H))"])
                body.append(f"{fact}({name})")
            case "count" if 0 <= value <= 60:
                self.add(f"{fact}(1..{value})")
                body.append(f"{name} = #count {{ I : {fact}(I) }}")
            case "maximum":
                self.add(f"{fact}(task({value - part});task({value}))")
                body.append(f"{name} = #max {{ I : {fact}(task(I)) }}")
            case _:
                self.add(f"{fact}({value})")
                body.append(f"{fact}({name})")
        return name

    def between(self, body, value, low, high):
        """Literals that hold just if `low <= value <= high`."""
        match self.rng.choice(["plain", "chain", "tuple", "interval", "table", "scaled", "mirror", "equal"]):
            case "chain":
                body.append(f"{self.number(body, low - 1)} < {value} <= {self.number(body, high)}")
            case "tuple":
                fact, first, last = self.fresh("span"), self.fresh("F"), self.fresh("L")
                self.add(f"{fact}(({low},{high}))")
                body += [f"{fact}(({first},{last}))", f"{first} <= {value}", f"{value} <= {last}"]
            case "interval":
                body.append(f"{value} = {self.number(body, low)}..{self.number(body, high)}")
            case "table":
                self.add(f"{(fact := self.fresh('busy'))}(step({low}..{high}))")
                body.append(f"{fact}(step({value}))")
            case "scaled":
                factor = self.rng.choice([2, 5, 60])
                body.append(f"{(scaled := self.fresh('X'))} = {self.number(body, factor)}*{value}")
                self._compare(body, scaled, factor * low, factor * high)
            case "mirror":
                self._compare(body, f"100-{value}", 100 - high, 100 - low)
            case "equal" if low == high:
                body.append(f"{value} = {self.number(body, low)}")
            case _:
                self._compare(body, value, low, high)

    def _compare(self, body, value, low, high):
        first, last = self.number(body, low), self.number(body, high)
        body.append(self.rng.choice([f"{first} <= {value}", f"not {value} < {first}"]))
        body.append(self.rng.choice([f"{value} <= {last}", f"{value}-{last} < 1"]))

    def forbid(self, body, cap=None):
        match self.rng.choice(["odd loop", "helper", *["constraint"] * 6]):
            case "odd loop":
                self.add(name := self.fresh("absurd"), [*body, f"not {name}"], cap)
            case "helper":
                self.add(name := self.fresh("bad"), body, cap)
                self.add("", [name])
            case _:
                self.add("", body, cap)


class Helper:
    """A predicate over an agent and a time. It stores `scale*T + offset`, perhaps inside a term."""

    def __init__(self, writer, finite, arithmetic=True):
        self.writer, self.finite, self.name = writer, finite, writer.fresh("p")
        self.wrap = writer.rng.choice(_WRAPS)
        self.scale, self.offset, self.rate = 1, 0, None
        if arithmetic and writer.chance(0.4):
            self.scale, self.offset = writer.rng.choice(
                [(5, 0), (2, 1), (1, 40), (1, -7), (-1, 100), (60, 480)]
            )
        elif arithmetic and writer.chance(0.1):
            self.rate = writer.fresh("rate")
            writer.add(f"{self.rate}(A,2*A+3)", ["agent(A)"])
        self._factor = f"{writer.constant(self.scale)}*" if self.scale != 1 else ""

    def atom(self, body, agent, time):
        """The atom for a time that the body binds."""
        if self.rate:
            body.append(f"{self.rate}({agent},{(rate := self.writer.fresh('R'))})")
            return self._holding(agent, f"{rate}*{grouped(time)}")
        if self.scale == -1:
            return self._holding(agent, f"{self.offset}-{grouped(time)}")
        return self._holding(agent, plus(self._factor + grouped(time) if self._factor else time, self.offset))

    def read(self, body, agent):
        """A variable for the times at which it holds."""
        time = self.writer.fresh("T")
        if self.rate:
            body.append(f"{self.rate}({agent},{(rate := self.writer.fresh('R'))})")
            body.append(f"{time} = {self.read_stored(body, agent)}/{rate}")
        elif self.writer.chance(0.5):
            body.append(self.atom(body, agent, time))
        elif (self.scale, self.offset) == (1, 0):
            return self.read_stored(body, agent)
        else:
            stored = plus(self.read_stored(body, agent), -self.offset)
            body.append(f"{time} = " + (stored if self.scale == 1 else f"{grouped(stored)}/{self.scale}"))
        return time

    def read_stored(self, body, agent):
        stored = self.writer.fresh("T")
        if self.wrap.startswith("{a},") and self.writer.chance(0.3):
            whole, shape = self.writer.fresh("W"), self.wrap.removeprefix("{a},").format(x=stored)
            body += [f"{self.name}({agent},{whole})", f"{whole} = {shape}"]
        else:
            body.append(self._holding(agent, stored))
        return stored

    def _holding(self, agent, stored):
        return f"{self.name}({self.wrap.format(a=agent, x=stored)})"


def plus(term, amount):
    return f"{term}{amount:+}" if amount else term


def grouped(term):
    return term if term.isalnum() else f"({term})"
