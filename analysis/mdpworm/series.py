"""series.h5: the chains' histories."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from .hdf5_files import opened
from .points import Floats, Point, check_name, stored_place


def _joined(bins: Floats, factor: int) -> Floats:
    """With that many joined into one. What is left at the end is dropped."""
    return np.asarray(bins[:len(bins) // factor * factor].reshape(-1, factor).sum(1))


@dataclass(frozen=True)
class History:
    """One observable of one point. Each chain has the sums over its full bins, which are all of one size."""

    numerators: list[Floats]
    denominators: list[Floats]
    chains: list[int]
    sweeps_per_bin: int
    mean: float  # of all samples, also those beyond the last full bin

    def deviations(self) -> list[Floats]:
        """(a - mean b)/<b> for each bin. Unlike a/b, it stays finite where a bin's signs cancel."""
        denominator = np.concatenate(self.denominators).mean()
        return [(a - self.mean * b) / denominator for a, b in zip(self.numerators, self.denominators)]

    def rebinned(self, factor: int) -> History:
        """With that many bins joined into one. What is left at the end of a chain is dropped."""
        if not 1 <= factor <= max(map(len, self.numerators)):
            raise ValueError(f"factor: got {factor}, expected from 1 to {max(map(len, self.numerators))}")
        kept = [place for place, chain in enumerate(self.numerators) if len(chain) >= factor]
        return History([_joined(self.numerators[place], factor) for place in kept],
                       [_joined(self.denominators[place], factor) for place in kept],
                       [self.chains[place] for place in kept], self.sweeps_per_bin * factor, self.mean)

    def binned_error(self) -> float:
        """The error of the mean if the bins were independent. It grows with their size until they are."""
        deviations = np.concatenate(self.deviations())
        return float(deviations.std(ddof=1) / np.sqrt(len(deviations))) if len(deviations) > 1 else np.nan

    def autocorrelation(self) -> Floats:
        """Of the bins, pooled over the chains, up to half the longest; 1 at lag 0, or NaN if nothing varies."""
        deviations = self.deviations()
        lags = max(map(len, deviations)) // 2 + 1
        covariance = np.zeros(lags)
        for chain in deviations:
            size = len(chain) + lags
            covariance += np.fft.irfft(np.abs(np.fft.rfft(chain, size)) ** 2, size)[:lags]
        return np.asarray(covariance / (covariance[0] or np.nan))


def read_history(point: Point, observable: str) -> History | None:
    """None if there is none: for exact results, functions of means, or a point that has hardly begun."""
    if not (place := stored_place(point)):
        return None
    directory, index = place
    with opened(directory / "series.h5") as file:
        if observable not in file or index >= len(file[observable]["samples"]):
            if observable != "baryon_number":  # a multicanonical walk has a history, and no estimate
                check_name(point, observable)
            return None
        numerators, denominators, sizes, samples = (
            file[observable][part][index] for part in ("numerator", "denominator", "bin_size", "samples"))
    # Chains of a timed or a partial run differ in their bins' size, by powers of two.
    size = int(sizes.max())
    chains = [chain for chain, count in enumerate(samples) if count >= size > 0]
    if not chains or denominators.sum() == 0:
        return None
    above, below = ([_joined(sums[chain, :samples[chain] // sizes[chain]], size // sizes[chain]) for chain in chains]
                    for sums in (numerators, denominators))
    if np.concatenate(below).sum() == 0:
        return None
    sweeps_per_sample = 64 if "cluster" in observable else 1
    return History(above, below, chains, size * sweeps_per_sample, float(numerators.sum() / denominators.sum()))
