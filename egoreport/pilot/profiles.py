"""Judge which options a column could fit, from its heading and its values."""

import re
from collections.abc import Callable, Sequence
from functools import cached_property

import numpy as np

from egoreport.pilot.columns import Codes, Column, groups_of
from egoreport.pilot.dates import is_date
from egoreport.pilot.labels import meaning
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
MOST_JUDGED = 200


def words_of(heading: str) -> str:
    """Return a heading in lower case, with an underscore between its words."""
    return fold(re.sub(r"(?<=[a-z])(?=[A-Z])|\.", "_", heading))


class Profile:
    """What a column's values are like, as far as its first distinct cells show."""

    def __init__(self, column: Column) -> None:
        self.column, self.name = column, column.name
        self.key = words_of(column.name)
        self.cells = [c for c in column.cells[:MOST_JUDGED] if label_of(c) not in MISSING]
        self.labels = set(map(label_of, self.cells))
        numbers = np.array(list(map(number_in, self.cells)))
        self.numbers = numbers[np.isfinite(numbers)]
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


def _is_flag(p: Profile) -> bool:
    return len(p.labels) == 2 or (p.is_whole and len(p.labels) == 3)


def _is_outcome(p: Profile) -> bool:
    return (p.is_numeric or len(p.labels) in (2, 3)) and not p.is_dates


def _is_day(p: Profile) -> bool:
    return p.is_dates or (p.is_time and 10_000 < p.numbers.min() <= p.numbers.max() < 80_000)


_FITS: dict[str, Callable[[Profile], bool]] = {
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
    return [p.column for p in ranked(option, [Profile(c) for c in columns if c.name])]


def candidates(columns: Sequence[Column]) -> dict[str, list[str]]:
    """Return, for each option that names a column, the headings that fit, the likeliest first."""
    profiles = [Profile(column) for column in columns if column.name]
    return {option: [p.name for p in ranked(option, profiles)] for option in _FITS}


def starts_ids_again(column: Column, network: Codes) -> bool:
    """Whether a column is named as a place is, and many network ids are in several of them."""
    known = ~column.equals("")
    network = network[: known.size][known]
    return bool(
        re.search(NAMES["site"], words_of(column.name))
        and groups_of(network, column.codes[known]).max(initial=0) > 1.3 * np.unique(network).size
    )


def ranked(option: str, profiles: list[Profile]) -> list[Profile]:
    def rank(p: Profile) -> tuple[bool, ...]:
        worded = option in ("role", "arm") and p.has_words_of(option)
        taken = any(map(p.has_words_of, ("role", "arm"))) or bool(_BACKGROUND.search(p.key))
        return not worded, not p.is_named(option), taken and option not in ("network", "person")

    # Ids come first in most files, and outcomes last.
    ordered = profiles[::-1] if option in ("outcome", "end") else profiles
    return sorted(filter(_FITS[option], ordered), key=rank)
