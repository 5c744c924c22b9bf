"""A sampler's configuration, whose parts become Python's objects only when they are used."""

from __future__ import annotations

import dataclasses
import json
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from .configurations import Configuration, Integers, by_coordinates

if TYPE_CHECKING:
    from . import _core


class _OfWhole:
    """A field that comes from the whole configuration, unless the instance has its own."""

    def __init__(self, name: str) -> None:
        self.name = name

    def __get__(self, instance: Any, owner: type) -> Any:
        return self if instance is None else getattr(instance._whole, self.name)


class LiveConfiguration(Configuration):
    """Building its loops and links would cost ten sweeps, and most observables need only the arrays."""

    _copy: _core.Configuration

    @staticmethod
    def around(copy: _core.Configuration) -> Configuration:
        live = object.__new__(LiveConfiguration)
        vars(live).update(_copy=copy, lattice=tuple(copy.lattice), sign=copy.sign)
        return live

    def _array(self, name: str, *rest: int) -> Any:
        """None if the compiled part has none, or if dataclasses.replace has made this without one."""
        data = getattr(self._copy, name)() if "_copy" in vars(self) else b""
        return by_coordinates(np.frombuffer(data, np.int8).astype(np.int64), self.lattice, *rest) if data else None

    @cached_property
    def _whole(self) -> Configuration:
        arrays = {name: np.frombuffer(data, np.int8).astype(np.int64) for name in ("monomers", "dimers", "currents")
                  if (data := getattr(self._copy, name)())}
        return Configuration.of(json.loads(self._copy.line()) | arrays)

    @property
    def monomers(self) -> Integers:
        return super().monomers if (own := self._array("monomers")) is None else np.asarray(own)

    @property
    def dimers(self) -> Integers:
        return super().dimers if (own := self._array("dimers", -1)) is None else np.asarray(own)

    @cached_property
    def currents(self) -> Integers | None:
        return None if (own := self._array("currents", -1)) is None else np.asarray(own)

    def __reduce__(self) -> tuple[Any, ...]:
        return Configuration, tuple(getattr(self, field.name) for field in dataclasses.fields(self))


for _field in dataclasses.fields(Configuration):
    if _field.name not in ("lattice", "sign", "currents"):
        setattr(LiveConfiguration, _field.name, _OfWhole(_field.name))
