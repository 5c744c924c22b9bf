"""Results as a table: as text, as HTML for a notebook, and for pandas."""

from __future__ import annotations

from html import escape
from typing import Any

from .results import Point, Results
from .words import describe, value_text, with_error

HEADLINES = ("sign", "delta_f", "condensate", "susceptibility", "baryon_density", "isospin_density", "energy",
             "plaquette", "wilson_1x2", "wilson_2x2")
MOST_ROWS = 60
HALF = MOST_ROWS // 2


def _shown(results: Results) -> list[Point]:
    return results.points if len(results) <= MOST_ROWS else results.points[:HALF] + results.points[-HALF:]


def _parts(results: Results) -> tuple[str, list[list[str]], list[str]]:
    """What the points share, the rows with their heading, and the notes below."""
    if not results.points:
        return "no points", [], []
    scanned = results.scanned
    shared = {name: value for point in results for name, value in point.parameters.items()
              if name not in scanned and value != () and len(set(results.values(name)) - {None}) == 1}
    observables = [name for name in HEADLINES if name in results.observables] or results.observables[:len(HEADLINES)]
    rows = [["point", *scanned, *observables, ""]]
    notes = []
    for point in _shown(results):
        rows.append([str(point.index),
                     *("-" if point.parameter(name) is None else value_text(name, point.parameter(name))
                       for name in scanned),
                     *(with_error(point.estimate(name)) if name in point.observables else "-" for name in observables),
                     "see warning" * bool(point.warnings)])
        run = f" of run {point.run.number}" * (len(results.values("run")) > 1)
        notes += [f"Point {point.index}{run}: {warning}" for warning in point.warnings]
    if len(results) > MOST_ROWS:
        rows.insert(HALF + 1, ["..."] * (len(rows[0]) - 1) + [""])
        warned = sum(bool(point.warnings) for point in results)
        notes.append(f"{MOST_ROWS} of {len(results)} points are shown. In all, {warned} have warnings.")
    return describe(shared, shared.values()), rows, notes


def as_text(results: Results) -> str:
    shared, rows, notes = _parts(results)
    widths = [max(map(len, column)) for column in zip(*rows)]
    table = ["  ".join(cell.ljust(width) for cell, width in zip(row, widths)).rstrip() for row in rows]
    return "\n\n".join(filter(None, [shared, "\n".join(table), "\n".join(notes)]))


def as_html(results: Results) -> str:
    shared, rows, notes = _parts(results)
    table = "".join("<tr>" + "".join(f"<{tag}>{escape(cell)}</{tag}>" for cell in row) + "</tr>"
                    for tag, row in zip(["th"] + ["td"] * len(rows), rows))
    return f"<p>{escape(shared)}</p><table>{table}</table>" + "".join(f"<p>⚠ {escape(note)}</p>" for note in notes)


def as_data_frame(results: Results) -> Any:
    try:
        import pandas
    except ImportError:
        raise ImportError("to_pandas needs pandas; install it, or use observable() for NumPy arrays") from None
    observables = results.observables
    return pandas.DataFrame([
        {"run": point.run.number, "point": point.index, **point.parameters,
         **{name + part: number for name in observables
            for part, number in zip(("", "_error", "_tau_int"), point.estimate(name))},
         "warnings": " ".join(point.warnings)} for point in results])
