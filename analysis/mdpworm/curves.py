"""An observable against one parameter, and where two such curves cross."""

from __future__ import annotations

import math
from typing import NamedTuple, Sequence

import numpy as np

from .cautions import warn
from .least_squares import is_acceptable, least_squares
from .noise import Noise, combined, noises_of, with_noise
from .points import Estimate, Floats, estimate_at
from .results import Results
from .words import with_error

NEAR = 5  # the points around a crossing through which a parabola is fitted
RESOLVED = 4  # errors


class Curve(NamedTuple):
    x: Floats
    y: Floats
    noises: list[Noise]

    @staticmethod
    def of(results: Results, observable: str, against: str, factor: float = 1) -> Curve:
        points = sorted((point for point in results if estimate_at(point, observable).error > 0),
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
    fits, ends = [], []
    for curve in curves:
        near = np.argsort(abs(curve.x - centre))[:NEAR]
        ends.append((curve.x[near].min(), curve.x[near].max()))
        powers = np.vander(curve.x[near] - centre, min(len(set(curve.x[near])), 3), increasing=True)
        fits.append(least_squares(powers.dot, [0] * powers.shape[1], curve.y[near], [curve.noises[i] for i in near]))
    gap = np.polynomial.Polynomial(fits[0].values) - np.polynomial.Polynomial(fits[1].values if fits[1:] else [second])
    roots = [float(root.real) for root in gap.roots() if root.imag == 0]
    if not roots:
        return None
    root = min(roots, key=abs)
    noise = combined((-side * root ** power / gap.deriv()(root) for side, fit in zip((1, -1), fits)
                      for power in range(len(fit.values))), (noise for fit in fits for noise in fit.noises))
    found = Crossing(with_noise(centre + root, noise), sum(fit.chi_squared for fit in fits),
                     sum(fit.freedom for fit in fits))
    low, high = max(low for low, _ in ends), min(high for _, high in ends)
    if not low <= found.value.mean <= high or found.value.error > (high - low) / RESOLVED:
        warn(f"The crossing at {with_error(found.value)} may be noise: the points from {low:.6g} to {high:.6g} do "
             "not enclose it clearly. Widen the scan, or run longer")
    elif not is_acceptable(found.chi_squared, found.freedom, math.hypot(*(fit.spread for fit in fits))):
        warn(f"The curves are no parabolas around the crossing at {with_error(found.value)}, so its error is too "
             "small. Scan more finely there")
    return found


def crossings_of_sizes(curves: dict[int, Curve]) -> list[Crossing]:
    """Of each extent's curve with the next, where they cross."""
    extents = sorted(curves)
    return [found._replace(extents=(small, large)) for small, large in zip(extents, extents[1:])
            if (found := crossing_of(curves[small], curves[large]))]
