"""An observable against one parameter, and where two such curves cross."""

from __future__ import annotations

from typing import NamedTuple, Sequence

import numpy as np

from .least_squares import least_squares
from .noise import Noise, combined, noises_of, with_noise
from .points import Estimate, Floats
from .results import Results

NEAR = 5  # the points around a crossing through which a parabola is fitted


class Curve(NamedTuple):
    x: Floats
    y: Floats
    noises: list[Noise]

    @staticmethod
    def of(results: Results, observable: str, against: str, factor: float = 1) -> Curve:
        points = sorted((point for point in results if point.estimate(observable).error > 0),
                        key=lambda point: float(point.parameter(against)))
        return Curve(np.array([point.parameter(against) for point in points], dtype=float),
                     factor * np.array([point.estimate(observable).mean for point in points]),
                     [combined([factor], [noise]) for noise in noises_of(points, observable)])


class Crossing(NamedTuple):
    """Where two curves meet. `chi_squared` and `freedom` are those of the parabolas that are fitted around it."""

    value: Estimate
    chi_squared: float
    freedom: float
    extents: tuple[int, ...] = ()  # of the lattices whose curves they are


def _clearest_change(first: Curve, second: Curve | float) -> float | None:
    """About where the difference changes its sign. Noise may add others, so it takes the one that parts it best."""
    x = first.x
    if isinstance(second, Curve):
        x = np.union1d(x, second.x)
        x = x[(x >= max(first.x[0], second.x[0])) & (x <= min(first.x[-1], second.x[-1]))]
    gap = np.interp(x, first.x, first.y) - (np.interp(x, second.x, second.y) if isinstance(second, Curve) else second)
    changes = np.flatnonzero(np.sign(gap[:-1]) != np.sign(gap[1:]))
    if not len(changes):
        return None
    i = max(changes, key=lambda i: float(abs(gap[:i + 1].sum() - gap[i + 1:].sum())))
    return float(x[i] + (x[i + 1] - x[i]) * gap[i] / (gap[i] - gap[i + 1]))


def crossing_of(first: Curve, second: Curve | float) -> Crossing | None:
    """Of a curve with another, or with a constant. None if they do not cross between their points."""
    curves: Sequence[Curve] = [first, second] if isinstance(second, Curve) else [first]
    if min(len(curve.x) for curve in curves) < 2 or (centre := _clearest_change(first, second)) is None:
        return None
    fits = []
    for curve in curves:
        near = np.argsort(abs(curve.x - centre))[:NEAR]
        powers = np.vander(curve.x[near] - centre, min(len(set(curve.x[near])), 3), increasing=True)
        fits.append(least_squares(powers.dot, [0] * powers.shape[1], curve.y[near], [curve.noises[i] for i in near]))
    gap = np.polynomial.Polynomial(fits[0].values) - np.polynomial.Polynomial(fits[1].values if fits[1:] else [second])
    roots = [float(root.real) for root in gap.roots() if root.imag == 0]
    if not roots:
        return None
    root = min(roots, key=abs)
    noise = combined((-side * root ** power / gap.deriv()(root) for side, fit in zip((1, -1), fits)
                      for power in range(len(fit.values))), (noise for fit in fits for noise in fit.noises))
    return Crossing(with_noise(centre + root, noise), sum(fit.chi_squared for fit in fits),
                    sum(fit.freedom for fit in fits))


def crossings_of_sizes(curves: dict[int, Curve]) -> list[Crossing]:
    """Of each extent's curve with the next, where they cross."""
    extents = sorted(curves)
    return [found._replace(extents=(small, large)) for small, large in zip(extents, extents[1:])
            if (found := crossing_of(curves[small], curves[large]))]
