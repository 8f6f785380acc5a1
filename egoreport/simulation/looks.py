"""What a monitoring board sees of a trial at an interim look."""

from dataclasses import dataclass, replace
from typing import Protocol

import numpy as np

from egoreport.fitting.data import People
from egoreport.statistics.search import round_up
from egoreport.vocabulary import Role


class Look(Protocol):
    """A look before the last."""

    @property
    def boundary(self) -> float:
        """The look's critical value."""

    def seen(self, people: People) -> People:
        """Return the data so far."""


@dataclass(frozen=True)
class AfterNetworks:
    """A look once a share of each arm's networks, rounded up, has been followed."""

    share: float
    boundary: float

    def seen(self, people: People) -> People:
        """Return the first networks of each arm."""
        place = people.network % people.networks
        intervention = place[people.treated].max(initial=0) + 1  # That arm comes first.
        arm = np.where(people.treated, intervention, people.networks - intervention)
        return people.only(place - ~people.treated * intervention < round_up(self.share * arm))


@dataclass(frozen=True)
class AfterEvents:
    """A look on the day that a number of events is reached. A trial with fewer has no such look.

    Only the events of the ``counted`` roles go towards that number.
    """

    events: int
    boundary: float
    counted: tuple[Role, ...] = ("index", "member")

    def seen(self, people: People) -> People:
        """Return those who have entered by that day, censored on it."""
        assert people.time is not None
        assert people.entry is not None
        ended = people.entry + people.time
        counts = np.where(people.is_index, "index" in self.counted, "member" in self.counted)
        days = people.by_trial(np.where(counts & (people.outcome > 0), ended, np.inf), np.inf)
        day = np.full(people.trials, np.inf)
        if self.events <= days.shape[1]:
            day = np.partition(days, self.events - 1, axis=1)[:, self.events - 1]
        day = day[people.trial]
        over = ended <= day
        time = np.where(over, people.time, day - people.entry)
        censored = replace(people, outcome=people.outcome * over, time=time)
        return censored.only(np.isfinite(day) & (time > 0))
