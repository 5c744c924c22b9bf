"""A progress bar for wherever Python runs."""

from __future__ import annotations

import sys
import time
from html import escape
from typing import Any

WIDTH = 30
SECONDS_PER_LOG_LINE = 60
# A notebook's server keeps every update while no browser listens. So each waits for this share of the time so far,
# which makes fewer than a thousand in a day, and a few hundred more in a month.
NOTEBOOK_PAUSE = 0.01


def _notebook_display() -> Any:
    """IPython's function, if this is a notebook's kernel."""
    ipython = sys.modules.get("IPython")
    return ipython.display.display if ipython and getattr(ipython.get_ipython(), "kernel", None) else None


class ProgressBar:
    """It redraws itself in a notebook and on a terminal, and writes a line a minute to anything else."""

    def __init__(self, is_shown: bool) -> None:
        self._is_shown = is_shown and sys.stderr is not None
        self._display = _notebook_display()
        self._output: Any = None
        self._is_drawn = False
        self._began = self._logged = time.monotonic()
        self._unsent: dict[str, str] | None = None

    def _send(self) -> None:
        if self._output:
            self._output.update(self._unsent, raw=True)
        else:
            self._output = self._display(self._unsent, raw=True, display_id=True)
        self._unsent = None
        self._logged = time.monotonic()

    def show(self, fraction: float, summary: str) -> None:
        if not self._is_shown:
            return
        if self._display:
            self._unsent = {"text/html": f'<progress value="{fraction:.4f}"></progress> {escape(summary)}',
                            "text/plain": summary}
            if time.monotonic() >= self._logged + NOTEBOOK_PAUSE * (self._logged - self._began):
                self._send()
        elif sys.stderr.isatty():
            self._is_drawn = True
            print(f"\r\033[K[{'#' * int(fraction * WIDTH):<{WIDTH}}] {summary}", end="", file=sys.stderr, flush=True)
        elif time.monotonic() > self._logged + SECONDS_PER_LOG_LINE:
            self._logged = time.monotonic()
            print(summary, file=sys.stderr, flush=True)

    def notify(self, notice: str) -> None:
        """A line that stays."""
        if self._is_shown:
            print(("\r\033[K" if self._is_drawn else "") + notice, file=sys.stderr, flush=True)

    def close(self) -> None:
        if self._unsent:
            self._send()
        if self._is_drawn:
            print("\r\033[K", end="", file=sys.stderr, flush=True)
