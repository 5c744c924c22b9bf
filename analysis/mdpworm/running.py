"""The commands, from Python."""

from __future__ import annotations

import operator
import os
import sys
import tempfile
import weakref
from contextlib import ExitStack, closing
from pathlib import Path
from typing import Callable, Union

from .compiled import Config, config_text, core
from .points import files_of
from .progress import ProgressBar
from .results import Results, load
from .run_files import remove_temporary

Directory = Union[str, "os.PathLike[str]"]
MOST_THREADS = 4096


def _compute(work: Callable[[Path], None], directory: Directory | None) -> Results:
    place = Path(tempfile.mkdtemp(prefix="mdpworm-") if directory is None else directory).absolute()
    with ExitStack() as cleanup:
        if directory is None:
            cleanup.callback(remove_temporary, place, os.getpid())

        def read() -> Results:
            """A temporary directory then lasts for as long as any of its points."""
            results = load(place)
            files = files_of(results[0].run)
            files.is_temporary = directory is None
            weakref.finalize(files, cleanup.pop_all().close)
            return results
        try:
            work(place)
        except KeyboardInterrupt as interruption:
            if (place / "result.json").exists():
                setattr(interruption, "results", read())
                print("Stopped. " + ("The same call continues the run." if directory else
                      "This exception's `results` has what was measured."), file=sys.stderr)
            raise
        finished = read()
    return finished


def _threads(threads: int | None) -> int:
    if threads is not None and not 1 <= operator.index(threads) <= MOST_THREADS:
        raise ValueError(f"threads: got {threads}, expected a whole number from 1 to {MOST_THREADS}")
    return threads or 0


def run(config: Config, directory: Directory | None = None, threads: int | None = None, *,
        time_limit: float | str | None = None, checkpoint_every: float | str | None = None,
        progress: bool = True) -> Results:
    """Samples every point of a config, as the command `mdpworm run` does and with the same numbers.

    The config is a dict, or the name of a file. One that is refused raises ValueError. A run that is in `directory` is
    continued or extended. Without a directory, the files are temporary, and last as long as the results do.
    By default there is one thread on each core. Other Python threads go on meanwhile.

    Ctrl-C writes a checkpoint, and then raises a KeyboardInterrupt whose attribute `results` has what was measured.
    After `time_limit`, in seconds or such as "2h", the call returns results that are marked as partial.
    """
    text, count = config_text(config), _threads(threads)
    limit, interval = (None if time is None else str(time) for time in (time_limit, checkpoint_every))

    def work(place: Path) -> None:
        with closing(ProgressBar(progress)) as bar:
            core.run(text, place, count, limit, interval, bar.show, bar.notify)
    return _compute(work, directory)


def exact(config: Config, directory: Directory | None = None, threads: int | None = None, *,
          progress: bool = True) -> Results:
    """The same observables without sampling, with errors of 0. Raises ValueError for a lattice that is too large.

    Ctrl-C takes effect when the points that are being solved are done.
    """
    text, count = config_text(config), _threads(threads)

    def work(place: Path) -> None:
        with closing(ProgressBar(progress)) as bar:
            core.exact(text, place, count, bar.show)
    return _compute(work, directory)


def _directories(runs: tuple[Directory | Results, ...]) -> list[Path]:
    found = []
    for given in runs:
        if isinstance(given, (list, tuple)):
            found += _directories(tuple(given))
        elif isinstance(given, Results):
            for own in dict.fromkeys(point.run for point in given):
                if sum(point.run is own for point in given) < len(own.provenance["timings"]):
                    raise ValueError("merge takes whole runs; choose points from what it returns")
                found.append(files_of(own).directory)
        else:
            found.append(Path(given))
    return found


def merge(*runs: Directory | Results, directory: Directory | None = None) -> Results:
    """One result from finished runs of the same points with different seeds, as if one run had all their chains.

    Each run is a directory, or what `run` or `load` has returned. Raises ValueError for a repeated seed or unequal
    parameters.
    """
    return _compute(lambda place: core.merge(_directories(runs), place), directory)
