"""How results fluctuate together.

A result's noise is a vector for each independent set of chains. The covariance of two results is the sum of the
products of their vectors, so a function of results has the same combination of their noises.
"""

from __future__ import annotations

import math
from typing import Iterable, Sequence

import numpy as np

from .bin_tables import read_table
from .points import Estimate, Floats, Point
from .repeats import chains_of
from .results import Results

Noise = dict[str, Floats]
MOST_BLOCKS = 32  # more would be shorter than the autocorrelation, and fewer give rougher errors


def in_blocks(deviations: Floats) -> Floats:
    """From deviations by [..., chain, bin] to a vector of nearly independent blocks."""
    chains = deviations.shape[-2]
    is_used = ~np.isnan(deviations).reshape(-1, *deviations.shape[-2:]).all(axis=0)
    parts = [np.nansum(deviations[..., chain, bins], axis=-1) for chain in range(chains)
             for bins in np.array_split(np.flatnonzero(is_used[chain]), max(MOST_BLOCKS // chains, 1)) if len(bins)]
    if len(parts) < 2:
        return np.full((*deviations.shape[:-2], 1), np.nan)
    blocks = np.stack([sum(parts[first::MOST_BLOCKS]) for first in range(min(len(parts), MOST_BLOCKS))], axis=-1)
    return np.asarray(blocks * math.sqrt(blocks.shape[-1] / (blocks.shape[-1] - 1)))


def shared_noise(point: Point, observable: str) -> Noise | None:
    """That of a result which shares its chains with those at other points, or else None."""
    if observable in point.fields.get("noise", {}):
        return dict(point.fields["noise"][observable])
    table = read_table(point, "deviations") if "canonical" in point.fields else None
    if table is None:
        return None
    if observable in table.labels:
        deviations = table.values[table.labels.index(observable)]
    elif observable == "baryon_mass" and (canonical := read_table(point, "log_z")):
        deviations = -canonical.values[1]
    else:
        return None
    vector = in_blocks(deviations)
    length = float(np.linalg.norm(vector))
    return {chains_of(point, shared=True): vector * (point.estimate(observable).error / length)} if length > 0 else None


def noise_of(point: Point, observable: str) -> Noise:
    own = {f"{chains_of(point)} {observable}": np.array([point.estimate(observable).error])}
    return shared_noise(point, observable) or own


def combined(weights: Iterable[float], noises: Iterable[Noise]) -> Noise:
    total: Noise = {}
    for weight, noise in zip(weights, noises):
        for key, vector in noise.items():
            total[key] = total.get(key, 0) + weight * vector
    return total


def with_noise(mean: float, noise: Noise) -> Estimate:
    return Estimate(float(mean), math.sqrt(sum(float(vector @ vector) for vector in noise.values())))


def as_matrix(noises: Sequence[Noise]) -> Floats:
    """A row for each, so that the matrix times its transpose is their covariance."""
    sizes = {key: len(vector) for noise in noises for key, vector in noise.items()}
    return np.array([np.concatenate([noise.get(key, np.zeros(size)) for key, size in sizes.items()])
                     for noise in noises])


def covariance(results: Results, observable: str) -> Floats:
    """Of one observable between the points. Multicanonical and reweighted points that share chains are correlated."""
    matrix = as_matrix([noise_of(point, observable) for point in results])
    return np.asarray(matrix @ matrix.T)
