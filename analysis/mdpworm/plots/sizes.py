"""Fits against the lattice's size."""

import numpy as np
from matplotlib.axes import Axes

from ..fits import Fit
from ..results import Results
from ..words import title, with_error
from .style import add_legend, are_warned, curve_style, line_style, literal, mark_warned, tick_sizes


def _label(name: str, symbol: str, fit: Fit) -> str:
    quality = f", χ²/dof = {fit.chi_squared:.1f}/{fit.freedom}" if fit.freedom > 0 else ""
    return literal(f"{name}{': ' * bool(name)}{symbol} = {with_error(fit.value)}{quality}")


def delta_f_fit(ax: Axes, results: Results, fit: Fit, name: str = "", style: int = 0) -> None:
    """delta_f against 1/V, with the line over the points that it was fitted to."""
    mean, error, _ = results.observable("delta_f")
    x = 1 / results.parameter("volume")
    ax.errorbar(x, mean, error, label=_label(name, "Δf(∞)", fit), **curve_style(style, False))
    mark_warned(ax, x, mean, are_warned(results, "delta_f"), style)
    x = np.array([0, 1 / fit.points.parameter("volume").min()])
    ax.plot(x, fit.intercept + fit.slope * x, **line_style(style))
    ax.set(xlabel="1/V", ylabel=title("delta_f"))
    add_legend(ax, outside=True)


def eta_fit(ax: Axes, results: Results, fit: Fit, name: str = "", style: int = 0) -> None:
    """The susceptibility over L² against L, whose slope is -eta."""
    mean, error, _ = results.observable("susceptibility")
    extent = results.parameter("extent")
    ax.errorbar(extent, mean / extent ** 2, error / extent ** 2, label=_label(name, "η", fit),
                **curve_style(style, False))
    mark_warned(ax, extent, mean / extent ** 2, are_warned(results, "susceptibility"), style)
    x = np.sort(fit.points.parameter("extent"))
    ax.plot(x, np.exp(fit.intercept) * x ** (fit.slope - 2), **line_style(style))
    ax.set(xlabel=title("extent"), ylabel="susceptibility / L²", yscale="log")
    tick_sizes(ax, results.values("extent"))
    add_legend(ax, outside=True)
