"""Guess which column would fit each option, from its heading and its values.

A guess is only ever offered. Nothing is estimated from a column that the user has not named.
"""

import re
from collections import Counter
from collections.abc import Callable, Sequence
from functools import cached_property
from typing import Any

import numpy as np

from egoreport.pilot.columns import Codes, Column, groups_of
from egoreport.pilot.dates import is_date
from egoreport.pilot.labels import meaning, once_in_each
from egoreport.pilot.request import Request
from egoreport.pilot.values import MISSING, label_of, number_in
from egoreport.text import fold

NAMES = {
    "network": r"net|house|hh|home|famil|cluster|ring|dyad|couple|pair|(ego|index|case)_?(id|no)",
    "person": r"person|particip|record|subj|patient|individ|respond|^(p|member_?|contact_?)?id$",
    "role": r"role|relation|position|place|line_?n|^(is_)?(index|ego)(_case)?$|type",
    "arm": r"(^|_)arm|group|treat|trt|alloc|interven|condition|random",
    "visit": r"visit|wave|round|event_name|time_?point|occasion|session",
    "outcome": r"outcome|score|result|infect|positive|pcr|response|endpoint|^y$",
    "time": r"time|day|week|month|years|duration|follow|^fu|^aval$|^t$",
    "exposure": r"expos|at_risk|time|days|weeks|months|years",
    "event": r"event|status|died|death|dead|infect|fail|outcome|result",
    "censored": r"(^|_)cens(or|ur|$|_)|cnsr",
    "start": r"start|begin|enrol|entry|random|baseline|from",
    "end": r"end|stop|last|exit|onset|event|until",
    "contacts": r"contact|member|size|total|exposed|at_risk|tested|^n$",
    "cases": r"case|infect|positive|secondary|event|(^|_)ill|sick",
    "index_outcome": r"index|ego",
    "site": r"(^|_)(site|village|cent(re|er)|clinic|district|country|community|cluster)",
}
_BACKGROUND = re.compile(r"(^|_)(age|sex|gender|site|id|no|number|year)($|_)|^$")
_MOST_JUDGED = 200


def words_of(heading: str) -> str:
    """Return a heading in lower case, with an underscore between its words."""
    return fold(re.sub(r"(?<=[a-z])(?=[A-Z])|\.", "_", heading))


class _Profile:
    """What a column's values are like, as far as its first distinct cells show."""

    def __init__(self, column: Column) -> None:
        self.column, self.name = column, column.name
        self.key = words_of(column.name)
        self.cells = [c for c in column.cells[:_MOST_JUDGED] if label_of(c) not in MISSING]
        self.labels = set(map(label_of, self.cells))
        numbers = np.array(list(map(number_in, self.cells)))
        self.numbers = numbers[~np.isnan(numbers)]
        self.is_numeric = self.numbers.size > max(1, 0.6 * len(self.cells))
        self.is_time = self.is_numeric and np.median(self.numbers) >= 0
        self.is_whole = self.is_time and bool((self.numbers % 1 == 0).all())

    @cached_property
    def is_dates(self) -> bool:
        return sum(map(is_date, self.cells[:20])) > len(self.cells[:20]) / 2

    @property
    def is_id(self) -> bool:
        return len(self.labels) > 1 and (self.is_whole or not self.is_numeric) and not self.is_dates

    def is_named(self, option: str) -> bool:
        return bool(re.search(NAMES[option], self.key))

    def is_arm(self, network: Codes) -> bool:
        """Whether it has the words of arms, or the name and one value in each network."""
        known = ~self.column.where(lambda cell: label_of(cell) in MISSING)
        network = network[: known.size][known]
        is_shared = groups_of(network, self.column.codes[known]).max() < np.unique(network).size
        return bool(self.has_words_of("arm") or (is_shared and self.is_named("arm")))

    def has_words_of(self, option: str) -> bool:
        """Whether the values are the usual words for roles or arms, and not just 1 and 0."""
        return {meaning(option, label) for label in self.labels} == {0, 1}


def _is_flag(p: _Profile) -> bool:
    return len(p.labels) == 2 or (p.is_whole and len(p.labels) == 3)


def _is_outcome(p: _Profile) -> bool:
    return (p.is_numeric or len(p.labels) in (2, 3)) and not p.is_dates


def _is_day(p: _Profile) -> bool:
    return p.is_dates or (p.is_time and 10_000 < p.numbers.min() <= p.numbers.max() < 80_000)


_FITS: dict[str, Callable[[_Profile], bool]] = {
    "network": lambda p: p.is_id and len(p.labels) > 2,
    "person": lambda p: p.is_id,
    "role": lambda p: p.is_id and len(p.labels) <= 30,
    "arm": lambda p: len(p.labels) == 2,
    "visit": lambda p: p.is_dates or 2 <= len(p.labels) <= 50,
    "outcome": _is_outcome,
    "time": lambda p: p.is_time and len(p.labels) > 2,
    "exposure": lambda p: p.is_time,
    "event": _is_flag,
    "censored": _is_flag,
    "start": _is_day,
    "end": _is_day,
    "contacts": lambda p: p.is_whole,
    "cases": lambda p: p.is_whole,
    "index_outcome": _is_outcome,
}


def fitting(option: str, columns: Sequence[Column]) -> list[Column]:
    """Return the columns whose values the option could take, the likeliest first."""
    return [p.column for p in _ranked(option, [_Profile(c) for c in columns if c.name])]


def candidates(columns: Sequence[Column]) -> dict[str, list[str]]:
    """Return, for each option that names a column, the headings that fit, the likeliest first."""
    profiles = [_Profile(column) for column in columns if column.name]
    return {option: [p.name for p in _ranked(option, profiles)] for option in _FITS}


def unnamed(
    columns: Sequence[Column], network: Codes, person: Codes, request: Request
) -> dict[str, str]:
    """Return the options for the columns that seem to give the roles and arms, if none does yet."""
    profiles = [_Profile(c) for c in columns if c.name and len(c.cells) <= _MOST_JUDGED]
    found = {} if request.role else _roles(profiles, network, person)
    if not request.arm and (found or request.role or request.only_measured):
        arms = [p.name for p in _ranked("arm", profiles) if p.is_arm(network)]
        found |= {"arm": arms[0]} if arms else {}
    return found


def starts_ids_again(column: Column, network: Codes) -> bool:
    """Whether a column is named as a place is, and many network ids are in several of them."""
    known = ~column.equals("")
    network = network[: known.size][known]
    return bool(
        re.search(NAMES["site"], words_of(column.name))
        and groups_of(network, column.codes[known]).max(initial=0) > 1.3 * np.unique(network).size
    )


def _roles(profiles: list[_Profile], network: Codes, person: Codes) -> dict[str, str]:
    """Return the options for a column that marks one person in each network, if there is one."""
    for p in _ranked("role", profiles):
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


def _ranked(option: str, profiles: list[_Profile]) -> list[_Profile]:
    def rank(p: _Profile) -> tuple[bool, ...]:
        worded = option in ("role", "arm") and p.has_words_of(option)
        taken = any(map(p.has_words_of, ("role", "arm"))) or bool(_BACKGROUND.search(p.key))
        return not worded, not p.is_named(option), taken and option not in ("network", "person")

    # Ids come first in most files, and outcomes last.
    ordered = profiles[::-1] if option in ("outcome", "end") else profiles
    return sorted(filter(_FITS[option], ordered), key=rank)


def _tells_apart(p: _Profile, slot: Codes) -> bool:
    """Whether a column with few values, such as a place in the household, makes each row unique."""
    return len(p.labels) <= 30 and bool(groups_of(slot, p.column.codes).max() + 1 == slot.size)


class _Guess:
    """The options so far, and the columns that none of them has taken."""

    def __init__(self, request: Request, columns: Sequence[Column]) -> None:
        self.options: dict[str, Any] = request.options
        self.profiles = [_Profile(column) for column in columns if column.name]
        self.rows = columns[0].codes.size

    @property
    def request(self) -> Request:
        return Request.of(**self.options)

    @property
    def free(self) -> list[_Profile]:
        taken = {fold(column) for _, column in self.request.columns}
        return [p for p in self.profiles if fold(p.name) not in taken]

    def codes(self, *options: str) -> Codes:
        """Number the rows by the columns of these options."""
        names = {fold(column) for option, column in self.request.columns if option in options}
        parts = (p.column.codes for p in self.profiles if fold(p.name) in names)
        return groups_of(np.zeros(self.rows, dtype=np.intp), *parts)

    def take(self, option: str, test: Callable[[_Profile], object] | None = None) -> bool:
        """Give an option the first free column that passes, or else that has a fitting name."""
        if option not in self.options:
            for p in _ranked(option, self.free):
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
        def in_runs(p: _Profile) -> bool:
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
        patterns = Counter(re.sub(r"\d+", "*", p.name) for p in _ranked("outcome", self.free))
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
