"""The pictures of a single point."""

import itertools
import math
from functools import partial
from typing import Iterator

from .. import plots
from ..configurations import Configuration, read_configurations
from ..plots.distances import distances_of
from ..points import Point, doubts_at
from ..results import Results
from ..series import read_history
from ..words import title, with_error
from .figures import Panel, Picture, figure_of
from .scan_pictures import worth_showing

MOST_CONFIGURATIONS = 20
CONTINUED = ("log_sign", "condensate", "plaquette", "baryon_density")


def _is_of_own_chains(point: Point, name: str) -> bool:
    """Integration and the expansion take the sign-weighted results from others, and a direct run takes all."""
    if point.fields.get("expansion", {}).get("way") == "direct":
        return False
    return name.endswith("_abs") or not ("sign_direct" in point.observables or "expansion" in point.fields)


def _expansion(point: Point) -> Iterator[Picture]:
    expansion = point.fields["expansion"]
    names = [name for name in CONTINUED if expansion["observables"].get(name, {}).get("truncation")]
    if names:
        yield Picture("orders", "The expansion, summed up to each order. The band is the result, with its truncation "
                      "error.", figure_of([partial(plots.orders, point=point, observable=name) for name in names],
                                          size=(3.4, 2.5)), doubts_at(point, "log_sign"))
    if names[1:] and len(expansion["fugacities"]) > 1:
        yield Picture("ladder", "The values at each fugacity of the negative carriers. The physical one is −1.",
                      figure_of([partial(plots.ladder, point=point, observable=name) for name in names[1:]],
                                size=(3.4, 2.5)))
    if expansion["carriers"]["size"]:
        yield Picture("carriers", "The carriers of the sign, as sampled, by size and by kind.",
                      figure_of([partial(plot, point=point) for plot in (plots.carrier_sizes, plots.carrier_kinds)],
                                size=(4.2, 2.7)))


def _histories(point: Point, most: int) -> Iterator[Picture]:
    # What is most in doubt comes first.
    names = sorted(worth_showing(Results([point])), key=lambda name: -len(point.warnings_about(name)))
    for name in names:
        series = read_history(point, name) if point.is_resolved(name) or name == "sign" else None
        if series is None or most == 0 or not _is_of_own_chains(point, name):
            continue
        most -= 1
        estimate = point.estimate(name)
        figure = figure_of([partial(plots.history, series=series, observable=name),
                            partial(plots.autocorrelation, series=series),
                            partial(plots.binning, series=series, quoted_error=estimate.error)], size=(3.4, 2.3))
        yield Picture(f"history-{name}", f"{title(name)} = {with_error(estimate)}, with τ_int = {estimate.tau_int:.3g} "
                      "sweeps. Each colour is a chain.", figure, point.warnings_about(name))


def _distances(point: Point) -> Iterator[Picture]:
    def doubts(*families: str) -> list[str]:
        return [found.message for found in point.diagnostics
                if any(name.startswith(families) for name in found.observables)]

    def panels(*families: str) -> list[Panel]:
        return [partial(plots.against_distance, point=point, family=own) for own in families
                if distances_of(point, own)]
    loops: list[Panel] = [partial(plots.wilson_loops, point=point)] * ("temporal_wilson_1x1" in point.observables)
    if own := loops + panels("wilson_potential", "static_potential"):
        yield Picture("static-quarks", "Static quarks. The static potential is from pairs of Polyakov loops.",
                      figure_of(own), doubts("temporal_wilson", "polyakov_correlator"))
    if own := panels("baryon_correlator", "nuclear_potential"):
        figures = [f" The {title(name)} is {with_error(point.estimate(name))}." for name in
                   ("baryon_mass", "static_baryon_energy") if name in point.observables]
        yield Picture("baryons", "Baryons." + "".join(figures), figure_of(own),
                      doubts("baryon_correlator", "nuclear_potential"))


def _variety(config: Configuration) -> int:
    on_loops = sum(len(loop.steps) for loop in config.flavours[0].loops) + len(config.frozen_links)
    return min(on_loops, math.prod(config.lattice) - on_loops)


def point_pictures(point: Point, histories: int) -> Iterator[Picture]:
    if configurations := list(itertools.islice(read_configurations(point), MOST_CONFIGURATIONS)):
        number, config = max(enumerate(configurations), key=lambda entry: _variety(entry[1]))
        width, height = (min(config.lattice[axis], 16) for axis in (0, -1))
        height = width * 2 // 3 if config.world_lines else height
        yield Picture("configuration", f"Configuration {number}, the most varied of the first {len(configurations)}.",
                      figure_of([partial(plots.configuration, config=config)],
                                size=(4.8, max(min(4.8, 0.8 + 4 * height / width), 2.2))))
    if "pion_correlator_0" in point.observables:
        mass = f" The pion mass is {with_error(point.estimate('pion_mass'))}." * ("pion_mass" in point.observables)
        yield Picture("correlator", f"The meson correlators.{mass}",
                      figure_of([partial(plots.correlators, point=point)]), doubts_at(point, "pion_mass"))
    yield from _distances(point)
    if walk := read_history(point, "baryon_number"):
        yield Picture("baryon-number", f"The multicanonical walk, with {point.fields['round_trips']} round trips.",
                      figure_of([partial(plots.history, series=walk, observable="baryon_number")], size=(6, 2.3)),
                      point.warnings)
    if "expansion" in point.fields:
        yield from _expansion(point)
    if point.fields["loops"]["length"]:
        panels = [partial(plot, point=point) for plot in (plots.loop_lengths, plots.negative_loops, plots.windings)]
        yield Picture("loops", "Loops as sampled: their lengths, the share with a negative weight, and their windings.",
                      figure_of(panels, size=(3.4, 2.7)))
    if point.fields["loops"].get("irreps"):
        yield Picture("irreps", "The representations on the plaquettes, as sampled.",
                      figure_of([partial(plots.irreps, point=point)], size=(3.4, 2.7)))
    yield from _histories(point, histories)
