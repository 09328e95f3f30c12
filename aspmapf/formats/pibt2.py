"""The instances of pibt2 (Okumura): settings such as `map_file=yard.map`, and `x,y,x,y` for each agent."""

import re
import shlex
from itertools import islice

from aspmapf.formats.files import PathLike
from aspmapf.formats.map_search import FOLDERS, Mention, listing_on_map
from aspmapf.formats.parsed_instance import Listing
from aspmapf.formats.text import agent_numbers, filled_lines, first_line, quoted, whole_number, words_of
from aspmapf.model.errors import InputError, did_you_mean
from aspmapf.model.instance import Agent
from aspmapf.model.limits import MAX_AGENTS

_KEYS = ("map_file", "agents", "random_problem", "seed", "well_formed", "max_timestep", "max_comp_time")
_COLUMNS = ("start x", "start y", "goal x", "goal y")
_FOLDERS = (*FOLDERS, "../map", "../../map")  # its repository keeps the instances two folders down
_SETTING = re.compile(r'"?(\w+)\s*=\s*(.*?)[\s,;"]*')
_MAP_FILE = re.compile(r'^[ \t"]*map_file\s*=', re.MULTILINE | re.IGNORECASE)


def recognises(text: str) -> bool:
    return bool(_SETTING.fullmatch(first_line(text, ("#", "sep="))[:1000]) and _MAP_FILE.search(text))


def parse(text: str, path: PathLike, map_file: PathLike | None) -> Listing:
    settings: dict[str, tuple[int, str]] = {}
    agents, lines = list[Agent](), []
    for number, line in islice(filled_lines(text), 2 * MAX_AGENTS):
        if line.startswith(("#", "sep=")) or not (words := words_of(line)):
            continue
        if setting := _SETTING.fullmatch(line[:1000]):
            settings[_checked_key(setting[1].lower(), number)] = number, setting[2]
            continue
        x, y, goal_x, goal_y = agent_numbers(words, _COLUMNS, number)
        agents.append(Agent(str(len(agents)), (x, y), (goal_x, goal_y)))
        lines.append(number)
    number, name = settings["map_file"]
    count = _count(settings, len(agents), name)
    found = listing_on_map(agents[:count], [Mention(number, name)], path, map_file, _FOLDERS)
    found.lines = lines
    return found


def _checked_key(key: str, line: int) -> str:
    if key.startswith("task_"):
        raise InputError("this instance has tasks that arrive over time (MAPD); only MAPF is read", line=line)
    if key not in _KEYS:
        raise InputError(f"unknown setting {quoted(key)}{did_you_mean(key, _KEYS)}", line=line)
    return key


def _count(settings: dict[str, tuple[int, str]], listed: int, map_name: str) -> int:
    """pibt2 takes the first so many agents. It draws them all at random if there are too few."""
    numbers = {
        key: whole_number(settings[key][1], key, settings[key][0]) for key in _KEYS[1:3] if key in settings
    }
    count = numbers.get("agents", listed)
    if numbers.get("random_problem") or not 0 < count <= listed:
        cause = (
            "random_problem is set"
            if numbers.get("random_problem")
            else f"it lists {listed} of {count} agents"
        )
        command = f"aspmapf generate --map {shlex.quote(map_name)} -k {max(count, 1)} -o random.scen"
        raise InputError(f"{cause}, so pibt2 would draw the agents at random; `{command}` does that")
    return count
