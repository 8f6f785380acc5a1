"""Ask whether those who were dropped differ from those who were kept, by role, arm or outcome."""

from collections.abc import Iterator

import numpy as np

from egoreport.pilot.columns import Codes
from egoreport.pilot.models.sample import Sample
from egoreport.statistics.arrays import Array, Mask

# Several comparisons are made, and losses cluster in networks, so the level is a strict one.
_LEVEL = 0.01
_LEAST_GAP = 0.05
_REMEDY = (
    "Those who remain may be unlike them, which would bias the estimates. Find out why the values "
    "are missing, and fill in those that are known."
)


def about_dropping(rows: Sample, used: Mask) -> Iterator[str]:
    """Return a doubt for each thing to which dropping is tied. ``rows`` includes the dropped."""
    if used.all() or not used.any():
        return
    _, first, person = np.unique(rows.person, return_index=True, return_inverse=True)
    dropped = np.bincount(person, ~used) > 0
    everyone = np.ones(first.size, dtype=bool)
    splits = {
        "role": (everyone, rows.is_index[first], "indexes", "members"),
        "arm": (everyone, rows.treated[first], "in the intervention arm", "in the control arm"),
        "outcome": _by_outcome(rows.outcome, person),
    }
    lost = "had a visit dropped" if rows.has_visits else "were dropped"
    for tie, (known, side, one, other) in splits.items():
        counts = [(int(dropped[g].sum()), int(g.sum())) for g in (known & side, known & ~side)]
        if differ(counts):
            shares = [f"{some:,} of {of:,}" for some, of in counts]
            yield (
                f"Dropping is tied to the {tie}: {shares[0]} {one} {lost}, against {shares[1]} "
                f"{other}. {_REMEDY}"
            )


def _by_outcome(outcome: Array, person: Codes) -> tuple[Mask, Mask, str, str]:
    """Split people by the outcomes that they do have: at other visits, or with no time."""
    seen = ~np.isnan(outcome)
    # The first outcome, since a mean of fewer visits is more often extreme.
    value = np.full(person.max() + 1, np.nan)
    people, first = np.unique(person[seen], return_index=True)
    value[people] = outcome[seen][first]
    known = ~np.isnan(value)
    if np.isin(value[known], (0, 1)).all():
        return known, value == 1, "with the event", "without it"
    middle = np.median(value[known])
    return known, value > middle, f"with an outcome above {middle:.4g}", "of the rest"


def differ(counts: list[tuple[int, int]]) -> bool:
    """Whether two shares differ by enough to matter, and by Fisher's exact test."""
    (some, of), (others, of_others) = counts
    if not (of and of_others) or abs(some / of - others / of_others) < _LEAST_GAP:
        return False
    from scipy import stats

    cells = [[some, of - some], [others, of_others - others]]
    return bool(stats.fisher_exact(cells).pvalue < _LEVEL)
