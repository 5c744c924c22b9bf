"""The nuclear transition, and mesons."""

import numpy as np
from matplotlib.axes import Axes

from ..points import Estimates, Floats, Point, doubts_at, estimate_at
from ..results import Results
from ..words import describe, title
from .style import GREY, add_legend, are_warned, curve_style, line_style, literal, mark_warned, say, spans_decades

CORRELATORS = {"pion_correlator": "pion", "correlator": "scalar, nothing subtracted",
               "charged_pion_correlator": "positive pion"}


def _band(ax: Axes, point: Point, mean: Floats, error: Floats, name: str, style: int) -> None:
    density, colour = np.linspace(0, point.parameters.get("flavours", 1), len(mean)), curve_style(style)["color"]
    ax.plot(density, mean, label=literal(name), **line_style(style))
    ax.fill_between(density, mean - error, mean + error, color=colour, alpha=0.25, linewidth=0)
    ax.set_xlabel("baryon density")
    add_legend(ax, outside=True)


def sector_weights(ax: Axes, point: Point, name: str = "", style: int = 0) -> None:
    """ln Z_abs of each baryon number, at the mu where the empty and the full lattice have equal weights."""
    mean, error, _ = point.canonical("log_z_abs")
    _band(ax, point, mean - np.linspace(0, mean[-1], len(mean)), error, name, style)
    ax.set_ylabel("ln of the absolute weight")


def sector_signs(ax: Axes, point: Point, name: str = "", style: int = 0) -> None:
    _band(ax, point, *point.canonical("sign")[:2], name, style)
    ax.set_ylabel(title("sign"))


def phase_diagram(ax: Axes, results: Results) -> None:
    """The transition's mu at each gamma or temperature. One without two phases, or without a result, is a cross."""
    heat = "gamma" if "gamma" in results[0].parameters else "temperature"
    names = [name for name in results.scanned if name not in ("mu", heat, "run")]
    for index, (key, same) in enumerate(results.by(*names).items()):
        line = Results(points[0] for points in same.by(heat).values())
        (mu, error, _), gamma, style = line.observable("transition_mu"), line.parameter(heat), curve_style(index)
        known = np.isfinite(mu)
        ax.errorbar(mu[known], gamma[known], xerr=np.nan_to_num(error[known]), label=literal(describe(names, key)),
                    **style)
        mark_warned(ax, mu, gamma, are_warned(line, "transition_mu"), index)
        ax.plot(np.full((~known).sum(), 0.03 * (index + 1)), gamma[~known], "x", color=style["color"],
                transform=ax.get_yaxis_transform())
    if np.isnan(results.observable("transition_mu").mean).any():
        ax.plot([], [], "x", color=GREY, label="no two phases resolved")
    gammas = results.values(heat)
    ax.set(xlabel=title("mu"), ylabel=title(heat), ylim=(0.95 * gammas[0], 1.03 * gammas[-1]))
    add_legend(ax, outside=True)


def correlators(ax: Axes, point: Point) -> None:
    means = []
    for index, (name, label) in enumerate(CORRELATORS.items()):
        if not (times := range(sum(own.startswith(f"{name}_") for own in point.observables))):
            continue
        mean, error, _ = Estimates.of(estimate_at(point, f"{name}_{time}") for time in times)
        if np.isfinite(mean).all():
            ax.errorbar(times, mean, np.nan_to_num(error), label=label, **curve_style(index))
            mark_warned(ax, times, mean, [bool(doubts_at(point, f"{name}_{time}")) for time in times], index)
            means += list(mean)
    ax.set(xlabel="time" if point.parameter("time_extent") else "time in sixteenths of 1/T", ylabel="correlator",
           yscale="log" if spans_decades(np.array(means), 10) else "linear")
    ax.locator_params(axis="x", integer=True)
    if not means:
        say(ax, "unresolved")
    add_legend(ax)
