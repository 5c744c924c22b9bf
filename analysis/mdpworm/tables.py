"""Results as a table: as text, as HTML for a notebook, and for pandas."""

from __future__ import annotations

from html import escape
from typing import Any

from .points import Point, estimate_at
from .words import describe, value_text, with_error

HEADLINES = ("sign", "delta_f", "condensate", "susceptibility", "baryon_density", "isospin_density", "energy",
             "plaquette", "wilson_1x2", "wilson_2x2")
MOST_ROWS = 60
HALF = MOST_ROWS // 2


def _shown(points: list[Point]) -> list[Point]:
    return points if len(points) <= MOST_ROWS else points[:HALF] + points[-HALF:]


def _varies(points: list[Point], parameter: str) -> bool:
    return len({point.parameter(parameter) for point in points} - {None}) > 1


def _parts(points: list[Point], scanned: list[str], observables: list[str]) -> tuple[str, list[list[str]], list[str]]:
    """What the points share, the rows with their heading, and the notes below."""
    if not points:
        return "no points", [], []
    shared = {name: value for point in points for name, value in point.parameters.items()
              if name not in scanned and value != () and not _varies(points, name)}
    observables = [name for name in HEADLINES if name in observables] or observables[:len(HEADLINES)]
    rows = [["point", *scanned, *observables, ""]]
    notes = []
    for point in _shown(points):
        rows.append([str(point.index),
                     *("-" if point.parameter(name) is None else value_text(name, point.parameter(name))
                       for name in scanned),
                     *(with_error(point.estimate(name)) if name in point.observables else "-" for name in observables),
                     "see warning" * bool(point.warnings)])
        run = f" of run {point.run.number}" * _varies(points, "run")
        notes += [f"Point {point.index}{run}: {warning}" for warning in point.warnings]
    if len(points) > MOST_ROWS:
        rows.insert(HALF + 1, ["..."] * (len(rows[0]) - 1) + [""])
        warned = sum(bool(point.warnings) for point in points)
        notes.append(f"{MOST_ROWS} of {len(points)} points are shown. In all, {warned} have warnings.")
    return describe(shared, shared.values()), rows, notes


def as_text(points: list[Point], scanned: list[str], observables: list[str]) -> str:
    shared, rows, notes = _parts(points, scanned, observables)
    widths = [max(map(len, column)) for column in zip(*rows)]
    table = ["  ".join(cell.ljust(width) for cell, width in zip(row, widths)).rstrip() for row in rows]
    return "\n\n".join(filter(None, [shared, "\n".join(table), "\n".join(notes)]))


def as_html(points: list[Point], scanned: list[str], observables: list[str]) -> str:
    shared, rows, notes = _parts(points, scanned, observables)
    table = "".join("<tr>" + "".join(f"<{tag}>{escape(cell)}</{tag}>" for cell in row) + "</tr>"
                    for tag, row in zip(["th"] + ["td"] * len(rows), rows))
    return f"<p>{escape(shared)}</p><table>{table}</table>" + "".join(f"<p>⚠ {escape(note)}</p>" for note in notes)


def as_data_frame(points: list[Point], observables: list[str]) -> Any:
    try:
        import pandas
    except ImportError:
        raise ImportError("to_pandas needs pandas; install it, or use observable() for NumPy arrays") from None
    return pandas.DataFrame([
        {"run": point.run.number, "point": point.index, **point.parameters,
         **{name + part: number for name in observables
            for part, number in zip(("", "_error", "_tau_int"), estimate_at(point, name))},
         "warnings": " ".join(point.warnings)} for point in points])
