"""A figure of the report, and how its panels are laid out."""

from __future__ import annotations

from functools import partial
from typing import Callable, NamedTuple, Sequence

from matplotlib.axes import Axes
from matplotlib.figure import Figure

ROW_PADDING = 0.15  # inches, above and below each row

Panel = Callable[[Axes], None]


class Picture(NamedTuple):
    name: str  # of its file
    caption: str
    figure: Callable[[], Figure]  # draws it, perhaps in another process
    warnings: Sequence[str] = ()


def figure_of(panels: Sequence[Panel], titles: Sequence[str] = (), size: tuple[float, float] = (3.9, 3.1),
              same_scale: bool = False) -> Callable[[], Figure]:
    """Panels side by side. The page is cut to what is drawn, so a legend may lie beside them."""
    return partial(_draw, panels, titles, size, same_scale)


def _draw(panels: Sequence[Panel], titles: Sequence[str], size: tuple[float, float], same_scale: bool) -> Figure:
    columns = 2 if len(panels) == 4 else min(3, len(panels))
    rows = -(-len(panels) // columns)
    figure = Figure(figsize=(size[0] * columns, size[1] * rows), layout="constrained")
    if rows > 1:  # or a row's labels read as the first line of the next row's titles
        figure.get_layout_engine().set(h_pad=ROW_PADDING)
    axes = [figure.add_subplot(rows, columns, place + 1) for place in range(len(panels))]
    for panel, ax in zip(panels, axes):
        panel(ax)
    if same_scale:
        limits = [ax.get_ylim() for ax in axes if len(ax.get_yticks())]
        for ax in (ax for ax in axes if len(ax.get_yticks())):
            ax.set_ylim(min(low for low, _ in limits), max(high for _, high in limits))
    for ax, title in zip(axes, titles):
        ax.set_title(title, fontsize="medium")

    # Panels with the same curves share one legend.
    legends = [ax.get_legend() for ax in axes if ax.get_legend()]
    if any(not legend.get_frame_on() for legend in legends):
        entries = {label: handle for ax in axes for handle, label in zip(*ax.get_legend_handles_labels())}
        for legend in legends:
            legend.remove()
        labels = sorted(entries, key=lambda label: label in ("has a warning", "upper bound", "unresolved"))
        figure.legend([entries[label] for label in labels], labels, loc="upper left", bbox_to_anchor=(1, 0.97),
                      fontsize="small", frameon=False)
    return figure
