"""The array functions' keywords: the study file's key for each, and how each value is read."""

from collections.abc import Mapping
from typing import Any, TypedDict

import numpy as np
from numpy.typing import ArrayLike

from egoreport import outcomes
from egoreport.errors import InputError
from egoreport.statistics.arrays import Array
from egoreport.study import fields, values
from egoreport.study.schema import TABLES
from egoreport.text import nearest
from egoreport.vocabulary import MAX_MEMBERS


class Design(TypedDict, total=False):
    """The keywords that the array functions share. docs/python.md gives their defaults."""

    individual: ArrayLike
    spillover: ArrayLike
    icc: ArrayLike
    members: ArrayLike
    allocation: ArrayLike
    alpha: ArrayLike
    power: ArrayLike
    variance: ArrayLike
    control_risk: ArrayLike
    control_rate: ArrayLike
    dispersion: ArrayLike
    follow_up: ArrayLike
    follow_up_max: ArrayLike
    dropout: ArrayLike
    index_variance: ArrayLike
    index_control_risk: ArrayLike
    index_control_rate: ArrayLike
    index_correlation: ArrayLike
    members_sd: ArrayLike
    members_max: ArrayLike
    network_loss: ArrayLike
    index_loss: ArrayLike
    member_loss: ArrayLike
    r2_between: ArrayLike
    r2_within: ArrayLike
    visits: ArrayLike
    visit_correlation: ArrayLike
    missed_visits: ArrayLike
    member_counts: Mapping[int, float]
    outcome: str
    scale: str
    analysis_scale: str
    measured: str
    model: str
    sides: int
    small_sample: bool
    baseline: bool


_UNDER_OWN_NAMES = {
    "outcome": (
        "icc",
        "index_variance",
        *(k for k in outcomes.KEYS if k not in ("sd", "time_unit")),
    ),
    "effects": ("individual", "spillover", "scale"),
    "design": (
        *("members", "members_sd", "members_max", "member_counts", "allocation", "alpha", "power"),
        *("measured", "model", "sides", "small_sample"),
    ),
    "covariates": ("r2_between", "r2_within"),
    "visits": ("baseline",),
}
KEYS = {name: f"{table}.{name}" for table, names in _UNDER_OWN_NAMES.items() for name in names} | {
    "outcome": "outcome.type",
    "analysis_scale": "analysis.scale",
    "index_control_risk": "index_outcome.control_risk",
    "index_control_rate": "index_outcome.control_rate",
    "index_correlation": "index_outcome.correlation",
    "network_loss": "loss.networks",
    "index_loss": "loss.indexes",
    "member_loss": "loss.members",
    "visits": "visits.count",
    "visit_correlation": "visits.correlation",
    "missed_visits": "visits.missed",
}
KEYWORDS = {key: name for name, key in KEYS.items()} | {
    "design.primary": "test",
    "index_outcome.variance": "index_variance",
}
_ONE_VALUE = {name for name, kind in Design.__annotations__.items() if kind is not ArrayLike}
# Where Python takes more than a file does: real numbers in place of whole ones.
_WIDER = {"networks": (1e-12, 1e18), "members_max": (1, MAX_MEMBERS)}


def read_keyword(name: str, value: Any) -> Any:
    """Return a keyword's value, checked as the study file checks its key."""
    if name in _WIDER:
        return _array(name, value, values.number(name, _WIDER[name]))
    key = KEYS.get("follow_up" if name == "follow_up_max" else name)
    if key is None:
        guess = nearest(name, KEYS)
        raise TypeError(f"Unknown keyword {name!r}." + f" Did you mean {guess!r}?" * bool(guess))
    table, _, field = key.partition(".")
    read = fields.reader(TABLES[table], field)
    if name == "member_counts" and hasattr(value, "items"):
        value = {str(size): float(count) for size, count in value.items()}
    return values.argument(name, value, read) if name in _ONE_VALUE else _array(name, value, read)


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
