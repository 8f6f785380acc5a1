"""The types of outcome. Each is one class in one file, and this is the only list of them."""

from collections.abc import Iterable
from typing import TypeVar

from egoreport.errors import InputError
from egoreport.outcomes.base import Key, Outcome
from egoreport.outcomes.binary import Binary
from egoreport.outcomes.continuous import Continuous
from egoreport.outcomes.count import Count
from egoreport.outcomes.scales import Scale
from egoreport.outcomes.time_to_event import TimeToEvent

__all__ = [
    "ANALYSES",
    "AXES",
    "DEFAULT",
    "KEYS",
    "SCALES",
    "TYPES",
    "Key",
    "Outcome",
    "Scale",
    "named",
]

T = TypeVar("T", Key, Scale)

TYPES: dict[str, type[Outcome]] = {
    kind.name: kind for kind in (Continuous, Binary, Count, TimeToEvent)
}
DEFAULT = Continuous.name


def by_name(declared: Iterable[T]) -> dict[str, T]:
    """Return keys or scales by name. Types that share a name must share its declaration."""
    found: dict[str, T] = {}
    for each in declared:
        if found.setdefault(each.name, each) != each:
            raise TypeError(f"Two types of outcome declare {each.name!r} differently.")
    return found


KEYS = by_name(key for kind in TYPES.values() for key in kind.keys)
AXES = tuple(dict.fromkeys(name for kind in TYPES.values() for name in kind.axes))
SCALES = by_name(scale for kind in TYPES.values() for scale in kind.scales)
ANALYSES = tuple(dict.fromkeys(scale for kind in TYPES.values() for scale in kind.analyses))


def named(name: str) -> type[Outcome]:
    """Return the type of this name."""
    if name not in TYPES:
        raise InputError(f"{name!r} is no type of outcome. Use one of {', '.join(TYPES)}.")
    return TYPES[name]
