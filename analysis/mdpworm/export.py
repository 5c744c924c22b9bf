"""Results for other programs."""

from __future__ import annotations

import csv
import gzip
import hashlib
import json
import math
import os
from pathlib import Path
from typing import Any

from .results import Estimate, Point, Results
from .series import read_history
from .words import value_text

SHORTEST_REPLICA = 5  # that pyerrors takes


def _text(text: str) -> str:
    """A spreadsheet takes what does not start with a letter for a formula, a number or a date."""
    return text if not text or text[0].isalpha() else "'" + text


def write_csv(results: Results, file: str | os.PathLike[str]) -> None:
    """A row for each point, in UTF-8 with the mark that Excel needs. What is not known is an empty cell."""
    parameters = list(dict.fromkeys(name for point in results for name in point.parameters))
    observables = results.observables
    with open(file, "w", newline="", encoding="utf-8-sig", errors="replace") as out:
        writer = csv.writer(out)
        writer.writerow(["run", "label", "point", *map(_text, parameters),
                         *(_text(name + part) for name in observables for part in ("", "_error", "_tau_int")),
                         "warnings"])
        for point in results:
            values = [(name, point.parameters.get(name)) for name in parameters]
            writer.writerow([
                _text(str(point.run.directory)), _text(point.run.provenance.get("label", "")), point.index,
                *(value_text(name, value).replace("×", "x") if isinstance(value, tuple)
                  else _text(value) if isinstance(value, str) else value for name, value in values),
                *("" if math.isnan(number) else number for name in observables for number in point.estimate(name)),
                _text(" ".join(point.warnings))])


def _ensemble(point: Point) -> str:
    """pyerrors takes equal names for equal chains, and so does mdpworm equal seeds and parameters."""
    identity = json.dumps([point.run.provenance.get("seed"), point.parameters], sort_keys=True)
    return "mdpworm-" + hashlib.sha256(identity.encode()).hexdigest()[:12]


def _fluctuations(point: Point, name: str, estimate: Estimate) -> dict[str, Any]:
    # delta_f follows the sign, to first order.
    source = "sign" if name == "delta_f" else name
    history = read_history(point, source)
    # An integrated point reports the means of other chains than its own.
    if history and math.isclose(history.mean, point.estimate(source).mean, rel_tol=1e-9):
        factor = -1 / (history.mean * point.parameter("volume")) if name == "delta_f" else 1
        ensemble = f"{_ensemble(point)}-by{history.sweeps_per_bin}" + "-clusters" * ("cluster" in name)
        replicas = [{"name": f"{ensemble}|r{chain}", "deltas": list(enumerate((factor * deltas).tolist(), 1))}
                    for chain, deltas in zip(history.chains, history.deviations()) if len(deltas) >= SHORTEST_REPLICA]
        if replicas:
            return {"data": [{"id": ensemble, "replica": replicas}]}
    return {"cdata": [{"id": f"{_ensemble(point)}-{name}", "layout": "1, 1", "cov": [estimate.error ** 2],
                       "grad": [[1.0]]}]}


def write_pyerrors(results: Results, file: str | os.PathLike[str], observables: list[str] | None = None) -> None:
    """An Obs for each known observable of each point, for pyerrors.input.json.load_json; gzipped if `file` ends in .gz.

    A chain is a replica and a bin a configuration, so pyerrors knows the correlations within a point. Where there is no
    history, an Obs has only its error. Its tag holds the observable's name, the parameters and the warnings.
    """
    entries = [{"type": "Obs", "layout": "1", "value": [estimate.mean],
                "tag": [{"observable": name, "parameters": point.parameters, "warnings": point.warnings_about(name)}],
                **_fluctuations(point, name, estimate)}
               for point in results for name, estimate in point.observables.items()
               if (observables is None or name in observables) and math.isfinite(estimate.mean + estimate.error)]
    labels = list(dict.fromkeys(point.run.provenance.get("label", "") for point in results))
    data = json.dumps({"program": "mdpworm", "version": "1.1", "description": {"labels": labels}, "obsdata": entries},
                      allow_nan=False).encode()
    Path(file).write_bytes(gzip.compress(data) if Path(file).suffix == ".gz" else data)
