#!/usr/bin/python3
"""Plot one observable of a run against one scanned parameter, with a curve for each value of the others."""

import argparse
import json
from pathlib import Path
from typing import Any, NamedTuple

from matplotlib.figure import Figure


class Value(NamedTuple):
    x: float
    mean: float
    error: float
    warned: bool


def curves(points: list[dict[str, Any]], observable: str, against: str) -> dict[str, list[Value]]:
    """The resolved values by the label of their curve."""
    first = points[0]
    if observable not in first["observables"]:
        raise ValueError(f"there is no observable {observable!r}; choose from {', '.join(first['observables'])}")
    if not all(isinstance(point["parameters"].get(against), (int, float)) for point in points):
        raise ValueError(f"{against!r} is not a number in every point's parameters")
    others = [key for key, value in first["parameters"].items()
              if key != against and any(point["parameters"][key] != value for point in points)]
    found: dict[str, list[Value]] = {}
    for point in points:
        parameters, estimate = point["parameters"], point["observables"][observable]
        if estimate["mean"] is not None:
            value = Value(parameters[against], estimate["mean"], estimate["error"] or 0, bool(point["warnings"]))
            found.setdefault(", ".join(f"{key} = {parameters[key]}" for key in others), []).append(value)
    return {label: sorted(values) for label, values in found.items()}


def draw(found: dict[str, list[Value]], observable: str, against: str) -> Figure:
    figure = Figure(layout="constrained")
    axes = figure.add_subplot(xlabel=against, ylabel=observable)
    for label, values in found.items():
        x, means, errors, _ = zip(*values)
        axes.errorbar(x, means, errors, marker="o", markersize=4, capsize=2, label=label)
    warned = [(value.x, value.mean) for values in found.values() for value in values if value.warned]
    if warned:
        axes.plot(*zip(*warned), "kx", markersize=10, label="has a warning")
    if warned or len(found) > 1:
        axes.legend()
    return figure


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("directory", type=Path, help="holds result.json")
    parser.add_argument("observable", help="such as sign")
    parser.add_argument("parameter", help="such as beta")
    parser.add_argument("-o", "--output", type=Path, help="default: DIRECTORY/OBSERVABLE.png")
    arguments = parser.parse_args()
    output = arguments.output or arguments.directory / f"{arguments.observable}.png"
    try:
        points = json.loads((arguments.directory / "result.json").read_text(encoding="utf-8"))["points"]
        found = curves(points, arguments.observable, arguments.parameter)
        draw(found, arguments.observable, arguments.parameter).savefig(output, dpi=150)
    except (OSError, ValueError) as error:
        parser.error(str(error))
    left_out = len(points) - sum(map(len, found.values()))
    print(f"Wrote {output}" + (f", without {left_out} points whose sign is not resolved" if left_out else ""))


if __name__ == "__main__":
    main()
