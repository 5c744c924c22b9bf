"""Points that are made from others, and that keep track of the noise which they share."""

from __future__ import annotations

from typing import Any, Iterable, Mapping, Sequence

from .noise import Noise, with_noise
from .points import Diagnostic, Point

Values = dict[str, tuple[float, Noise]]


def doubts_about(points: Iterable[Point], sources: Mapping[str, Sequence[str]]) -> list[Diagnostic]:
    """Their warnings, for each observable that has one of its `sources` in doubt."""
    return list(dict.fromkeys(
        found._replace(observables=doubted) for point in points for found in point.diagnostics
        if (doubted := tuple(name for name, own in sources.items() if not set(own).isdisjoint(found.observables)))))


def derived_fields(parameters: dict[str, Any], values: Values, sweeps: int, diagnostics: Sequence[Diagnostic],
                   unknown: Iterable[str] = ()) -> dict[str, Any]:
    """As an entry of result.json."""
    observables: dict[str, Any] = {name: {} for name in unknown}
    observables |= {name: with_noise(*value)._asdict() for name, value in values.items()}
    return {"parameters": parameters, "observables": observables, "loops": {"length": [], "winding": []},
            "sweeps": sweeps, "warnings": [found.message for found in diagnostics],
            "diagnostics": [found._asdict() | {"observables": list(found.observables)} for found in diagnostics],
            "noise": {name: noise for name, (_, noise) in values.items()}}
