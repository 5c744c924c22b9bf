"""A sampler's configuration, whose parts become Python's objects only when they are used."""

from __future__ import annotations

import dataclasses
import json
from operator import attrgetter, methodcaller
from typing import TYPE_CHECKING, Any, Callable

import numpy as np

from .configurations import Configuration, Integers, by_coordinates

if TYPE_CHECKING:
    from . import _core


class _WhenUsed:
    """A field that is made at its first use, unless the instance has its own."""

    def __init__(self, name: str, make: Callable[[Any], Any]) -> None:
        self.name, self.make = name, make

    def __get__(self, instance: Any, owner: type) -> Any:
        if instance is None:
            return self
        object.__setattr__(instance, self.name, value := self.make(instance))
        return value


def _numbers_of(copy: _core.Configuration | None, name: str) -> Integers | None:
    """In the order of the sites' indices. None if the compiled part has none."""
    data = b"" if copy is None else getattr(copy, name)()
    return np.frombuffer(data, np.int8).astype(np.int64) if data else None


def _whole_of(copy: _core.Configuration) -> Configuration:
    arrays = {name: own for name in ("monomers", "dimers", "currents") if (own := _numbers_of(copy, name)) is not None}
    return Configuration.of(json.loads(copy.line()) | arrays)


class LiveConfiguration(Configuration):
    """Building its loops and links would cost ten sweeps, and most observables need only the arrays."""

    _copy: _core.Configuration | None = None  # dataclasses.replace makes one without
    _whole = _WhenUsed("_whole", lambda self: _whole_of(self._copy))

    @staticmethod
    def around(copy: _core.Configuration) -> Configuration:
        live = object.__new__(LiveConfiguration)
        for name, value in (("_copy", copy), ("lattice", tuple(copy.lattice)), ("sign", copy.sign)):
            object.__setattr__(live, name, value)
        return live

    def _array(self, name: str, *rest: int) -> Any:
        numbers = _numbers_of(self._copy, name)
        return None if numbers is None else by_coordinates(numbers, self.lattice, *rest)

    @property
    def monomers(self) -> Integers:
        return super().monomers if (own := self._array("monomers")) is None else np.asarray(own)

    @property
    def dimers(self) -> Integers:
        return super().dimers if (own := self._array("dimers", -1)) is None else np.asarray(own)

    @property
    def __dict__(self) -> dict[str, Any]:  # type: ignore[override]
        """So that vars() has all fields."""
        return {field.name: getattr(self, field.name) for field in dataclasses.fields(self)}

    def __reduce__(self) -> tuple[Any, ...]:
        return Configuration, tuple(vars(self).values())


for _name in {field.name for field in dataclasses.fields(Configuration)} - {"lattice", "sign", "currents"}:
    setattr(LiveConfiguration, _name, _WhenUsed(_name, attrgetter(f"_whole.{_name}")))
setattr(LiveConfiguration, "currents", _WhenUsed("currents", methodcaller("_array", "currents", -1)))
