"""How results fluctuate together.

A result's noise has a part from each independent source. From a set of chains it is the result's deviations by chain
and bin, and where only an error is known it is that error, as a vector. A function of results has the same combination
of their noises, so its error comes from its own deviations, as in the library.
"""

from __future__ import annotations

import math
from collections import Counter
from typing import Iterable, Iterator, Sequence

import numpy as np

from .bin_tables import BinTable, read_tables
from .cautions import warn
from .errors import error_of
from .points import Estimate, Floats, Point, check_name, estimate_at
from .repeats import chains_of, is_integrated, ladder_of, seeds_of
from .results import Results

Source = tuple[str, str]  # the chains, and which of their parts
Noise = dict[Source, Floats]


def of_bins(point: Point, deviations: Floats) -> Noise:
    """The noise of deviations in the point's tables. A longer or shorter run of its chains has other bins."""
    chains = chains_of(point, shared="canonical" in point.fields)
    return {(chains, f"{point.fields['sweeps']} sweeps in {deviations.shape} bins"): deviations}


def of_error(point: Point, observable: str, error: float) -> Noise:
    """Noise that has no bins, and so is taken to be the observable's own."""
    return {(chains_of(point), observable): np.array([error])}


def _warn_of_lost_correlations(points: Sequence[Point]) -> None:
    """Of those that lack their tables."""
    sets = Counter(ladder_of(point) if is_integrated(point) else chains_of(point, shared=True) for point in points)
    if lost := sum(count for count in sets.values() if count > 1):
        warn(f"{lost} points share chains, but are taken as independent, because tables.h5 is missing or is from an "
             "older release. To rebuild it, delete series.h5 and run the same command again")


def _integrated_noises(points: Sequence[Point], observables: Sequence[str]) -> dict[tuple[Point, str], Noise]:
    """Each run of a ladder is a source. The parts are stretched to the error, which also has the quadrature's."""
    noises, lacking = {}, []
    names = dict.fromkeys([*observables, "delta_f", "delta_f_excess", "delta_f_integrated"])
    for tables, point in zip(read_tables(points, [f"parts_of_{name}" for name in names]), points):
        lacking += [point] * (not tables)
        for name in observables:
            labels, values = tables.get(f"parts_of_{name}", BinTable([], np.zeros(0)))
            if values.any() and (error := estimate_at(point, name).error) > 0:
                parts = with_lengths(values.reshape(1, -1) / abs(values).max(), np.array([error])).T
                noises[point, name] = combined([1] * len(labels), ({(seeds_of(point), label): part}
                                                                   for label, part in zip(labels, parts)))
    if any(name.startswith(("sign", "log_sign", "delta_f")) for name in observables):
        _warn_of_lost_correlations([point for point in lacking if point.is_resolved("delta_f")])
    return noises


def _free_energy_noises(points: Sequence[Point]) -> dict[tuple[Point, str], Noise]:
    """Each run on the path is a source, and what they leave of the error is the point's own."""
    noises = {}
    for tables, point in zip(read_tables(points, ["path_of_free_energy"]), points):
        if tables and (error := estimate_at(point, "free_energy").error) > 0:
            labels, values = tables["path_of_free_energy"]
            own = of_error(point, "free_energy", math.sqrt(max(error ** 2 - (values ** 2).sum(), 0)))
            noises[point, "free_energy"] = own | {(seeds_of(point), label): part.ravel()
                                                  for label, part in zip(labels, values)}
    return noises


def shared_noises(points: Sequence[Point], observables: Sequence[str]) -> dict[tuple[Point, str], Noise]:
    """Those of the results that share their chains with results at other points."""
    noises = {(point, name): noise for point in points for name, noise in point.fields.get("noise", {}).items()
              if name in observables}
    noises |= _integrated_noises([point for point in points if is_integrated(point)], observables)
    multicanonical, lacking = [point for point in points if point.fields.get("canonical")], []
    wanted = ["deviations", *["log_z"] * ("baryon_mass" in observables)]
    for tables, point in zip(read_tables(multicanonical, wanted), multicanonical):
        lacking += [point] * (not tables)
        rows = dict(zip(*tables["deviations"])) if "deviations" in tables else {}
        if "log_z" in tables:
            rows["baryon_mass"] = -tables["log_z"].values[1]
        for name in observables:
            # The point's error also has the sweeps beyond the last full bin, and its bound from below.
            if name in rows and (error := error_of(rows[name]).value) > 0:
                noises[point, name] = of_bins(point, rows[name] * (estimate_at(point, name).error / error))
    _warn_of_lost_correlations(lacking)
    return noises | (_free_energy_noises(points) if "free_energy" in observables else {})


def noises_of(points: Sequence[Point], observable: str) -> list[Noise]:
    shared = shared_noises(points, [observable])
    return [shared.get((point, observable)) or of_error(point, observable, estimate_at(point, observable).error)
            for point in points]


def combined(weights: Iterable[float], noises: Iterable[Noise]) -> Noise:
    total: Noise = {}
    for weight, noise in zip(weights, noises):
        for source, part in noise.items():
            total[source] = total.get(source, 0) + weight * part
    return total


def with_noise(mean: float, noise: Noise) -> Estimate:
    errors = (error_of(part).value if part.ndim == 2 else math.hypot(*part) for part in noise.values())
    return Estimate(float(mean), math.hypot(*errors))


def with_lengths(vectors: Floats, lengths: Floats) -> Floats:
    """The same rows, stretched."""
    own = np.linalg.norm(vectors, axis=1)
    return np.asarray(vectors * (lengths / np.where(own > 0, own, 1))[:, None])


def _as_vectors(parts: Floats) -> Floats:
    """From deviations by [result, chain, bin] to rows whose products are covariances.

    The estimator is not bilinear, so a matrix of its values could have negative eigenvalues. It therefore gives each
    row's length, and the window of the moving sums that give its direction.
    """
    errors, windows = np.array([error_of(part) for part in parts]).T
    window = round(windows.mean())
    sums = np.cumsum(np.pad(np.nan_to_num(parts), ((0, 0), (0, 0), (window, window - 1))), axis=2)
    return with_lengths((sums[..., window:] - sums[..., :-window]).reshape(len(parts), -1), errors)


def by_source(noises: Sequence[Noise]) -> Iterator[tuple[Source, list[int], Floats]]:
    """Each source, the places of the noises that have it, and a row for each whose products are their covariances."""
    places: dict[Source, list[int]] = {}
    for place, noise in enumerate(noises):
        for source in noise:
            places.setdefault(source, []).append(place)
    for source, own in places.items():
        parts = np.array([noises[place][source] for place in own])
        yield source, own, _as_vectors(parts) if parts.ndim == 3 else parts


def as_matrix(noises: Sequence[Noise]) -> Floats:
    """A row for each, so that the matrix times its transpose is their covariance."""
    columns = [np.zeros((len(noises), 0))]
    for _, places, vectors in by_source(noises):
        columns.append(np.zeros((len(noises), vectors.shape[1])))
        columns[-1][places] = vectors
    return np.concatenate(columns, axis=1)


def covariance(results: Results, observable: str) -> Floats:
    """Of one observable between the points. Multicanonical, reweighted and integrated ones may share chains.

    It is positive semi-definite, and its diagonal has the squares of the points' errors.
    """
    if len(results) and observable not in results.observables:
        check_name(results[0], observable)
    matrix = as_matrix(noises_of(list(results), observable))
    return np.asarray(matrix @ matrix.T)
