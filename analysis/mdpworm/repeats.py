"""Points that hold the same data.

A chain's random numbers follow from the seed and its point's parameters. So a copy of a run, its earlier state, a run
with fewer chains and an overlapping scan of the same seed all repeat the same chains, in whole or in part.
"""

from __future__ import annotations

import json
import warnings
from typing import Callable, Iterable

from .points import Point

UNSEEDED = ("measure", "wilson_size")  # parameters that add observables to the same chains
SEEDS = 2 ** 64  # a negative seed wraps around
MOST_NAMED = 5


class RepeatedDataWarning(UserWarning):
    """Some points hold the same chains, so they are not independent measurements."""


def _sources(point: Point) -> frozenset[object]:
    """What sets its random numbers, besides its parameters. A merged point has several."""
    about = point.run.provenance
    if about.get("command") == "exact":
        return frozenset(["exact"])
    if not isinstance(about.get("seed"), int):
        return frozenset([f"{point.run.directory.resolve()} {point.index}"])
    configs = about.get("merged", [{**about.get("config", {}), "seed": about["seed"]}])
    return frozenset(f"{config['seed'] % SEEDS} {config['start_from']}" if "start_from" in config
                     else config["seed"] % SEEDS for config in configs)


def _ensemble(point: Point) -> dict[str, object]:
    return {name: value for name, value in point.parameters.items() if name not in UNSEEDED}


def chains_of(point: Point, shared: bool = False) -> str:
    """Equal for points that have the same chains, or that are the same exact result.

    With `shared`, it names the state of the multicanonical chains that serve every mu.
    """
    ensemble = _ensemble(point) | ({"mu": None, "sweeps": point.fields["sweeps"]} if shared else {})
    return json.dumps([*sorted(_sources(point), key=str), ensemble], sort_keys=True)


def _pairs_text(pairs: list[tuple[Point, Point]]) -> str:
    named = [f"point {point.index} of {point.run.directory} repeats point {other.index} of {other.run.directory}"
             for point, other in pairs[:MOST_NAMED]]
    return "; ".join(named) + (f"; and {len(pairs) - MOST_NAMED} more" if len(pairs) > MOST_NAMED else "")


def _warn(pairs: list[tuple[Point, Point]], consequence: str) -> None:
    if pairs:
        warnings.warn(f"The same seed and parameters give the same data: {_pairs_text(pairs)}. {consequence} "
                      "Independent runs need different seeds.", RepeatedDataWarning, stacklevel=4)


def _is_integrated(point: Point) -> bool:
    return "sign_direct" in point.observables


def _longest_first(point: Point) -> tuple[int, int]:
    return -point.fields.get("sweeps", 0), -len(point.observables)


def _sift(points: list[Point], rank: Callable[[Point], tuple[object, ...]],
          replaces: Callable[[Point, Point], bool]) -> tuple[list[Point], list[tuple[Point, Point]]]:
    """The points that stay, in their order, and each other one with the point that replaces it."""
    kept: dict[str, list[Point]] = {}
    pairs = []
    for point in sorted(points, key=rank):
        same = kept.setdefault(json.dumps(_ensemble(point), sort_keys=True), [])
        if better := next((other for other in same if _sources(other) & _sources(point) and replaces(other, point)),
                          None):
            pairs.append((point, better))
        else:
            same.append(point)
    staying = {point for same in kept.values() for point in same}
    return [point for point in dict.fromkeys(points) if point in staying], pairs


def without_repeats(points: Iterable[Point]) -> list[Point]:
    """Leaves out, with a warning, each point whose observables another has from as many sweeps of the same chains."""
    kept, pairs = _sift(list(points), _longest_first,
                        lambda longer, point: point.observables.keys() <= longer.observables.keys()
                        and _sources(point) <= _sources(longer)
                        and _is_integrated(longer) <= (_is_integrated(point) or not point.observables))
    _warn(pairs, "Only the longer, or else the first, is used.")
    _warn(_sift(kept, _longest_first, lambda *_: True)[1], "Both are kept, since each has what the other lacks.")
    return kept


def independent(points: Iterable[Point], observable: str) -> list[Point]:
    """One point for each set of chains, for a fit."""
    kept, pairs = _sift(list(points), lambda point: (not _is_integrated(point), -point.sweeps_of(observable)),
                        lambda *_: True)
    _warn(pairs, "The fit takes the same data only once.")
    return kept
