"""The evidence behind one point of an expansion."""

from typing import Any

from matplotlib.axes import Axes
from matplotlib.ticker import MaxNLocator

from ..points import Estimate, Estimates, Point
from ..words import title
from .style import COLOURS, GREY, add_legend, curve_style, say


def _evidence(point: Point, observable: str, part: str) -> Estimates:
    own = point.fields.get("expansion", {}).get("observables", {}).get(observable, {})
    return Estimates.of(Estimate.of(row) for row in own.get(part, []))


def _carriers(point: Point, sort: str) -> list[dict[str, Any]]:
    return list(point.fields.get("expansion", {}).get("carriers", {}).get(sort, []))


def orders(ax: Axes, point: Point, observable: str) -> None:
    """The series summed up to each order, with its noise, and as a band the result with its whole error."""
    ax.set(xlabel="order", ylabel=title(observable))
    mean, error, _ = _evidence(point, observable, "orders")
    if not len(mean):
        say(ax, "no series")
        return
    ax.errorbar(range(len(mean)), mean, error, **curve_style(0))
    if point.is_resolved(observable):
        result = point.estimate(observable)
        ax.axhspan(result.mean - result.error, result.mean + result.error, color=COLOURS[1], alpha=0.25, label="result")
    ax.xaxis.set_major_locator(MaxNLocator(integer=True))
    add_legend(ax)


def ladder(ax: Axes, point: Point, observable: str) -> None:
    """An observable at each fugacity that was sampled, and the result at −1."""
    ax.set(xlabel="fugacity λ", ylabel=title(observable))
    mean, error, _ = _evidence(point, observable, "rungs")
    if not len(mean) or observable == "log_sign":  # whose rungs are those of its slope
        say(ax, "no ladder")
        return
    ax.errorbar(point.fields["expansion"]["fugacities"], mean, error, label="sampled", **curve_style(0, False))
    ax.errorbar(-1, *point.estimate(observable)[:2], label="result", **curve_style(1, False))
    add_legend(ax)


def carrier_sizes(ax: Axes, point: Point) -> None:
    """As sampled. An expansion can be trusted if the negative ones die out well before the dashed line."""
    ax.set(xlabel="links of a carrier", ylabel="carriers per configuration")
    if not (rows := _carriers(point, "size")):
        say(ax, "no carriers")
        return
    for style, (label, figure) in enumerate([("all", "count"), ("negative", "negative")]):
        seen = [row for row in rows if row[figure]["mean"] > 0]
        mean, error, _ = Estimates.of(Estimate.of(row[figure]) for row in seen)
        ax.errorbar([row["size"] for row in seen], mean, error, label=label,
                    **curve_style(style, False) | {"markersize": 3, "capsize": 0})
    ax.axvline(point.fields["expansion"]["largest_small"], color=GREY, linestyle="--", label="largest small one")
    counts = [row["count"]["mean"] for row in rows]
    ax.set(xscale="log", yscale="log", ylim=(min(counts) / 4, max(counts) * 3))
    add_legend(ax)


def carrier_kinds(ax: Axes, point: Point) -> None:
    """The negative carriers by kind, as sampled: what makes the sign."""
    ax.set(xlabel="negative carriers per configuration")
    rows = sorted((row for row in _carriers(point, "kind") if row["negative"]["mean"] > 0),
                  key=lambda row: float(row["negative"]["mean"]))
    if not rows:
        say(ax, "no negative carriers")
        return
    mean, error, _ = Estimates.of(Estimate.of(row["negative"]) for row in rows)
    ax.barh([title(row["kind"]) for row in rows], mean, xerr=error, color=COLOURS[1])
