"""A line about this machine that the user should see at once. It is no part of a result."""

from collections.abc import Callable

COMPILING = "compiling search code for this machine, which takes up to a minute"

_told: set[str] = set()


def _log(text: str) -> None:
    import logging

    logging.getLogger("aspmapf").warning("aspmapf: %s", text)


show: Callable[[str], None] = _log  # the command line puts its own here


def tell(text: str) -> None:
    """Once in a process."""
    if text not in _told:
        _told.add(text)
        show(text)


def send_to(target: Callable[[str], None]) -> None:
    """For a worker, whose parent wants to hear of each, even if it has shown it before."""
    global show
    show = target
    _told.clear()
