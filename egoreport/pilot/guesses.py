"""Guess the options that a request lacks.

A guess is only ever offered. Nothing is estimated from a column that the user has not named.
"""

import re
from collections import Counter
from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from egoreport.pilot.columns import Codes, Column, groups_of
from egoreport.pilot.labels import once_in_each
from egoreport.pilot.profiles import MOST_JUDGED, Profile, ranked, starts_ids_again
from egoreport.pilot.request import Request
from egoreport.text import fold


def unnamed(
    columns: Sequence[Column], network: Codes, person: Codes, request: Request
) -> dict[str, str]:
    """Return the options for the columns that seem to give the roles and arms, if none does yet."""
    profiles = [Profile(c) for c in columns if c.name and len(c.cells) <= MOST_JUDGED]
    found = {} if request.role else _roles(profiles, network, person)
    if not request.arm and (found or request.role or request.only_measured):
        arms = [p.name for p in ranked("arm", profiles) if p.is_arm(network)]
        found |= {"arm": arms[0]} if arms else {}
    return found


def _roles(profiles: list[Profile], network: Codes, person: Codes) -> dict[str, str]:
    """Return the options for a column that marks one person in each network, if there is one."""
    for p in ranked("role", profiles):
        if p.has_words_of("role"):
            return {"role": p.name}
        label = once_in_each(p.column, network, person) if p.is_named("role") else None
        if label is not None:
            return {"role": p.name, "index_label": label}
    return {}


def complete(request: Request, columns: Sequence[Column]) -> Request:
    """Return the request with a guess for each option that it lacks and the data seem to have."""
    guess = _Guess(request, columns)
    if not request.network:
        guess.network()
    if "network" in guess.options:
        guess.rest()
    return Request.of(**guess.options)


def _tells_apart(p: Profile, slot: Codes) -> bool:
    """Whether a column with few values, such as a place in the household, makes each row unique."""
    return len(p.labels) <= 30 and bool(groups_of(slot, p.column.codes).max() + 1 == slot.size)


class _Guess:
    """The options so far, and the columns that none of them has taken."""

    def __init__(self, request: Request, columns: Sequence[Column]) -> None:
        self.options: dict[str, Any] = request.options
        self.profiles = [Profile(column) for column in columns if column.name]
        self.rows = columns[0].codes.size

    @property
    def request(self) -> Request:
        return Request.of(**self.options)

    @property
    def free(self) -> list[Profile]:
        taken = {fold(column) for _, column in self.request.columns}
        return [p for p in self.profiles if fold(p.name) not in taken]

    def codes(self, *options: str) -> Codes:
        """Number the rows by the columns of these options."""
        names = {fold(column) for option, column in self.request.columns if option in options}
        parts = (p.column.codes for p in self.profiles if fold(p.name) in names)
        return groups_of(np.zeros(self.rows, dtype=np.intp), *parts)

    def take(self, option: str, test: Callable[[Profile], object] | None = None) -> bool:
        """Give an option the first free column that passes, or else that has a fitting name."""
        if option not in self.options:
            for p in ranked(option, self.free):
                if test(p) if test else p.is_named(option):
                    self.options[option] = p.name
                    break
        return option in self.options

    def take_both(self, first: str, second: str, *, named: bool = True) -> bool:
        """Give two options a column each, or neither. One that is given needs the other."""
        before = dict(self.options)
        test = None if named and not self.request.gives(first, second) else lambda _: True
        if not (self.take(first, test) and self.take(second, test)):
            self.options = before
        return first in self.options and second in self.options

    def network(self) -> None:
        def in_runs(p: Profile) -> bool:
            runs = np.count_nonzero(np.diff(p.column.codes)) + 1
            return bool(self.rows / 50 < runs == len(p.column.cells) < self.rows)

        if not (self.take("network") or self.take("network", in_runs)):
            self.take("network", lambda _: True)
        if "network" in self.options:
            places = [
                p.name for p in self.free if starts_ids_again(p.column, self.codes("network"))
            ]
            self.options["network"] = (*places[:1], self.options["network"])

    def rest(self) -> None:
        by_person = self.request.is_time_to_event or self.request.gives("outcome", "role")
        one_row_each = self.codes("network").max() + 1 >= 0.98 * self.rows and not by_person
        is_wide = self.request.gives("index_outcome", "member_outcomes")
        may_be_totals = one_row_each or self.request.is_by_network
        if is_wide or (may_be_totals and not self.take_both("cases", "contacts")):
            self.wide()
        if not self.request.is_by_network:
            self.people()
        self.take("arm", lambda p: p.is_arm(self.codes("network")))
        if not self.request.is_by_network:
            self.outcome()
            if self.request.arm and not self.request.gives("role", "measured"):
                self.options["measured"] = "members"

    def wide(self) -> None:
        patterns = Counter(re.sub(r"\d+", "*", p.name) for p in ranked("outcome", self.free))
        for pattern, count in patterns.items():
            if count > 1:
                self.options.setdefault("member_outcomes", pattern)
                break
        if self.request.member_outcomes and not self.request.measured:
            ending = fold(self.request.member_outcomes[0].rpartition("*")[2])
            alike = self.take(
                "index_outcome", lambda p: p.is_named("index_outcome") and p.key.endswith(ending)
            )
            if not alike and not self.take("index_outcome"):
                self.options["measured"] = "members"

    def people(self) -> None:
        before, asked = dict(self.options), self.request.gives("person", "visit")
        timed = self.request.is_time_to_event
        if not timed and not self.take_both("visit", "person") and self.take("visit"):
            slot = self.codes("network", "visit")
            if not self.take("person", lambda p: _tells_apart(p, slot)):
                self.options = dict(before)
        if not asked and self.codes("network", "person").max() + 1 > 0.9 * self.rows:
            self.options = before  # Nobody has a second row.
        person = self.codes("network", "person") if self.request.person else np.arange(self.rows)
        if not self.request.role:
            own = [p for p in self.profiles if p.name in self.request.person]
            self.options = _roles(self.free + own, self.codes("network"), person) | self.options

    def outcome(self) -> None:
        if self.request.gives("outcome"):
            return
        before, asked = dict(self.options), self.request.is_time_to_event
        if not self.request.visit:
            if not (self.request.event or self.take("censored") or self.take("event")) and asked:
                self.take("event", bool)
            has_dates = not self.request.time and self.take_both("start", "end", named=False)
            has_time = has_dates or self.take("time", bool if asked else None)
            if asked or (has_time and self.request.gives("event", "censored")):
                return
        self.options = before
        self.take("outcome", bool)
