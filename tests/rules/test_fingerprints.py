"""The fingerprints that tell the stock logic programs from edited ones."""

from aspmapf.rules import fingerprints


def test_the_fingerprints_are_current():
    assert fingerprints.current_table() == fingerprints.STOCK, (
        "lp/ has changed. If the Python shortcuts hold for the new rules too, declare them stock with: "
        "python -m aspmapf.rules.fingerprints"
    )
