"""The fingerprints that tell the stock logic programs from edited ones."""

from aspmapf.rules import fingerprints
from aspmapf.rules.stock_table import STOCK


def test_the_fingerprints_are_current():
    assert fingerprints.current_table() == STOCK, (
        "lp/ has changed. If the Python shortcuts hold for the new rules too, declare them stock with: "
        "python -m aspmapf.rules.fingerprints"
    )
