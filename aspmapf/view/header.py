"""What a view says in words: how good the plan is, and under which rules."""

from pathlib import Path
from typing import NamedTuple

from aspmapf.model.instance import Instance
from aspmapf.model.options import SPECS, Options, flag
from aspmapf.model.rule_text import by_name
from aspmapf.rules.fingerprints import edited_files

_SETTINGS = ("objective", "motion", "at_goal", "assign", "turns", "robust", "max_steps")


class Outcome(NamedTuple):
    """What a solver said of its plan."""

    status: str
    cost: int | None = None
    lower_bound: int | None = None
    reason: str | None = None  # why there is no plan
    is_stored: bool = False  # then it is only a file's claim

    @property
    def in_words(self) -> str:
        words = [self.status + (f" ({self.reason})" if self.reason else "")]
        if self.status == "optimal":
            words.append("gap 0%")
        elif self.lower_bound is not None and self.status != "unsolvable":
            if self.cost and self.lower_bound <= self.cost:
                words.append(f"gap {(self.cost - self.lower_bound) / self.cost:.2%}")
            words.append(f"lower bound {self.lower_bound:,}")
        return ", ".join(words) + " (as the plan's file says)" * self.is_stored


def rules_in_force(instance: Instance, options: Options) -> str:
    """Folders are left out, since a view gets passed on."""
    changed = options.changed()
    words = [
        flag(name) + ("" if SPECS[name].kind == "flag" else f" {changed[name]}")
        for name in _SETTINGS
        if name in changed
    ]
    words += [Path(path).name for path in by_name(options.rules)]
    if edited := edited_files(instance, options):
        folder = Path(options.encodings).absolute().name if options.encodings else "lp"
        words.append(f"{folder}/ with {' and '.join(edited)} edited")
    return f"Rules: {', '.join(words) or 'standard'}"
