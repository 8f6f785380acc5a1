"""Say which visit each row is, where people's visits do not share their names."""

import re
from collections.abc import Iterator
from dataclasses import replace

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from egoreport.errors import InputError
from egoreport.pilot import dates
from egoreport.pilot.columns import Codes, Column, Table, groups_of, name_of
from egoreport.pilot.ids import read_ids
from egoreport.pilot.models.sample import Sample
from egoreport.pilot.request import Request
from egoreport.pilot.values import MISSING, label_of, number_in
from egoreport.statistics.arrays import Array, Mask
from egoreport.text import shorten

MAX_VISITS = 50

# REDCap ends an event's name with "_arm_2", and its label with "(Arm 2: Drug)".
_ARM = re.compile(r"(?<![a-z])\(?arm[\s_]*\d+(:.*)?\)?", re.IGNORECASE)


def with_visits(
    table: Table, rows: Sample, used: Mask, request: Request
) -> tuple[Sample, list[str]]:
    """Return the rows with their visits numbered, and notices of how that was done."""
    # A visit that was missed may have a row with neither an outcome nor a date.
    named = used | ~table.columns["visit"].where(lambda cell: label_of(cell) in MISSING)
    if not used.any():
        return rows, []
    visit = np.zeros(used.size, dtype=np.intp)
    visit[named], notice = _number(table.only(named), rows.only(named), request)
    rows = replace(rows, visit=visit)
    _check(table.only(used), rows.only(used))
    notices = [notice] if notice else []
    if request.date_order and not any(map(dates.is_date, table.columns["visit"].cells[:100])):
        notices.append("--date-order was not used: the visits are not dates.")
    return rows, notices


def about_visits(table: Table, sample: Sample) -> Iterator[str]:
    """Return a doubt about a stray name, and about a visit that each arm has to itself."""
    rare = np.bincount(sample.visit)[sample.visit] <= min(2, sample.people / 20)
    if rare.any() and np.unique(sample.visit).size > np.bincount(sample.person).max():
        name = shorten(name_of(table.columns["visit"][rare.argmax()]), 30)
        yield (
            f'The visit "{name}" is one that hardly anyone has, in {table.place(rare)}, and was '
            "counted as a further visit. Correct its name, or leave it out with --where."
        )
    size = sample.visit.max(initial=0) + 1
    arms = [
        np.bincount(sample.visit[rows], minlength=size)
        for rows in (sample.treated, ~sample.treated)
    ]
    own = [((one >= 5) & (other == 0))[sample.visit] for one, other in (arms, arms[::-1])]
    if all(rows.any() for rows in own):
        one, other = (shorten(name_of(table.columns["visit"][rows.argmax()]), 30) for rows in own)
        yield (
            f'Only the intervention arm has the visit "{one}", and only the control arm has '
            f'"{other}", so those rows say nothing of the effects. If they are one visit, give it '
            "one name in both arms."
        )


def _number(table: Table, rows: Sample, request: Request) -> tuple[Codes, str]:
    column = read_ids(table, "visit")
    if len(column.cells) <= 4 * MAX_VISITS:  # "Month 3" is "month_3".
        spelling = {label_of(cell): cell for cell in column.cells}
        column = Column.of(column.name, (spelling[label_of(c)] for c in column.cells), column.codes)
    name, most = shorten(column.name), int(np.bincount(rows.person).max())
    if len(column.cells) <= most or most == 1:
        return column.codes, ""
    first, schedules = column.cells[:100], _schedules(column, rows.person)
    are_dates = sum(map(dates.is_date, first)) > len(first) / 2
    if are_dates or _are_days(column, most, schedules):
        found = dates.readings(table, [table.columns["visit"]], request)
        orders = {order: 1.0 * _in_order(days, rows) for order, (days,) in found.items()}
        return dates.one_reading(table, column, orders).astype(np.intp), (
            f'"{name}" holds {"dates" if are_dates else "times or dates"} that differ between '
            "people, so they were used only to put each person's visits in order. If some people "
            "missed an early visit, give --visit a column that numbers the visits."
        )
    for names in ([_ARM.sub("", cell) for cell in column.cells], _own_parts(column, schedules)):
        matched = Column.of(column.name, [cell.strip(" _-") for cell in names], column.codes)
        slots = (groups_of(rows.person, codes).max() for codes in (matched.codes, column.codes))
        if len(matched.cells) < len(column.cells) and len(set(slots)) == 1:
            twins = np.flatnonzero(matched.codes == np.argmax(_spellings(matched, column)))
            one, other = (shorten(cell, 30) for cell in column.only(twins).cells[:2])
            return matched.codes, (
                f'The names of the visits differ by arm or group, so names such as "{one}" and '
                f'"{other}" were read as one visit.'
            )
    return column.codes, ""


def _schedules(column: Column, person: Codes) -> Codes:
    """Number the sets of visits that no person links, and return each name's set."""
    size, one_of_theirs = len(column.cells), np.zeros(person.max() + 1, dtype=np.intp)
    one_of_theirs[person] = column.codes
    links = (np.ones(person.size), (column.codes, one_of_theirs[person]))
    graph = sparse.csr_array(links, shape=(size, size))
    return np.asarray(connected_components(graph, directed=False)[1])


def _are_days(column: Column, most: int, schedules: Codes) -> bool:
    """Whether the visits are numbers that people do not share, such as days since enrolment."""
    numbers = np.array(list(map(number_in, column.cells)))
    if np.isnan(numbers).any():
        return False
    is_a_schedule = numbers.min() <= 1 and np.ptp(numbers) == numbers.size - 1 < MAX_VISITS
    return bool(
        (np.bincount(schedules) > 1).sum() > 1 or (numbers.size > 2 * most and not is_a_schedule)
    )


def _in_order(days: Array, rows: Sample) -> Codes:
    """Return each row's place among its person's dates.

    Where one person has all of a network's dates, those are its schedule, and show who missed what.
    """
    day = np.unique(days, return_inverse=True)[1]
    own, shared = _ranks(rows.person, day), _ranks(rows.network, day)
    longest = np.zeros((2, rows.network.max() + 1), dtype=np.intp)
    for most, ranks in zip(longest, (own, shared), strict=True):
        np.maximum.at(most, rows.network, ranks)
    return np.where((longest[0] == longest[1])[rows.network], shared, own)


def _ranks(group: Codes, day: Codes) -> Codes:
    slot = groups_of(group, day)
    first = np.full(group.max() + 1, slot.size)
    np.minimum.at(first, group, slot)
    return np.asarray(slot - first[group])


def _own_parts(column: Column, schedules: Codes) -> list[str]:
    """Return the names without the start and end that all of one schedule share."""
    names = list(column.cells)
    for schedule in range(schedules.max() + 1 if schedules.max() < MAX_VISITS else 0):
        places = np.flatnonzero(schedules == schedule)
        words = [re.findall(r"\d+|[^\W\d_]+", names[at].casefold()) for at in places]
        start = _shared_words(words)
        end = _shared_words([parts[start:][::-1] for parts in words])
        for at, parts in zip(places, words, strict=True):
            names[at] = " ".join(parts[start : len(parts) - end]) or names[at]
    return names


def _shared_words(names: list[list[str]]) -> int:
    """Count the words with which all the names begin."""
    alike = [len(set(words)) == 1 for words in zip(*names, strict=False)]
    return [*alike, False].index(False)


def _spellings(matched: Column, column: Column) -> Codes:
    """Count the names that each matched visit has."""
    return np.bincount(matched.codes[np.unique(column.codes, return_index=True)[1]])


def _check(table: Table, sample: Sample) -> None:
    name = shorten(table.columns["visit"].name)
    slot = groups_of(sample.person, sample.visit)
    twice = (np.bincount(slot) > 1)[slot]
    table.refuse(twice, f'this person has another outcome for the same "{name}". Keep one.')
    arms = [set(np.unique(sample.visit[rows])) for rows in (sample.treated, ~sample.treated)]
    faults = {
        "nobody has an outcome at two visits, so their correlation cannot be estimated. Check "
        "--person, or leave out --person and --visit.": not sample.has_visits,
        f'"{name}" has over {MAX_VISITS} values, the limit. Give --visit a column that numbers '
        "each person's visits, or keep some of them with --where.": (
            len(arms[0] | arms[1]) > MAX_VISITS
        ),
        f'the arms have no value of "{name}" in common, so they cannot be compared. Give each '
        "visit one name in both arms.": all(arms) and not arms[0] & arms[1],
    }
    for message, found in faults.items():
        if found:
            raise InputError(f"{table.name}: {message}")
