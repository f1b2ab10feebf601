"""The examples against the papers' closed forms, and against brackets from an independent program."""

import pytest
from examples import EXPECTED, example

import lalimit


@pytest.mark.parametrize("row", EXPECTED, ids=lambda row: row["model"])
def test_the_bracket_holds_the_known_value(row):
    gap = 0.001 if row["kind"] == "exact" else 0.03
    result = lalimit.solve(example(row["model"]), gap, threads=1)
    assert result.status == "solved"
    assert 0 <= result.gap <= gap
    # The table has eight digits.
    assert result.lower <= float(row["at_most"]) * (1 + 1e-7)
    assert result.upper >= float(row["at_least"]) * (1 - 1e-7)
