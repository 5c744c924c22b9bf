"""Fits to points that may be correlated.

Points from the same chains can be so nearly dependent that their covariance has no useful inverse. So each point is
weighted by its own error alone, and the covariance enters the parameters' errors and the expected chi squared.
"""

from __future__ import annotations

import math
from typing import Callable, NamedTuple, Sequence

import numpy as np

from .noise import Noise, as_matrix, combined, with_noise
from .points import Estimate, Floats

MOST_STEPS = 200


class Solution(NamedTuple):
    values: Floats
    noises: list[Noise]
    chi_squared: float
    freedom: float  # the mean of chi squared if the model is right
    spread: float  # and its standard deviation

    def estimate(self, index: int) -> Estimate:
        return with_noise(self.values[index], self.noises[index])


def is_acceptable(chi_squared: float, freedom: float, spread: float) -> bool:
    return chi_squared <= freedom + 3 * spread + 1


def least_squares(model: Callable[[Floats], Floats], start: Sequence[float], data: Floats,
                  noises: Sequence[Noise]) -> Solution:
    """By Gauss and Newton. The model must take complex parameters, from which its derivatives come exactly."""
    matrix = as_matrix(noises)
    errors = np.linalg.norm(matrix, axis=1)
    if len(data) < len(start):
        raise ValueError(f"a fit of {len(start)} parameters needs as many points with errors, and has {len(data)}")

    def misfit(values: Floats) -> float:
        with np.errstate(all="ignore"):
            return float((((model(values) - data) / errors) ** 2).sum())

    values = np.array(start, dtype=float)
    for _ in range(MOST_STEPS):
        slopes = np.array([np.imag(model(values + 1e-30j * unit)) / 1e-30 / errors for unit in np.eye(len(values))]).T
        scales = np.linalg.norm(slopes, axis=0)
        if not (scales > 0).all() or np.linalg.cond(slopes / scales) > 1e12:
            raise ValueError("the points do not determine all the fit's parameters")
        inverse = np.linalg.pinv(slopes / scales) / scales[:, None]
        step = inverse @ ((data - model(values)) / errors)
        if np.linalg.norm(slopes @ step) < 1e-4:
            break
        while not misfit(values + step) <= misfit(values):
            step /= 2
        values = values + step
    else:
        raise ValueError("the fit does not converge")
    left = matrix / errors[:, None]
    left = left - slopes @ (inverse @ left)
    return Solution(values, [combined(row / errors, noises) for row in inverse], misfit(values),
                    float((left ** 2).sum()), math.sqrt(2) * float(np.linalg.norm(left @ left.T)))
