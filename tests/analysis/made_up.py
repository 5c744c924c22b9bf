"""Results with numbers that a test chooses."""

import json

from mdpworm import load


def point(observables, warnings=(), loops=None, **parameters):
    return {"parameters": {"model": "qed", "lattice": [4, 4]} | parameters,
            "observables": {name: {"mean": mean, "error": error, "tau_int": 0.5}
                            for name, (mean, error) in observables.items()},
            "loops": loops or {"length": [], "winding": []}, "sweeps": 1, "warnings": list(warnings)}


def results(directory, points, label=""):
    directory.mkdir(exist_ok=True)
    (directory / "result.json").write_text(json.dumps({"format": 1, "points": points, "provenance": {"label": label}}))
    return load(directory)
