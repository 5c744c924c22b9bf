"""The estimate of a user's own series, or of a function of several means."""

from __future__ import annotations

import math
from typing import Any, Callable, Mapping

import numpy as np
from numpy.typing import ArrayLike

from . import sampler
from .masks import unmasked
from .points import Diagnostic
from .sampler import SeriesEstimate

# In errors of a mean, as in the library: how far a function must stay finite, and the step of its derivative.
FINITE_WITHIN = 4
SLOPE_STEP = 0.25


def _of_function(values: dict[str, Any], signs: Any, function: Callable[..., float]) -> SeriesEstimate:
    """The function's tangent is itself a mean, whose error has all correlations between the series and in time."""
    chains = {name: sampler.chains_in(f"values[{name!r}]", series) for name, series in values.items()}
    if len({tuple(map(len, own)) for own in chains.values()}) > 1:
        raise ValueError("all series in values must have the same shape")
    inputs = {name: sampler.estimate(series, signs) for name, series in values.items()}
    if unknown := [own for own in inputs.values() if not math.isfinite(own.mean + own.error)]:
        return unknown[0]._replace(mean=math.nan, error=math.nan)
    means = {name: np.float64(own.mean) for name, own in inputs.items()}

    def moved(name: str, errors: float) -> float:
        with np.errstate(all="ignore"):
            try:
                return float(function(**means | {name: means[name] + errors * inputs[name].error}))
            except (ArithmeticError, ValueError):  # the math module's way to say NaN
                return math.nan
    first = next(iter(inputs))
    value = moved(first, 0)
    if not all(math.isfinite(value + moved(name, side * FINITE_WITHIN)) for name in inputs for side in (1, -1)):
        return SeriesEstimate(math.nan, math.nan, math.nan, inputs[first].sign, [Diagnostic(
            "function_not_finite", ("value",), "The function is not finite within four errors of the means.")])
    slopes = {name: (moved(name, SLOPE_STEP) - moved(name, -SLOPE_STEP)) / (2 * SLOPE_STEP * own.error)
              for name, own in inputs.items() if own.error > 0}
    tangent = sampler.estimate([sum((slope * (chains[name][index] - means[name]) for name, slope in slopes.items()),
                                    np.zeros_like(chain)) for index, chain in enumerate(chains[first])], signs)
    # At a maximum the tangent is flat, and the second order is all the error there is.
    bending = math.hypot(*(moved(name, 1) + moved(name, -1) - 2 * value for name in inputs))
    doubts = {found.code: found for own in (*inputs.values(), tangent) for found in own.diagnostics}
    return tangent._replace(mean=value, error=math.hypot(tangent.error, bending), diagnostics=list(doubts.values()))


def estimate(values: ArrayLike | Mapping[str, ArrayLike], signs: ArrayLike | None = None, *,
             function: Callable[..., float] | None = None) -> SeriesEstimate:
    """The sign-weighted mean <value sign>/<sign>, with the error and the warnings that a run would give it.

    `values` is a series in the order of measuring, or a list of them for independent chains. `signs` has the same
    shape; without it the average is plain. A sample that is masked in any series is left out.

    With a `function`, `values` is a dict of such series, and the result is that function of their means, which it gets
    by their names: estimate({"m": m, "m2": m * m}, signs, function=lambda m, m2: m2 - m * m) is a variance.
    """
    given = [] if signs is None else [signs]
    if not isinstance(values, Mapping):
        if function is not None:
            raise ValueError("values: a function needs a dict of series, by the names of its arguments")
        return sampler.estimate(*unmasked(values, *given))
    if function is None or not values:
        raise ValueError("values: a dict needs at least one series, and a function of their means")
    series = unmasked(*values.values(), *given)
    return _of_function(dict(zip(values, series)), series[-1] if given else None, function)
