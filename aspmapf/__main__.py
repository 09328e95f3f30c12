"""`python -m aspmapf`."""

from aspmapf.cli.main import run

run()
