"""Attributes that templates of release 0.2.0 read, and that the objects no longer have.

Whoever renames an attribute of an object in ``variables``, or changes its type, adds a line here.
A line is consulted before the object itself, and holds for subclasses too.
"""

from collections.abc import Callable
from typing import Any

from egoreport.planning.appendix.ingredients import Group
from egoreport.planning.appendix.working import Part
from egoreport.statistics.scenario import Scenario

ATTRIBUTES: dict[tuple[type, str], Callable[[Any], object]] = {
    (Group, "spread"): lambda group: group.variance,
    (Part, "pulls"): lambda part: part.gradient,
    (Scenario, "spreads_move"): lambda scenario: scenario.variance_follows_effect,
}
_NAMES = frozenset(name for _, name in ATTRIBUTES)


def adapter(owner: object, name: object) -> Callable[[Any], object] | None:
    """Return the function that gives an object's attribute as release 0.2.0 had it, if any."""
    if isinstance(name, str) and name in _NAMES:
        for kind in type(owner).__mro__:
            if found := ATTRIBUTES.get((kind, name)):
                return found
    return None
