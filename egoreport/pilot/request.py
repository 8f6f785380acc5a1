"""What the user asks of a pilot's data, and which options go together."""

import math
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, fields
from typing import Any, NamedTuple

from egoreport.pilot.models.outcome_types import OUTCOME_TYPES
from egoreport.text import fold, parse_number, shorten

CHOICES = {
    "type": tuple(OUTCOME_TYPES),
    "measured": ("both", "members", "indexes"),
    "decimal": (".", ","),
    "date_order": ("dmy", "mdy", "ymd"),
}
# The options that name columns: of ids, which may have several parts; of numbers; and all of them.
IDS = ("network", "person")
NUMBERS = ("outcome", "index_outcome", "event", "censored", "time", "exposure", "contacts", "cases")
COLUMNS = (*IDS, *NUMBERS, "start", "end", "role", "arm", "visit")

_CONDITION = re.compile(r"([^<>]+?)(!=|==?)(.*)", re.DOTALL)
_TIMES, _EVENTS = ("time", "start", "end"), ("event", "censored")
_BY_PERSON = ("role", "index_label", "exposure", "visit", *_TIMES)
# Some options, those of which they need one, and why.
_NEEDS = (
    (_TIMES, _EVENTS, "A time to event needs a column that says whether the event happened"),
    (_EVENTS, _TIMES, "An event needs the time until it, or until follow-up ended"),
    (("start",), ("end",), "The time followed runs from one date to another"),
    (("end",), ("start",), "The time followed runs from one date to another"),
    (("person",), ("visit",), "Several rows for each person need a column that tells them apart"),
    (("visit",), ("person",), "Visits need a column that says whose they are"),
    (("contacts",), ("cases",), "Totals need the number of contacts who had the outcome"),
    (("cases",), ("contacts",), "Totals need the number of contacts in each network"),
    (("date_order",), ("start", "visit"), "--date-order says how a column of dates is written"),
)
# Some options, those that they rule out, and why.
_EXCLUDES = (
    (_TIMES, ("outcome", "exposure", "visit"), "a time to event is the outcome, once a person"),
    (("time",), ("start", "end"), "the two dates take the place of a time"),
    (("censored",), ("event", "event_label"), "each says who had the event"),
    (
        ("member_outcomes",),
        ("outcome", *_BY_PERSON),
        "it reads one row for each network, with one outcome column for each person",
    ),
    (
        ("cases",),
        ("outcome", "index_outcome", "member_outcomes", "event_label", *_BY_PERSON),
        "it reads one row of totals for each network",
    ),
)


class Condition(NamedTuple):
    """One ``--where``: the rows to keep are those whose cell is the value, or is not."""

    column: str
    equal: bool
    value: str


@dataclass(frozen=True)
class Request:
    """The options of ``pilot``, under their Python names."""

    network: tuple[str, ...] = ()
    outcome: str | None = None
    time: str | None = None
    start: str | None = None
    end: str | None = None
    event: str | None = None
    censored: str | None = None
    contacts: str | None = None
    cases: str | None = None
    index_outcome: str | None = None
    member_outcomes: tuple[str, ...] = ()
    role: str | None = None
    arm: str | None = None
    person: tuple[str, ...] = ()
    visit: str | None = None
    type: str | None = None
    exposure: str | None = None
    follow_up: str | None = None
    measured: str | None = None
    index_label: str | None = None
    intervention_label: str | None = None
    event_label: str | None = None
    where: tuple[str, ...] = ()
    missing: tuple[str, ...] = ()
    decimal: str | None = None
    date_order: str | None = None
    sheet: str | None = None

    @classmethod
    def of(cls, **options: object) -> "Request":
        """Return the request for options as Python gives them: text, numbers, lists or None."""
        repeatable = {field.name for field in fields(cls) if field.default == ()}
        found: dict[str, Any] = {}
        for option, given in options.items():
            if given is None or (option in ("role", "arm", "member_outcomes") and _is_blank(given)):
                continue
            if option not in repeatable:
                found[option] = fold(str(given)) if option in CHOICES else str(given)
            elif isinstance(given, str) or not isinstance(given, Iterable):
                found[option] = (str(given),)
            else:
                found[option] = tuple(dict.fromkeys(map(str, given)))
        return cls(**found)

    @property
    def options(self) -> dict[str, Any]:
        """The options that are given."""
        return {f.name: getattr(self, f.name) for f in fields(self) if self.gives(f.name)}

    @property
    def columns(self) -> list[tuple[str, str]]:
        """Each column that an option names, after that option."""
        named = [
            (option, column)
            for option, given in self.options.items()
            if option in COLUMNS
            for column in (given if option in IDS else [given])
        ]
        return named + [("where", condition.column) for condition in self.conditions]

    @property
    def conditions(self) -> list[Condition]:
        """What ``--where`` asks."""
        matches = filter(None, map(_CONDITION.fullmatch, self.where))
        return [Condition(m[1].strip(), m[2] != "!=", m[3].strip().strip("\"'")) for m in matches]

    @property
    def length_of_follow_up(self) -> float | None:
        """``--follow-up`` as a number, which is NaN if it is none."""
        try:
            return None if self.follow_up is None else parse_number(self.follow_up, self.decimal)
        except ValueError:
            return math.nan

    @property
    def outcome_option(self) -> str:
        """The option that names the outcome."""
        return next(filter(self.gives, (*_EVENTS, "cases", "member_outcomes")), "outcome")

    @property
    def is_time_to_event(self) -> bool:
        """Whether the outcome is a time to an event."""
        return self.gives(*_TIMES, *_EVENTS)

    @property
    def is_by_network(self) -> bool:
        """Whether each row is a network, and not a person."""
        return self.gives("index_outcome", "member_outcomes", "contacts", "cases")

    @property
    def only_measured(self) -> str | None:
        """``"members"`` or ``"indexes"``, if the options say that just one role is measured."""
        return "members" if self.cases else None if self.measured == "both" else self.measured

    @property
    def has_roles(self) -> bool:
        """Whether the file tells indexes from members, and the options measure both."""
        return bool(self.role or self.index_outcome) and not self.only_measured

    def gives(self, *options: str) -> bool:
        """Whether any of these options is given."""
        return any(getattr(self, option) not in (None, ()) for option in options)

    def problems(self) -> list[str]:
        """Return what is wrong with the options, whatever the data."""
        return [*self._bad_values(), *self._bad_pairs(), *self._bad_type(), *self._bad_layout()]

    def _bad_values(self) -> Iterator[str]:
        for option, choices in CHOICES.items():
            if (given := getattr(self, option)) not in (None, *choices):
                listed = " or ".join(f'"{choice}"' for choice in choices)
                yield f'{flag(option)} cannot be "{shorten(str(given))}". Give it {listed}.'
        for text in self.where:
            if not _CONDITION.fullmatch(text):
                yield f'--where cannot be "{shorten(text)}". Write COLUMN=VALUE or COLUMN!=VALUE.'
        if (length := self.length_of_follow_up) is not None and not 1e-30 < length < 1e30:
            yield "--follow-up must be a number above 0, in the unit of the data's times."
        # A part of an id may have a second job, and a person's number may give their role.
        shared = ("where", "person", *["network"] * (len(self.network) > 1))
        own = [fold(column) for option, column in self.columns if option not in shared]
        person = set(map(fold, self.person)) - set(map(fold, self.network))
        taken = set(own) - {fold(self.role or "")}
        if len(set(own)) < len(own) or (self.person and (not person or person & taken)):
            yield "The same column is named twice. Give each option a column of its own."

    def _bad_pairs(self) -> Iterator[str]:
        for options, needed, why in _NEEDS:
            if self.gives(*options) and not self.gives(*needed):
                yield f"{why}. Add {flag(needed[0])}."
        for options, others, why in _EXCLUDES:
            if option := next(filter(self.gives, options), None):
                for other in filter(self.gives, others):
                    yield f"{flag(option)} does not go with {flag(other)}: {why}. Remove one."

    def _bad_type(self) -> Iterator[str]:
        if self.exposure and self.type != "count":
            yield "--exposure is the time over which a count was made. Add --type count."
        if self.type == "time_to_event" and not self.is_time_to_event:
            yield "A time to event takes two columns. Give --time and --event, not --outcome."
        if self.is_time_to_event and self.type not in (None, "time_to_event"):
            yield "A time and an event make the outcome a time to event. Remove --type."
        if self.gives("cases", "event_label") and self.type in ("continuous", "count"):
            option = "--cases" if self.cases else "--event-label"
            yield f"{option} makes the outcome binary. Remove --type."
        if self.gives("follow_up") and not (self.is_time_to_event or self.exposure):
            yield "--follow-up goes with a time to event, or with a count's --exposure. Remove it."

    def _bad_layout(self) -> Iterator[str]:
        if not self.network:
            yield "No column of network ids is named. Add --network."
        if not (self.is_by_network or self.is_time_to_event or self.gives("outcome")):
            yield (
                "No outcome is named. Add --outcome, --time and --event, --contacts and --cases, "
                "or --member-outcomes."
            )
        if self.arm and not (self.role or self.is_by_network or self.only_measured):
            yield (
                "The effects need each person's role as well as the arm. Add --role, or "
                "--measured members if the file has no indexes."
            )
        if self.cases and self.measured not in (None, "members"):
            yield "--contacts and --cases measure only the members. Remove --measured."
        if self.index_outcome and not self.member_outcomes:
            yield (
                "--index-outcome needs the members' columns too. Add --member-outcomes, or use "
                "--outcome with --measured indexes."
            )
        elif self.index_outcome and self.only_measured:
            yield "--index-outcome and --member-outcomes measure both roles. Remove --measured."
        elif self.member_outcomes and not self.index_outcome and self.measured != "members":
            yield "The indexes have no outcome. Add --index-outcome, or --measured members."


def flag(option: str) -> str:
    """Return an option as the command line spells it."""
    return "--" + option.replace("_", "-")


def _is_blank(given: object) -> bool:
    return isinstance(given, str) and not given
