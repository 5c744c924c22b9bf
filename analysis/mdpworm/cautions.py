"""The warnings that Python gives."""

from __future__ import annotations

import inspect
import warnings
from contextlib import contextmanager
from typing import Iterator


class NoMatchWarning(UserWarning):
    """where() found no point, or a point was asked for an observable that no point of its run has."""


class DoubtfulDataWarning(UserWarning):
    """A result may be further off than its error says, or data that it needs are missing."""


class RepeatedDataWarning(UserWarning):
    """Some points hold the same chains, so they are not independent measurements."""


def warn(message: str, category: type[Warning] = DoubtfulDataWarning) -> None:
    """In the name of the user's own line, since Python shows a warning only once for each line."""
    frame, level = inspect.currentframe(), 1
    while frame and frame.f_globals.get("__name__", "").partition(".")[0] == __package__:
        frame, level = frame.f_back, level + 1
    warnings.warn(message, category, stacklevel=level)


@contextmanager
def collected_doubts() -> Iterator[list[str]]:
    """In place of each DoubtfulDataWarning, the list has its message afterwards."""
    doubts: list[str] = []
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", DoubtfulDataWarning)
        yield doubts
    doubts += dict.fromkeys(f"{own.message}".rstrip(".") + "." for own in caught if own.category is DoubtfulDataWarning)
    for own in (own for own in caught if own.category is not DoubtfulDataWarning):
        warnings.warn_explicit(own.message, own.category, own.filename, own.lineno)
