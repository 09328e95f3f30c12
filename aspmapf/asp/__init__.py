"""The one package that talks to clingo."""
