"""The export, as the real pyerrors reads it."""

import json
import math
import os
import subprocess
from pathlib import Path

import pytest

import mdpworm as mdp

BARYONS = {"model": "strong-coupling", "group": "SU(3)", "lattice": [4, 4], "mass": 0.1, "sweeps": 600, "seed": 1}
QED = {"model": "qed", "lattice": [4, 2], "beta": 1, "mass": 0.5, "sweeps": 500, "seed": 1}
CHAINS_DISAGREE = BARYONS | {"lattice": "4^4", "mu": 0.69, "start": "mixed", "thermalization": 200}
CONFIGS = [
    CHAINS_DISAGREE,
    BARYONS | {"mu": [0, 0.5, 2], "measure": ["correlator", "helicity", "hops"]},
    BARYONS | {"group": "SU(2)", "lattice": [2, 8], "mass": [0.05, 1], "mu": [0.6, 1.1], "sweeps": 3000},
    BARYONS | {"group": "U(2)", "mass": [0, 0.1], "chains": 1},
    BARYONS | {"mu": 0.5, "sweeps": 4},
    BARYONS | {"mu": 0.5, "sweeps": 9, "chains": 40},
    BARYONS | {"mu": [0.3, 0.6], "sampling": "multicanonical"},
    BARYONS | {"model": "qcd", "group": ["U(2)", "SU(3)"], "beta": [0, 2], "mu": 0.3},
    QED | {"representation": ["zero-link", "flux"]},
    QED | {"representation": "flux", "flavours": 2, "mu": 0.4},
    QED | {"sign_method": "integration", "mass": 1.5, "sweeps": 200},
    QED | {"sign_method": "expansion", "lattice": [12, 12], "beta": [0.01, 0.3], "sweeps": 200},
    {"model": "gauge", "group": ["U(1)", "SU(2)"], "lattice": [4, 4], "beta": 2, "sweeps": 200, "seed": 1,
     "representation": ["four-link", "zero-link"]},
    {key: value for key, value in BARYONS.items() if key != "sweeps"} | {"mu": 0.5, "seconds": 0.05},
]


def through_pyerrors(directory, outs):
    """For each run, pairs of an estimate in result.json and what pyerrors finds."""
    runs = [mdp.load(directory / out) for out in outs]
    files = [directory / f"{out}.json.gz" for out in outs]
    for results, file in zip(runs, files):
        mdp.write_pyerrors(results, file)
    done = subprocess.run([os.environ["PYERRORS_PYTHON"], Path(__file__).with_name("analyse.py"), *files],
                          capture_output=True, text=True, env=os.environ | {"OMP_NUM_THREADS": "1"})
    assert done.returncode == 0, done.stderr
    return [list(zip((estimate for point in results for estimate in point.observables.values()
                      if math.isfinite(estimate.mean + estimate.error)), rows, strict=True))
            for results, rows in zip(runs, json.loads(done.stdout))]


def assert_same_errors(pairs):
    assert pairs
    for estimate, row in pairs:
        assert row["mean"] == estimate.mean
        assert row["error"] == pytest.approx(estimate.error, rel=0.01, abs=1e-150), row["name"]


def test_every_observable_of_every_model_and_method_keeps_its_error(mdpworm):
    for number, config in enumerate(CONFIGS):
        mdpworm.run(config, out=str(number))
    assert mdpworm("exact", mdpworm.write(QED), "-o", "exact").returncode == 0
    for pairs in through_pyerrors(mdpworm.directory, [*map(str, range(len(CONFIGS))), "exact"]):
        assert_same_errors(pairs)


def test_the_export_follows_the_error_whatever_set_it(mdpworm):
    factors = {"smaller": 0.1, "larger": 30}
    for out, factor in factors.items():
        result = mdpworm.run(QED, out=out)
        for estimate in result["points"][0]["observables"].values():
            estimate["error"] = estimate["error"] and factor * estimate["error"]
        (mdpworm.directory / out / "result.json").write_text(json.dumps(result))
    for pairs in through_pyerrors(mdpworm.directory, factors):
        assert_same_errors(pairs)


def test_correlations_are_kept_and_other_lengths_get_other_covariances(mdpworm):
    reweighted = BARYONS | {"mu": 0.3, "sampling": "multicanonical"}
    runs = {"split": CHAINS_DISAGREE, "direct": QED, "short": reweighted, "long": reweighted | {"sweeps": 900},
            "integrated": QED | {"sign_method": "integration", "mass": 1.5, "sweeps": 200}}
    for out, config in runs.items():
        mdpworm.run(config, out=out)
    found = {out: {row["name"]: row for _, row in pairs}
             for out, pairs in zip(runs, through_pyerrors(mdpworm.directory, runs))}
    # Full chains have both a density and a loop fraction near 1, and empty ones have neither.
    assert found["split"]["loop_fraction"]["less_density"] < 0.3 * found["split"]["loop_fraction"]["error"]
    for out in ("direct", "short", "integrated"):
        assert found[out]["delta_f"]["less_sign"] < 0.3 * found[out]["delta_f"]["error"], out
    assert found["direct"]["condensate"]["ensembles"] == found["direct"]["sign"]["ensembles"] != []
    assert set(found["short"]["condensate"]["covariances"]).isdisjoint(found["long"]["condensate"]["covariances"])
