"""From pictures to SVG and to files, on all cores."""

from __future__ import annotations

import io
import multiprocessing
import os
import sys
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import NamedTuple, Sequence

import matplotlib
from matplotlib.backends.backend_svg import FigureCanvasSVG

from ..cautions import collected_doubts
from .figures import Picture

MOST_PROCESSES = 8
MARGIN = 0.1  # inches


class Job(NamedTuple):
    picture: Picture
    files: Sequence[Path]


_jobs: Sequence[Job] = ()  # forked processes inherit them, since a picture cannot be pickled


def _render(index: int) -> bytes:
    picture, files = _jobs[index]
    svg = io.BytesIO()
    with matplotlib.rc_context({"svg.hashsalt": "mdpworm", "pdf.fonttype": 42}), collected_doubts():
        figure = picture.figure()
        # Left to itself, each savefig would lay the figure out again and draw it twice.
        FigureCanvasSVG(figure)
        figure.set_dpi(72)
        figure.get_layout_engine().execute(figure)
        figure.set_layout_engine("none")
        box = figure.get_tightbbox().padded(MARGIN)
        figure.savefig(svg, format="svg", bbox_inches=box, metadata={"Date": None})
        for file in files:
            figure.savefig(file, bbox_inches=box, dpi=130)
    return svg.getvalue()


def render(jobs: Sequence[Job]) -> list[bytes]:
    global _jobs
    _jobs = jobs
    processes = min(len(os.sched_getaffinity(0)), len(jobs) // 2, MOST_PROCESSES) if sys.platform == "linux" else 1
    if processes < 2:
        return [_render(index) for index in range(len(jobs))]
    with ProcessPoolExecutor(processes, multiprocessing.get_context("fork")) as pool:
        return list(pool.map(_render, range(len(jobs))))
