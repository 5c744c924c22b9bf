"""The error of a result from its deviations, by the estimator that gives a run's own errors."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from . import numpy_errors
from .compiled import core, has_core
from .points import Floats


class Error(NamedTuple):
    value: float
    window: float  # the bins over which the autocorrelation was summed, in both directions together


def error_of(deviations: Floats) -> Error:
    """The deviations are what a result changes by if a bin counts twice, by chain and bin; NaN beyond a chain's end.

    The error allows for autocorrelation, for chains that disagree and for rare events. It is NaN if it is not known.
    """
    chains = [chain[~np.isnan(chain)] for chain in np.asarray(deviations, dtype=np.float64)]
    bins = sum(map(len, chains))
    if bins < 2 or np.isinf(deviations).any():
        return Error(math.nan, 1)
    error, freedom = core.error([chain.tobytes() for chain in chains]) if has_core() else numpy_errors.error(chains)
    return Error(error, bins / (freedom + 1))
