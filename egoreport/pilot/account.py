"""What was read, in a form that lets a person see a mistake. It holds no id."""

import itertools
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from egoreport.pilot.models.sample import Sample
from egoreport.statistics.arrays import Array, Mask

_BARS = 10


class Bar(NamedTuple):
    """The rows with one value, or with values from ``low`` up to the next bar's."""

    low: float
    high: float
    rows: int
    label: str = ""


@dataclass(frozen=True)
class Group:
    """The people of one role in one arm. The role or the arm is None if the data do not say.

    ``dropped`` counts their rows by the reason. ``total`` and ``time`` are sums over the rest.
    """

    role: str | None
    arm: str | None
    people: int
    used: int
    dropped: dict[str, int]
    total: float
    time: float


@dataclass(frozen=True)
class Account:
    """``dropped`` counts people's rows by what they have for an outcome; ``skipped``, other rows.

    ``member_counts`` includes people with no outcome. ``doubts`` and ``notices`` may quote the
    file. ``only_measured`` is the one role that is, by the options or by the data.
    ``fuller_command`` adds the columns that seem to give roles or arms, and that no option names.
    """

    name: str
    sha256: str
    sheets: list[str]
    used: int
    dropped: dict[str, int]
    skipped: dict[str, int]
    values: list[Bar]
    outcome_range: tuple[float, float]
    time_range: tuple[float, float] | None
    time_unit: str
    member_counts: dict[int, int]
    without_index: int
    groups: list[Group]
    only_measured: str | None
    fuller_command: str
    doubts: list[str]
    notices: list[str]


def groups(rows: Sample, dropped: dict[str, Mask], *, roles: bool, arms: bool) -> list[Group]:
    """Return the table by role and arm. ``rows`` includes those that are ``dropped``."""
    everyone = {None: np.ones(rows.network.size, dtype=bool)}
    by_role = {"index": rows.is_index, "member": ~rows.is_index} if roles else everyone
    by_arm = {"control": ~rows.treated, "intervention": rows.treated} if arms else everyone
    used, found = ~np.logical_or.reduce(list(dropped.values())), []
    for (role, in_role), (arm, in_arm) in itertools.product(by_role.items(), by_arm.items()):
        if (own := in_role & in_arm).any():
            people, kept = np.count_nonzero(np.bincount(rows.person[own])), own & used
            reasons = {why: int((own & out).sum()) for why, out in dropped.items()}
            lost = {why: count for why, count in reasons.items() if count}
            sums = float(rows.outcome[kept].sum()), float(rows.time[kept].sum())
            found.append(Group(role, arm, int(people), int(kept.sum()), lost, *sums))
    return found


def histogram(numbers: Array, labels: dict[float, str]) -> list[Bar]:
    """Return a bar for each value if there are few, or else for ranges of one round width."""
    levels, counts = np.unique(numbers, return_counts=True)
    if levels.size <= _BARS + 1:
        pairs = zip(levels.tolist(), counts.tolist(), strict=True)
        return [Bar(level, level, rows, labels.get(level, "")) for level, rows in pairs]
    least = max(float(np.ptp(levels)) / _BARS, 1e-100)
    widths = 10.0 ** np.floor(np.log10(least)) * np.array([1, 2, 5, 10])
    width = float(widths[widths >= least * 0.999][0])
    bins = np.floor(np.round(levels / width, 6))
    reach = width - 1 if (levels == np.round(levels)).all() else width
    lows = (bins[0] + np.arange(bins[-1] - bins[0] + 1)) * width
    totals = np.bincount((bins - bins[0]).astype(np.intp), counts).astype(int)
    pairs = zip(lows.tolist(), totals.tolist(), strict=True)
    return [Bar(low, low + reach, rows) for low, rows in pairs]


def extent(numbers: Array) -> tuple[float, float]:
    """Return the least and the greatest, or NaN if there are none."""
    return (float(numbers.min()), float(numbers.max())) if numbers.size else (np.nan, np.nan)
