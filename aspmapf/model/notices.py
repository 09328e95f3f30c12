"""A line about this machine that the user should see at once. It is no part of a result."""

from collections.abc import Callable

_told: set[str] = set()


def _log(text: str) -> None:
    import logging

    logging.getLogger("aspmapf").warning("aspmapf: %s", text)


show: Callable[[str], None] = _log  # the command line and a worker each put their own here


def tell(text: str) -> None:
    """Once in a process."""
    if text not in _told:
        _told.add(text)
        show(text)
