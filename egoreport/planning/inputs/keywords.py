"""The array functions' keywords: the study file's key for each, and how each value is read."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from egoreport import outcomes
from egoreport.errors import InputError
from egoreport.statistics.arrays import Array
from egoreport.study import values
from egoreport.study.schema import DECLARED, NAMED
from egoreport.text import nearest
from egoreport.vocabulary import MAX_MEMBERS

# The study file's key for each keyword.
KEYS = {name: key for name, key in NAMED.items() if DECLARED[key].keyword} | {
    f"index_{name}": f"index_outcome.{name}" for name in ("control_risk", "control_rate")
}
KEYWORDS = {key: name for name, key in KEYS.items()} | {
    "design.primary": "test",
    "index_outcome.variance": "index_variance",
}
# Numbers that hold for a whole call.
_ONE_VALUE = ("sides",)
# Where Python takes more than a file does: real numbers in place of whole ones.
_WIDER = {"networks": (1e-12, 1e18), "members_max": (1, MAX_MEMBERS)}


def read_keyword(name: str, value: Any, beside: Mapping[str, Any]) -> Any:
    """Return a keyword's value, checked as the study file checks its key."""
    if name in _WIDER:
        return _array(name, value, values.number(name, _WIDER[name]))
    key = KEYS.get("follow_up" if name == "follow_up_max" else name)
    if key is None:
        guess = nearest(name, KEYS)
        raise TypeError(f"Unknown keyword {name!r}." + f" Did you mean {guess!r}?" * bool(guess))
    declared = DECLARED[key]
    if name == "member_counts" and hasattr(value, "items"):
        value = {str(size): float(count) for size, count in value.items()}
    if name == "follow_up" and "follow_up_max" in beside:  # A range may start from 0.
        return _array(name, value, lambda start: start and declared.read(start))
    if (declared.limits or declared.axis) and name not in _ONE_VALUE:
        return _array(name, value, declared.read)
    return values.argument(name, value, declared.read)


def is_idle(name: str, read: Mapping[str, Any]) -> bool:
    """Whether a keyword, or the one that it qualifies, is throughout as good as left out."""
    if name in outcomes.KEYS and (other := outcomes.KEYS[name].qualifies) and other in read:
        return is_idle(other, read)
    idle = DECLARED[KEYS[name]].idle if name in KEYS else None
    return idle is not None and not np.any(read[name] != idle)


def _array(name: str, value: Any, read: values.Reader) -> Array:
    try:
        if np.asarray(value).dtype.kind in "bcSU":
            raise TypeError
        array = np.asarray(value, dtype=float)
    except (TypeError, ValueError):
        raise InputError(f"{name} must be a number or an array of numbers.") from None
    if array.size:  # Every reader takes a range, perhaps of whole numbers, so these three decide.
        fraction = array.flat[np.argmax(array != np.floor(array))]
        for probe in (array.min(), array.max(), fraction):
            values.argument(name, float(probe), read)
    return array
