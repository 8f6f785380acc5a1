"""Draw trials person by person, from the planned inputs alone."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from egoreport.fitting.data import People
from egoreport.simulation.population import Generator, Population, Roster
from egoreport.statistics.arrays import Array, Mask


@dataclass(frozen=True)
class Trial:
    """What is true of a trial, whatever its size.

    ``size_shares`` is the share of networks that name 0, 1, 2, ... members, if their outcome is
    sought, and each of those enrols with the chance ``recruitment``. A loss means no follow-up at
    all; ``missed`` is the chance of missing each visit besides. Where whole networks decide whether
    to take the intervention, ``uptake`` is their chance of doing so in the intervention arm and in
    the control arm.
    """

    population: Population[Any]
    generator: Generator
    size_shares: tuple[float, ...]
    network_loss: float = 0.0
    index_loss: float = 0.0
    member_loss: float = 0.0
    missed: float = 0.0
    recruitment: float = 1.0
    uptake: tuple[float, float] | None = None

    @property
    def has_indexes(self) -> bool:
        """Whether the indexes' outcome is sought."""
        return self.population.arms[0].index is not None

    @property
    def measurements(self) -> float:
        """The outcomes drawn for an average network, counting its index even if not measured."""
        members = round(sum(size * share for size, share in enumerate(self.size_shares)), 12)
        return (1 + members * self.recruitment) * self.population.occasions


def draw(
    trial: Trial,
    arms: tuple[int, int],
    trials: int,
    rng: np.random.Generator,
    *,
    keep_visits: bool = False,
) -> People:
    """Return the people who are followed up in a batch of trials with these arms.

    Reports are verified by drawing them again, so the order of the calls on ``rng`` is fixed.
    """
    roster = enrol(trial, arms, trials, rng)
    as_treated = roster
    if trial.uptake:
        chance = np.where(roster.in_intervention, *trial.uptake)
        as_treated = replace(roster, in_intervention=rng.random(chance.size) < chance)
    observed, covariates = trial.generator(as_treated, rng)
    made = rng.random(observed.outcome.shape) >= trial.missed if trial.missed else None
    people = People(
        trials,
        sum(arms),
        roster.network,
        roster.is_index,
        roster.in_intervention[roster.network],
        _mean_of_visits(observed.outcome, made),
        covariates,
        *(None if times is None else times[0] for times in (observed.time, observed.entry)),
    )
    if keep_visits:
        visits = observed.outcome if made is None else np.where(made, observed.outcome, np.nan)
        people = replace(people, visits=visits)
    return people if made is None else people.only(np.asarray(made.any(axis=0)))


def enrol(trial: Trial, arms: tuple[int, int], trials: int, rng: np.random.Generator) -> Roster:
    """Draw the networks' sizes, and leave out the people who do not enrol or are lost."""
    count, shares = trials * sum(arms), np.array(trial.size_shares)
    members = np.full(count, shares.size - 1)
    if np.count_nonzero(shares) > 1:
        members = rng.choice(shares.size, count, p=shares / shares.sum())
    if trial.recruitment < 1:
        members = rng.binomial(members, trial.recruitment)
    has_index = np.full(count, trial.has_indexes)
    if trial.network_loss or trial.index_loss or trial.member_loss:
        kept = rng.random(count) >= trial.network_loss
        has_index &= kept & (rng.random(count) >= trial.index_loss)
        members = kept * rng.binomial(members, 1 - trial.member_loss)
    heads = has_index + members
    network = np.repeat(np.arange(count), heads)
    is_index = np.zeros(network.size, dtype=bool)
    is_index[(np.cumsum(heads) - heads)[has_index]] = True
    return Roster(network, is_index, np.tile(np.arange(sum(arms)) < arms[0], trials))


def _mean_of_visits(outcomes: Array, made: Mask | None) -> Array:
    if made is None:
        return np.asarray(outcomes[0] if len(outcomes) == 1 else outcomes.mean(axis=0))
    return np.asarray((outcomes * made).sum(axis=0) / np.maximum(made.sum(axis=0), 1))
