"""The HTML. Every text passes through escape()."""

from __future__ import annotations

import base64
import io
import json
from html import escape
from pathlib import Path
from typing import Iterable, Iterator, Sequence

import matplotlib

from ..plots.style import evenly
from ..points import Point, Run, doubts_at, estimate_at
from ..results import Results
from ..words import SYMBOLS, describe, title, value_text, with_error
from .figures import Picture
from .point_pictures import point_pictures
from .scan_pictures import PROPERTIES_OF_ALL_MU, scan_pictures, worth_showing

MOST_POINTS_IN_DETAIL = 4
MOST_OPEN_ROWS = 40


def _warnings(warnings: Iterable[str]) -> str:
    return "".join(f'<p class="warning">⚠ {escape(warning)}</p>' for warning in warnings)


def _run(run: Run, is_alone: bool) -> str:
    about = run.provenance
    facts = (f"{'' if is_alone else f'Run {run.number}: '}{run.directory}, {about.get('finished')}; mdpworm "
             f"{about.get('command')}, version {about.get('version')}, commit {about.get('commit')}")
    partial = [f"This run is partial: {run.fraction:.0%} of its work is done."] if run.partial else []
    label = "" if is_alone else f"<b>{escape(about.get('label', ''))}</b> "
    return (f"<details><summary>{label}{escape(facts)}</summary>"
            f"<pre>{escape(json.dumps(about.get('config'), ensure_ascii=False))}</pre></details>{_warnings(partial)}")


def _cell(point: Point, name: str) -> str:
    if name not in point.observables:
        return "<td>–</td>"
    text = escape(with_error(estimate_at(point, name)))
    if point.sweeps_of(name) < point.fields["sweeps"]:
        text += f" from {point.sweeps_of(name)} of {point.fields['sweeps']} sweeps"
    warnings = doubts_at(point, name)
    return f'<td class="warned" title="{escape(" ".join(warnings))}">{text} ⚠</td>' if warnings else f"<td>{text}</td>"


def _table(results: Results) -> Iterator[str]:
    parameters = results.scanned
    observables = list(dict.fromkeys([*["sign"] * ("sign" in results.observables), *worth_showing(results),
                                      *(name for name in PROPERTIES_OF_ALL_MU if name in results.observables)]))
    heads = ["point", *(SYMBOLS.get(name, name) for name in parameters), *map(title, observables)]
    warned = sum(bool(point.warnings) for point in results)
    yield (f"<details{' open' * (len(results) <= MOST_OPEN_ROWS)}><summary>The numbers. Points: {len(results)}, with "
           f'warnings: {warned}.</summary><div class="wide"><table><tr>')
    yield "".join(f"<th>{escape(head)}</th>" for head in heads) + "</tr>"
    for point in results:
        values = ["–" if point.parameter(name) is None else value_text(name, point.parameter(name))
                  for name in parameters]
        yield (f"<tr><td>{point.index}</td>" + "".join(f"<td>{escape(value)}</td>" for value in values)
               + "".join(_cell(point, name) for name in observables) + "</tr>")
        if point.warnings:
            yield f'<tr class="note"><td colspan="{len(heads)}">{_warnings(point.warnings)}</td></tr>'
    yield "</table></div></details>"


class Page:
    """With `formats`, each figure is also saved in `folder`."""

    def __init__(self, folder: Path, formats: Sequence[str], points: Sequence[int] | None) -> None:
        self.folder, self.formats, self.points = folder, formats, points

    def text(self, results: Results, notes: Sequence[str] = ()) -> str:
        runs = list(dict.fromkeys(point.run for point in results))
        heading = escape((runs[0].provenance.get("label") if len(runs) == 1 else "") or "mdpworm report")
        return "\n".join([
            '<!DOCTYPE html><html lang="en"><head><meta charset="utf-8">',
            '<meta name="viewport" content="width=device-width, initial-scale=1">',
            """<meta http-equiv="Content-Security-Policy" content="default-src 'none'; img-src data:; """
            """style-src 'unsafe-inline'">""",
            f'<link rel="icon" href="data:,"><title>{heading}</title>',
            f"<style>{Path(__file__).with_name('style.css').read_text()}</style></head><body><h1>{heading}</h1>",
            *(_run(run, len(runs) == 1) for run in runs), _warnings(notes),
            *(line for same in results.by("model").values() for line in self._model(same)),
            "</body></html>\n"])

    def _model(self, results: Results) -> Iterator[str]:
        scanned, first = results.scanned, results[0]
        fixed = [name for name in first.parameters if name not in scanned
                 and len(set(results.values(name)) - {None}) == 1 and first.parameters[name] != ()]
        model = first.parameters["model"]
        yield f"<h2>{escape(describe(fixed, map(first.parameter, fixed)))}</h2>"
        yield from (self._figure(picture, model) for picture in scan_pictures(results))
        yield from _table(results)

        measured = [point for point in results if point.fields.get("sweeps")]
        chosen = (evenly(measured, MOST_POINTS_IN_DETAIL) if self.points is None
                  else [point for point in measured if point.index in self.points])
        if len(chosen) < len(measured):
            yield f"<p>{len(chosen)} of {len(measured)} points follow in detail; choose others with --point.</p>"
        for point in chosen:
            yield f"<h3>Point {point.index}{': ' * bool(scanned)}"
            yield f"{escape(describe(scanned, map(point.parameter, scanned)))}</h3>"
            for picture in point_pictures(point, 6 if len(chosen) == 1 else 2):
                yield self._figure(picture, f"run{point.run.number}-point{point.index}")

    def _figure(self, picture: Picture, prefix: str) -> str:
        svg = io.BytesIO()
        with matplotlib.rc_context({"svg.hashsalt": "mdpworm", "pdf.fonttype": 42}):
            picture.figure.savefig(svg, format="svg", bbox_inches="tight", metadata={"Date": None})
            for ending in self.formats:
                self.folder.mkdir(exist_ok=True)
                name = "".join(letter for letter in f"{prefix}-{picture.name}" if letter.isalnum() or letter in "-_")
                picture.figure.savefig(self.folder / f"{name}.{ending}", bbox_inches="tight", dpi=130)
        first = picture.caption[0]
        caption = escape((first.upper() if first.isascii() else first) + picture.caption[1:])
        data = base64.b64encode(svg.getvalue()).decode()
        return (f'<figure><img alt="{caption}" src="data:image/svg+xml;base64,{data}">'
                f"<figcaption>{caption}{_warnings(picture.warnings)}</figcaption></figure>")
