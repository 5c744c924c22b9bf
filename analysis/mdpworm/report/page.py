"""The HTML. Every text passes through escape()."""

from __future__ import annotations

import base64
import json
from html import escape
from pathlib import Path
from typing import Iterable, Iterator, NamedTuple, Sequence

from ..plots.style import evenly
from ..points import Point, Run, doubts_at, estimate_at
from ..repeats import stated_parameters
from ..results import Results
from ..words import SYMBOLS, describe, title, value_text, with_error
from .figures import Picture
from .point_pictures import point_pictures
from .rendering import Job, render
from .scan_pictures import PROPERTIES_OF_ALL_MU, scan_pictures, worth_showing

MOST_POINTS_IN_DETAIL = 4
MOST_OPEN_ROWS = 40
MOST_LISTED = 10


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
    yield (f"<details{' open' * (len(results) <= MOST_OPEN_ROWS)}><summary>Points: {len(results)}, with "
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


def _parameters(results: Results) -> tuple[str, str]:
    """Those that are fixed, and those that are scanned."""
    scanned, first = results.scanned, results[0]
    fixed = [name for name in stated_parameters(first) if name not in scanned and first.parameters[name] != ()
             and len(set(results.values(name)) - {None}) == 1]
    ranges = []
    for name in scanned:
        values = [value_text(name, value) for value in results.values(name) if value is not None]
        listed = ", ".join(values) if len(values) <= MOST_LISTED else f"{len(values)} from {values[0]} to {values[-1]}"
        ranges.append(f"{SYMBOLS.get(name, name)} = {listed}")
    return describe(fixed, map(first.parameter, fixed)), "; ".join(ranges)


def _point_text(point: Point, results: Results) -> str:
    scanned = results.scanned
    return f"Point {point.index}{': ' * bool(scanned)}{describe(scanned, map(point.parameter, scanned))}"


def _what_was_run(results: Results) -> str:
    fixed, scanned = _parameters(results)
    sweeps = sum(point.fields.get("sweeps", 0) for point in results)
    return (f"<p><b>{escape(fixed)}.</b> {len(results)} point{'s' * (len(results) > 1)}"
            f"{escape(', over ' + scanned) * bool(scanned)}.{f' They have {sweeps:,} sweeps.' * (sweeps > 0)}</p>")


def _points_that_warn(models: Sequence[Results]) -> Iterator[str]:
    rows = [f"<li>{escape(_point_text(point, results))} – "
            f"{escape(', '.join(dict.fromkeys(found.code.replace('_', ' ') for found in point.diagnostics)))}</li>"
            for results in models for point in results if point.warnings]
    if not rows:
        yield "<p>No point has a warning.</p>"
        return
    yield (f'<details class="warning"{" open" * (len(rows) <= MOST_LISTED)}><summary>⚠ Points with warnings: '
           f"{len(rows)} of {sum(map(len, models))}. The table of numbers has their messages.</summary><ul>")
    yield from rows
    yield "</ul></details>"


class Section(NamedTuple):
    heading: str
    parts: list[str | Job]  # HTML, and the figures between it
    level: int = 2


def _figure(picture: Picture, svg: bytes) -> str:
    first = picture.caption[0]
    caption = escape((first.upper() if first.isascii() else first) + picture.caption[1:])
    return (f'<figure><img alt="{caption}" src="data:image/svg+xml;base64,{base64.b64encode(svg).decode()}">'
            f"<figcaption>{caption}{_warnings(picture.warnings)}</figcaption></figure>")


class Page:
    """With `formats`, each figure is also saved in `folder`."""

    def __init__(self, folder: Path, formats: Sequence[str], points: Sequence[int] | None) -> None:
        self.folder, self.formats, self.points = folder, formats, points

    def text(self, results: Results, notes: Sequence[str] = ()) -> str:
        runs = list(dict.fromkeys(point.run for point in results))
        heading = escape((runs[0].provenance.get("label") if len(runs) == 1 else "") or "mdpworm report")
        models = list(results.by("model").values())
        sections = [section for same in models for section in self._sections(same, len(models) > 1)]
        jobs = [part for section in sections for part in section.parts if isinstance(part, Job)]
        if jobs and self.formats:
            self.folder.mkdir(exist_ok=True)
        figures = {id(job): _figure(job.picture, svg) for job, svg in zip(jobs, render(jobs))}
        main = figures.pop(id(jobs[0])) if jobs else ""
        bodies = [[figures.get(id(part), "") if isinstance(part, Job) else part for part in own.parts]
                  for own in sections]
        shown = [(own, body) for own, body in zip(sections, bodies) if any(body)]
        return "\n".join([
            '<!DOCTYPE html><html lang="en"><head><meta charset="utf-8">',
            '<meta name="viewport" content="width=device-width, initial-scale=1">',
            """<meta http-equiv="Content-Security-Policy" content="default-src 'none'; img-src data:; """
            """style-src 'unsafe-inline'">""",
            f'<link rel="icon" href="data:,"><title>{heading}</title>',
            f"<style>{Path(__file__).with_name('style.css').read_text()}</style></head><body><h1>{heading}</h1>",
            *map(_what_was_run, models), *(_run(run, len(runs) == 1) for run in runs), _warnings(notes), main,
            *_points_that_warn(models), "<nav><b>Contents</b><ul>",
            *(f'<li><a href="#part-{number}">{escape(own.heading)}</a></li>' for number, (own, _) in enumerate(shown)),
            "</ul></nav>",
            *(line for number, (own, body) in enumerate(shown)
              for line in (f'<h{own.level} id="part-{number}">{escape(own.heading)}</h{own.level}>', *body)),
            "</body></html>\n"])

    def _sections(self, results: Results, names_model: bool) -> Iterator[Section]:
        model = results[0].parameters["model"]
        of_model = f" of {model}" * names_model
        yield Section(f"The scan{of_model}", [self._job(picture, model) for picture in scan_pictures(results)])

        measured = [point for point in results if point.fields.get("sweeps")]
        chosen = (evenly(measured, MOST_POINTS_IN_DETAIL) if self.points is None
                  else [point for point in measured if point.index in self.points])
        choice = f"<p>{len(chosen)} of {len(measured)} points follow in detail; choose others with --point.</p>"
        yield Section(f"The numbers{of_model}", [*_table(results), choice * (len(chosen) < len(measured))])
        for point in chosen:
            yield Section(_point_text(point, results),
                          [self._job(picture, f"run{point.run.number}-point{point.index}")
                           for picture in point_pictures(point, 6 if len(chosen) == 1 else 2)], 3)

    def _job(self, picture: Picture, prefix: str) -> Job:
        name = "".join(letter for letter in f"{prefix}-{picture.name}" if letter.isalnum() or letter in "-_")
        return Job(picture, [self.folder / f"{name}.{ending}" for ending in self.formats])
