"""The pictures of a single point."""

from functools import partial
from typing import Iterator

from .. import plots
from ..configurations import read_configurations
from ..results import Point, Results
from ..series import read_history
from ..words import title, with_error
from .figures import Picture, figure_of
from .scan_pictures import worth_showing


def _histories(point: Point, most: int) -> Iterator[Picture]:
    # What a warning names comes first.
    names = sorted(worth_showing(Results([point])), key=lambda name: not any(name in text for text in point.warnings))
    for name in names:
        series = read_history(point, name) if point.is_resolved(name) or name == "sign" else None
        # An integrated point's own chains are not those of its sign-weighted results.
        if series is None or most == 0 or ("sign_direct" in point.observables and not name.endswith("_abs")):
            continue
        most -= 1
        estimate = point.estimate(name)
        figure = figure_of([partial(plots.history, series=series, observable=name),
                            partial(plots.autocorrelation, series=series)], size=(4.6, 2.3))
        yield Picture(f"history-{name}", f"{title(name)} = {with_error(estimate)}, with τ_int = {estimate.tau_int:.3g} "
                      "sweeps. Each colour is a chain.", figure, point.warnings_about(name))


def point_pictures(point: Point, histories: int) -> Iterator[Picture]:
    if config := next(read_configurations(point), None):
        yield Picture("configuration", "The first configuration that was written.",
                      figure_of([partial(plots.configuration, config=config)], size=(4.8, 4.8)))
    if point.fields["loops"]["length"]:
        panels = [partial(plot, point=point) for plot in (plots.loop_lengths, plots.negative_loops, plots.windings)]
        yield Picture("loops", "Loops as sampled: their lengths, the share with a negative weight, and their windings.",
                      figure_of(panels, size=(3.4, 2.7)))
    yield from _histories(point, histories)
