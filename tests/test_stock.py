"""The fingerprints that tell the stock logic programs from edited ones."""

from aspmapf.strategies import stock
from aspmapf.strategies.stock_table import STOCK


def test_the_fingerprints_are_current():
    assert stock.current_table() == STOCK, (
        "lp/ has changed. If the Python shortcuts hold for the new rules too, declare them stock with: "
        "python -m aspmapf.strategies.stock"
    )
