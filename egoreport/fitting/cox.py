"""Cox's model with working independence, and a sandwich covariance clustered by network.

This is the marginal model of Lin (Stat Med 1994;13:2233-47), whose covariance sums each network's
score residuals, as statsmodels' ``PHReg`` does with ``groups``. The shortcut is our own: the
covariates mark groups, so the partial likelihood needs only the number at risk in each group at
each event. No two events in a trial may be tied.
"""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np
from numpy.typing import NDArray

from egoreport.fitting.data import Estimates, People, invert
from egoreport.fitting.sandwich import SandwichEffect, sandwich_estimates
from egoreport.statistics.arrays import Array, Mask

_ITERATIONS = 25
_LONGEST_STEP = 1.5


@dataclass(frozen=True)
class Cox:
    """Log hazard ratios. It has no small-sample form."""

    def pooled(self, people: People, *, small_sample: bool = False) -> Estimates:
        """Fit one baseline hazard to indexes and members."""
        roles = people.is_index, ~people.is_index
        return sandwich_estimates(*_effects(people, roles))

    def role(self, people: People, *, small_sample: bool = False) -> SandwichEffect:
        """Compare the arms in one role: a stratum, with a baseline hazard of its own."""
        return _effects(people, [np.ones_like(people.treated)])[0]


@dataclass(frozen=True)
class _RiskSets:
    """Each trial's events from the last to the first, padded to one length. Group 0 is control."""

    at_risk: Array  # (group, trial, event)
    real: Mask  # (trial, event): not padding
    later: NDArray[np.intp]  # For each person, the events in the trial after their own time.

    @classmethod
    def of(cls, people: People, group: NDArray[np.intp], groups: int) -> Self:
        assert people.time is not None
        event, trial = people.outcome > 0, people.trial
        # Someone censored at the very time of an event was still at risk of it.
        time = np.where(event, people.time, np.nextafter(people.time, np.inf))
        heads = np.bincount(trial, minlength=people.trials)
        start = np.cumsum(heads) - heads
        order = np.argsort(people.by_trial(-time, np.inf), axis=1) + start[:, None]
        order = order[np.arange(order.shape[1]) < heads[:, None]]

        def running(marks: Mask) -> NDArray[np.intp]:
            total = np.concatenate([[0], np.cumsum(marks)])
            return np.asarray(total[1:] - total[start][trial])

        event, group = event[order], group[order]
        rank = running(event) - event
        cell = trial[event], rank[event]
        real = np.zeros((people.trials, rank.max(initial=0) + 1), dtype=bool)
        real[cell] = True
        at_risk = np.zeros((groups, *real.shape))
        at_risk[0] = 1
        for number, counts in enumerate(at_risk):
            counts[cell] = running(group == number)[event]
        later = np.empty_like(rank)
        later[order] = rank
        return cls(at_risk, real, later)

    def at(self, coefficients: Array) -> tuple[Array, Array, Array]:
        """Return each treated group's share of each event's hazard, Breslow's steps and I⁻¹."""
        weights = self.at_risk[1:] * np.exp(coefficients)[..., None]
        steps = self.real / (self.at_risk[0] + weights.sum(axis=0))
        shares = weights * steps
        information = np.eye(len(shares)) * shares.sum(axis=2).T[:, None]
        return shares, steps, invert(information - np.einsum("ate,bte->tab", shares, shares))


def _effects(people: People, roles: Sequence[Mask]) -> list[SandwichEffect]:
    """Return the effect of treatment in each role, against all the controls."""
    marks = np.array([people.treated & role for role in roles])
    group = np.arange(1, len(roles) + 1) @ marks
    sets = _RiskSets.of(people, group, len(roles) + 1)
    cell, shape = group * people.trials + people.trial, (len(roles) + 1, people.trials)
    events, exposure = (
        np.bincount(cell, values, shape[0] * shape[1]).astype(float).reshape(shape)
        for values in (people.outcome, people.time)
    )
    with np.errstate(all="ignore"):
        rates = np.log(np.where(events > 0, events / exposure, np.nan))
        coefficients = _maximise(sets, events[1:], rates[1:] - rates[0])
        shares, steps, inverse = sets.at(coefficients)
        own = people.trial * steps.shape[1] + sets.later
        ratio = np.exp(np.vstack([np.zeros(people.trials), coefficients])).ravel()[cell]

        def expected(values: Array) -> Array:
            """Sum over the events at which each person was at risk, at that person's hazard."""
            return np.asarray(ratio * np.cumsum(values[:, ::-1], axis=1)[:, ::-1].ravel()[own])

        martingale = people.outcome - expected(steps)
        scores = [
            people.per_network(
                mark * martingale - people.outcome * share.ravel()[own] + expected(share * steps)
            )
            for mark, share in zip(marks, shares, strict=True)
        ]
        influence = np.einsum("tab,btk->atk", inverse, scores)
    treated = people.treated_networks()
    return [
        SandwichEffect.of(estimate, own, people.per_network(role) > 0, treated)
        for estimate, own, role in zip(coefficients, influence, roles, strict=True)
    ]


def _maximise(sets: _RiskSets, events: Array, coefficients: Array) -> Array:
    """Return Newton's solution, or NaN where the likelihood has no maximum."""
    for _ in range(_ITERATIONS):
        shares, _, inverse = sets.at(coefficients)
        step = np.einsum("tab,bt->at", inverse, events - shares.sum(axis=2))
        coefficients = coefficients + np.clip(step, -_LONGEST_STEP, _LONGEST_STEP)
        moved = np.abs(step).max(axis=0)
        if not (moved > 1e-6).any():
            break
    return np.where(moved <= 1e-6, coefficients, np.nan)
