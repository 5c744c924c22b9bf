"""Results for other programs."""

from __future__ import annotations

import csv
import gzip
import json
import math
import os
from pathlib import Path

from .cautions import NoMatchWarning, warn
from .points import Point, estimate_at
from .pyerrors_format import fluctuations, shared_covariances
from .repeats import chains_of, is_integrated, ladder_of, without_repeats
from .results import Results
from .words import value_text


def _text(text: str) -> str:
    """A spreadsheet takes what does not start with a letter for a formula, a number or a date."""
    return text if not text or text[0].isalpha() else "'" + text


def _groups_that_share_chains(results: Results) -> dict[Point, str]:
    """The numbers of the sets of chains that each multicanonical, reweighted or integrated point rests on."""
    numbers: dict[str, int] = {}

    def sets_of(point: Point) -> list[str]:
        if is_integrated(point):
            return [ladder_of(point)]
        reweighted = [chains for noise in point.fields.get("noise", {}).values() for chains, _ in noise]
        return [chains_of(point, shared=True)] if "canonical" in point.fields else list(dict.fromkeys(reweighted))
    return {point: " ".join(f"set{numbers.setdefault(key, len(numbers) + 1)}" for key in sets_of(point))
            for point in results}


def write_csv(results: Results, file: str | os.PathLike[str]) -> None:
    """A row for each point, in UTF-8 with the mark that Excel needs. What is not known is an empty cell."""
    results = Results(without_repeats(results))
    parameters = list(dict.fromkeys(name for point in results for name in point.parameters))
    observables = results.observables
    groups = _groups_that_share_chains(results)
    with open(file, "w", newline="", encoding="utf-8-sig", errors="replace") as out:
        writer = csv.writer(out)
        writer.writerow(["run", "label", "point", *map(_text, parameters),
                         *(_text(name + part) for name in observables for part in ("", "_error", "_tau_int")),
                         "warnings", "shares_chains"])
        for point in results:
            values = [(name, point.parameters.get(name)) for name in parameters]
            writer.writerow([
                _text(str(point.run.directory)), _text(point.run.provenance.get("label", "")), point.index,
                *(value_text(name, value).replace("×", "x") if isinstance(value, tuple)
                  else _text(value) if isinstance(value, str) else value for name, value in values),
                *("" if math.isnan(number) else number for name in observables for number in estimate_at(point, name)),
                _text(" ".join(point.warnings)), groups.get(point, "")])


def write_pyerrors(results: Results, file: str | os.PathLike[str], observables: list[str] | None = None) -> None:
    """An Obs for each known observable of each point, for pyerrors.input.json.load_json; gzipped if `file` ends in .gz.

    A chain is a replica and a bin a configuration, so pyerrors knows the correlations within a point, and its default
    analysis gives the error of result.json. Points that share chains are correlated too. Any other Obs without a
    history has only its error. The tag holds the observable's name, the parameters and the warnings.
    """
    results = Results(without_repeats(results))
    if unknown := set(observables or ()) - set(results.observables):
        warn(f"no point has the observable {', '.join(sorted(unknown))}", NoMatchWarning)
    known = [(point, name, estimate.mean) for point in results for name, estimate in point.observables.items()
             if (observables is None or name in observables) and math.isfinite(estimate.mean + estimate.error)]
    shared = shared_covariances([(point, name) for point, name, _ in known])
    entries = [{"type": "Obs", "layout": "1", "value": [mean],
                "tag": [{"observable": name, "parameters": point.parameters, "warnings": point.warnings_about(name)}],
                **(shared.get((point, name)) or fluctuations(point, name))} for point, name, mean in known]
    labels = list(dict.fromkeys(point.run.provenance.get("label", "") for point in results))
    data = json.dumps({"program": "mdpworm", "version": "1.1", "description": {"labels": labels}, "obsdata": entries},
                      allow_nan=False).encode()
    Path(file).write_bytes(gzip.compress(data) if Path(file).suffix == ".gz" else data)
