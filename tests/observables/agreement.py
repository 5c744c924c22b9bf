"""Comparisons within four errors, with a bound on the error itself so that they can fail."""

import math

import mdpworm


def sample(config, sweeps, **more):
    return mdpworm.run(config | {"sweeps": sweeps, "seed": 1, "chains": 2} | more, progress=False)


def solve(config):
    return mdpworm.exact(config, progress=False)


def expect(point, expected, relative, absolute=0.0, names=None):
    """`expected` is a point, or a dict of means and errors. `names` are the beginnings of those to compare."""
    expected = getattr(expected, "observables", expected)
    compared = [name for name in expected if name.startswith(tuple(names))] if names else list(expected)
    assert compared and all(any(name.startswith(start) for name in compared) for start in names or ())
    wrong = []
    for name in compared:
        (mean, error, *_), (value, other, *_) = point.observables[name], expected[name]
        print(f"{name}: {mean:.6g} +- {error:.2g} against {value:.6g} +- {other:.2g}")
        if not (abs(mean - value) <= 4 * math.hypot(error, other) + 1e-9 * abs(value) + 1e-14
                and error <= max(relative * abs(value), absolute)):
            wrong.append((name, mean, error, value, other))
    assert wrong == []


def codes(point):
    return {found.code for found in point.diagnostics}
