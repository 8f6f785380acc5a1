"""Find the values that stand apart from the rest, as codes for a missing value do.

A long tail has wide gaps too. On a log scale, even a tail as heavy as a power law has a gap below
its top j values that is exponential with mean σ/j, where σ is the mean excess of the values just
below. So a gap is judged by j × gap/σ, and is seldom over ``_SURPRISE`` by chance.
"""

import re

import numpy as np

from egoreport.pilot.columns import Codes
from egoreport.statistics.arrays import Array, Mask

_SURPRISE = 10
_MOST_CODES = 6
_TAIL = 20
# 9, 99, 97, 888, 9998, 99.9: what people choose as a code needs less of a gap to be asked about.
_LIKE_A_CODE = re.compile(r"[89]|9+[5-9]0*|([5-8])\1+")


def outlying_values(numbers: Array) -> Array:
    """Return the distinct values that are unlike the rest."""
    levels, counts = np.unique(numbers, return_counts=True)
    keep = ~_spikes(levels, counts)
    for _ in range(4):  # One code can hide another.
        rest, tally = levels[keep], counts[keep]
        high = _top_apart(rest, tally)
        low = 0 if high else _top_apart(-rest[::-1], tally[::-1]) or _negative_codes(rest, tally)
        if low == 1 and rest[0] == 0 and rest[-1] <= 100 and rest[1] < 2 * np.ptp(rest[1:]):
            break  # The floor of a scale.
        if not high + low:
            break
        keep &= (levels >= rest[low]) & (levels <= rest[-1 - high])
    return np.asarray(levels[~keep])


def _top_apart(levels: Array, counts: Codes) -> int:
    """Return how many of the highest distinct values lie beyond a gap that no tail explains."""
    if levels.size < 3:
        return 0
    if _ends_a_short_scale(levels, counts):
        return 1
    gaps, spans = np.diff(levels)[1:], levels[1:-1] - levels[0]
    for cut in (np.flatnonzero(gaps > spans / 2) + 2)[-_MOST_CODES:]:
        if _is_apart(levels, counts, cut):
            return int(levels.size - cut)
    return 0


def _ends_a_short_scale(levels: Array, counts: Codes) -> bool:
    """Whether the top value skips a step of a short scale and is common, as 7 is after 1 to 5."""
    steps = np.diff(levels)
    skips = levels[0] in (0, 1) and (steps[:-1] == 1).all() and steps[-1] >= 2 and levels[-1] < 10
    days_of_a_week = levels[0] == 0 and levels[-1] == 7
    common = counts[-1] >= 4 and (levels.size == 3 or counts[-1] > 2 * counts[-2] or levels[0] == 1)
    return bool(skips and common and not days_of_a_week and counts[-1] < counts.sum() / 2)


def _is_apart(levels: Array, counts: Codes, cut: int) -> bool:
    body, far, rows = levels[:cut], levels[cut:], counts[cut:].sum()
    gap, span, share = far[0] - body[-1], np.ptp(body), rows / counts.sum()
    if gap < 2.5 * np.diff(body).min():
        return False
    surprise = rows * _log_gap(body, counts[:cut], far[0])
    if far.size > _MOST_CODES:  # As when some values are in another unit.
        return bool(share < 0.5 and surprise > _SURPRISE and gap > 5 * span and body.size >= 10)
    if all(map(is_like_a_code, far)):
        needed = 0 if abs(far[0]) > 500 and gap > span else 2.5 if gap > 2 * span else 5
        return bool(share < 0.8 and surprise > needed)
    # Codes repeat and lie close together. The top of a long tail does neither.
    bunched = counts[cut:].max() >= 3 and np.ptp(far) < gap
    enough = counts[1:cut].sum() >= 5  # Zeros and a cost or two say nothing of the costs' spread.
    return bool(share < 0.5 and enough and surprise > _SURPRISE and (bunched or gap > 2 * span))


def _log_gap(body: Array, counts: Codes, value: float) -> float:
    """Return the gap from the body to a value on a log scale, in units of the body's tail."""
    shift = float(np.quantile(body[1:] - body[0], 0.3)) - body[0]
    logs = np.log(np.repeat(body[-_TAIL:], np.minimum(counts[-_TAIL:], _TAIL))[-_TAIL:] + shift)
    # Where the top values are tied, the step between whole numbers is all that is known.
    step = np.log((body[-1] + shift) / (body[-2] + shift))
    excess = max(float(np.mean(logs - logs[0])), step / 3)
    return float(np.log((value + shift) / (body[-1] + shift)) / max(excess, 1e-12))


def _negative_codes(levels: Array, counts: Codes) -> int:
    """Return how many values are negative, if they are a few codes under a scale that is not."""
    cut = int((levels < 0).sum())
    codes, body = levels[:cut], levels[cut:]
    if not 0 < cut <= _MOST_CODES or body.size < 2 or counts[:cut].sum() > counts.sum() / 2:
        return 0
    step = float(np.median(np.diff(body)))
    whole = bool((codes == np.round(codes)).all())
    if (body != np.round(body)).mean() > 0.5:
        return cut * (all(map(is_like_a_code, codes)) or (whole and counts[:cut].sum() >= 2 * cut))
    # Scores that run on below 0 reach −1 and −2 too, but do not pile up at 0 or leap over it.
    piled = body[0] == 0 and counts[cut] == counts.max() and body[-1] >= -4 * codes[0]
    binary = cut == 1 and body.tolist() == [0, 1]
    steps, repeats = (body[0] - codes[-1]) / step, counts[:cut].max()
    leap = (steps >= 2 and repeats >= 3) or (steps >= 4 and repeats >= 2)
    like = all(map(is_like_a_code, codes))
    return cut * (whole and (piled or binary or leap or like))


def _spikes(levels: Array, counts: Codes) -> Mask:
    """Return codes such as 999 that lie among the values, but are far commoner than any near."""
    found = np.zeros(levels.size, dtype=bool)
    for at in np.flatnonzero(np.isin(np.abs(levels), 10.0 ** np.arange(3, 10) - 1)).tolist():
        near = np.delete(counts[max(at - 10, 0) : at + 11], min(at, 10))
        found[at] = near.size >= 10 and counts[at] >= 3 * near.max()
    return found


def is_like_a_code(value: float) -> bool:
    """Whether a number is of the sort that people choose to mean no value."""
    return abs(value) >= 8 and bool(_LIKE_A_CODE.fullmatch(f"{abs(value):.7g}".replace(".", "")))
