"""The way to the compiled part, without which the package still reads results."""

from __future__ import annotations

import functools
import importlib
import json
import os
from pathlib import Path
from typing import TYPE_CHECKING, Any, Mapping, Union

import numpy as np

Config = Union[Mapping[str, Any], str, "os.PathLike[str]"]


class _OnFirstUse:
    def __getattr__(self, name: str) -> Any:
        try:
            module = importlib.import_module("._core", __package__)
        except ModuleNotFoundError:
            raise ImportError(f"the copy of mdpworm in {Path(__file__).parent} has no compiled part for this Python, "
                              "so it only reads results. To sample, pip install the top of the checkout") from None
        setattr(self, name, getattr(module, name))
        return getattr(module, name)


if TYPE_CHECKING:
    from . import _core as core
else:
    core = _OnFirstUse()

__all__ = ["Config", "config_text", "core", "has_core"]


@functools.cache
def has_core() -> bool:
    """Whether the compiled part is there, and the libraries that it needs."""
    try:
        return bool(core.version)
    except ImportError:
        return False


def _plain(value: object) -> object:
    """What the json module does not know."""
    if isinstance(value, np.floating):  # whose tolist() keeps a long double
        return float(value)
    if hasattr(value, "__array__") and not np.iscomplexobj(array := np.asanyarray(value)):  # also pandas' columns
        return array.tolist()
    if isinstance(value, Mapping):
        return dict(value)
    if isinstance(value, range):
        return list(value)
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    raise ValueError(f"a config cannot hold {value!r}; use numbers, text, lists and dicts")


def config_text(config: Config) -> bytes:
    """From a dict, in which None leaves a key out, or from the name of a file."""
    if isinstance(config, (str, os.PathLike)):
        return core.read_config(Path(config))
    if not isinstance(config, Mapping):
        raise ValueError(f"expected a config as a dict or as the name of a file, not {type(config).__name__}")
    given = {key: value for key, value in config.items() if value is not None}
    # NaN and infinity become text, which is then refused under its key.
    return json.dumps(json.loads(json.dumps(given, default=_plain), parse_constant=str)).encode()
