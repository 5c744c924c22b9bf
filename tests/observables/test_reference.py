"""The reference rows of Wilson loops, Polyakov loops, baryons and imaginary mu."""

import json
from pathlib import Path

import pytest
from agreement import expect, sample

ROWS = json.loads((Path(__file__).parents[1] / "data/reference-observables.json").read_text())
# The row, its representation, and the sweeps for the full precision.
CASES = [(0, "flux", 60000), (1, "flux", 16000), (2, "flux", 16000), (3, "flux", 32000), (2, "determinant", 3200),
         (3, "determinant", 16000)]


def check(row, representation, sweeps, slack):
    point, = sample(ROWS[row]["parameters"] | {"representation": representation}, sweeps)
    values = {name: value if isinstance(value, list) else (value, 0) for name, value in ROWS[row]["values"].items()}
    baryons = {name: value for name, value in values.items() if name.startswith("baryon_correlator")}
    expect(point, {name: value for name, value in values.items() if name not in baryons}, 0.02 * slack, 0.002 * slack)
    if baryons:
        expect(point, baryons, 0.02 * slack, 0.0002 * slack)


@pytest.mark.parametrize("row, representation, sweeps", CASES)
def test_a_row_at_a_quarter_of_the_precision(row, representation, sweeps):
    check(row, representation, sweeps // 16, 4)


@pytest.mark.slow
@pytest.mark.parametrize("row, representation, sweeps", CASES)
def test_a_row(row, representation, sweeps):
    check(row, representation, sweeps, 1)
