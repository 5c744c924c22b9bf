"""The library's error formula in NumPy, for a copy of the package that has no compiled part.

The names are those of src/estimates, which gives the reasons. A test holds the two equal up to rounding.
"""

from __future__ import annotations

import math

import numpy as np

from .points import Floats

MOST_BINS = 256
FALSE_ALARM = 1e-5
MISSED_EVENTS = 2
ROUNDING = 1e-12


def _long_run_variance(histories: list[Floats], fitted_means: int) -> tuple[float, float, float]:
    """The variance, its degrees of freedom, and how many values are worth an independent one."""
    count, longest = sum(map(len, histories)), max(map(len, histories))
    covariance = np.zeros(longest + longest % 2)
    for history in histories:
        covariance[:len(history)] += np.correlate(history, history, "full")[len(history) - 1:] / count
    pairs = covariance[::2] + covariance[1::2]
    positive = int(np.argmax(np.append(pairs, 0) <= 0))
    total = max(covariance[0], 2 * pairs[:positive + 1].sum() - covariance[0])
    windows = count / min(max(4 * positive - 1, 1), longest)
    freedom = max(windows - fitted_means, 1)
    return total * max(windows / freedom, 1), freedom, total / covariance[0] if total > covariance[0] else 1


def _beta_below(x: float, a: float, b: float) -> float:
    """The beta distribution's weight below x, by its hypergeometric series."""
    if x > 0.5:
        return 1 - _beta_below(1 - x, b, a)
    n = np.arange(4 * (a + b) + 100)
    first = a * math.log(x) + b * math.log1p(-x) + math.lgamma(a + b) - math.lgamma(a + 1) - math.lgamma(b)
    return float(np.exp(np.cumsum(np.append(first, np.log(x * (a + b + n) / (a + 1 + n))))).sum())


def _variance_if_chains_disagree(histories: list[Floats]) -> float:
    """That of one value, from the scatter of the chains; 0 if Fisher's test finds that they agree."""
    chains = len(histories)
    if chains < 2 or sum(map(len, histories)) < 4 * chains:
        return 0
    between = float(sum(len(history) * history.mean() ** 2 for history in histories)) / (chains - 1)
    within, freedom, _ = _long_run_variance([history - history.mean() for history in histories], chains)
    disagree = between > within and (between > 1e30 * within or FALSE_ALARM > _beta_below(
        freedom / (freedom + (chains - 1) * between / within), freedom / 2, (chains - 1) / 2))
    return between if disagree else 0


def error(chains: list[Floats]) -> tuple[float, float]:
    """As _core.error, of deviations that are finite and are two or more."""
    everything = np.concatenate(chains)
    mean, size = everything.mean(), 2 ** (max(map(len, chains)) // MOST_BINS).bit_length()
    histories = [(chain[:len(chain) // size * size] - mean).reshape(-1, size).sum(1)
                 for chain in chains if len(chain) >= size]
    _, freedom, _ = _long_run_variance([chain for chain in chains if len(chain)], 1)
    unit = max(abs(history).max() for history in histories)
    if unit <= ROUNDING * size * abs(mean):
        return 0.0, freedom
    histories = [history / unit for history in histories]
    variance, _, correlated_values = _long_run_variance(histories, 1)
    variance = max(variance, _variance_if_chains_disagree(histories))
    squares = np.concatenate(histories) ** 2
    spike_share = max(squares @ squares / squares.sum() ** 2 - 3 / len(squares), 0)
    event_share = min(spike_share * correlated_values, 1)
    return float(unit * math.sqrt(variance * len(everything) / size * (1 + MISSED_EVENTS ** 2 * event_share))), freedom
