"""Doubts about who the rows are: people who appear twice, and ids that are no network."""

import re
from collections.abc import Iterator

import numpy as np

from egoreport.pilot.columns import Codes, Column, Table, groups_of
from egoreport.pilot.records import Records, cluster_sizes
from egoreport.pilot.values import MISSING
from egoreport.statistics.arrays import Mask
from egoreport.text import fold, shorten

_MOST_VISITS = 50
_FEWEST_REPEATS = 8
_WORD_OR_NEGATIVE = re.compile(r"\D*|-\d+").fullmatch
_CODE = re.compile(r"(?!\d+[.,]\d{2}|\d{4}-\d\d-\d\d)[\w.-]*\d[\w.-]*")
# A heading is weak evidence, which settles only what the pattern of the ids leaves open.
_PERSON = re.compile(
    r"(person|participant|record|subject|respondent|patient|individual|alter|contact|member|p)?"
    r"_?(id|code|no|number)?"
)


def repeated_people(table: Table) -> str:
    """Return what to say if a column that no option names shows people with several rows."""
    if not table.others or "person" in table.columns:
        return ""
    network = table.columns["network"].as_text().codes[: table.others[0].codes.size]
    # A person's id tells apart the rows of a network, but not all of them if people repeat.
    candidates = [
        (column, person)
        for column in sorted(map(Column.as_text, table.others), key=lambda c: -len(c.cells))
        if column.equals("").mean() < 0.1
        and _count(person := groups_of(network, column.codes)) >= _count(network)
    ]
    for column, person in candidates:
        for visit, _ in reversed(candidates):
            if visit is not column and _are_visits(network, person, visit, column):
                name, when = shorten(column.name), shorten(visit.name)
                return (
                    f'People seem to have a row for each visit: "{name}" repeats, once for each '
                    f'"{when}". Each row counts as another person. Add --person '
                    f"{_quoted(name)} --visit {_quoted(when)}, or keep the rows of one visit."
                    + table.suggest(person=column.name, visit=visit.name)
                )
    told_apart = any(
        _count(person) == person.size and _is_coded(column) for column, person in candidates
    )
    for column, person in candidates:
        if (twice := _twice(column, person, network, told_apart)).any():
            return (
                f'A person seems to appear more than once: "{shorten(column.name)}" repeats in '
                f"{table.place(twice)}. Each row counts as another person. Keep one row for "
                "each, or add --person and --visit if the rows are visits."
            )
    return ""


def about_ids(table: Table, records: Records) -> Iterator[str]:
    """Return the doubts about the ids of networks and people."""
    ids = table.columns["network"].as_text()
    if (rounded := ids.where(re.compile(r"\d([.,]\d+)?E\+\d\d").fullmatch)).any():
        yield (
            f"The network id in {table.place(rounded)} is a long number that a spreadsheet has "
            "rounded, which can join several networks into one. Export the ids as text."
        )
    respelt, folded = np.zeros(ids.codes.size, dtype=bool), list(map(str.casefold, ids.cells))
    if len(set(folded)) < len(folded):
        spellings = Column.of("", folded, np.arange(len(folded)))
        respelt = (spellings.counts() > 1)[spellings.codes][ids.codes]
    # Each spelling having its own index shows that they are different networks.
    led = np.zeros(ids.codes.size, dtype=bool)
    if records.is_index is not None:
        led = (np.bincount(records.network, records.is_index) > 0)[records.network]
    if (respelt & ~led).any():
        yield (
            f"The network ids in {table.place(respelt)} differ only in letter case, and were "
            "read as different networks. If they are one, spell them alike."
        )
    for name in _placeholders(ids.cells):
        if (rows := ids.equals(name) & ~led).sum() > 1:
            yield (
                f'The network id "{shorten(name)}" in {table.place(rows)} is unlike the others, '
                "and was read as one network. If it stands for an unknown network, fill in the "
                "ids or delete the rows."
            )
    if "person" in table.columns:
        people = table.columns["person"].as_text()
        homes = cluster_sizes(people.codes, records.person)
        if 0 < (homes > 1).mean() < 0.2:  # Otherwise people are numbered within their network.
            yield (
                f"The same person is in two networks, in {table.place((homes > 1)[people.codes])}, "
                "and was counted as two people. Keep each person in one network."
            )


def _placeholders(names: list[str]) -> Iterator[str]:
    """Return the one or two ids that are words among numbered ids, or codes such as 0 and −99."""
    words = [name for name in names if _WORD_OR_NEGATIVE(name)]
    numbers = [name for name in names if name.isdigit()]
    most = min(2, len(names) / 10)
    yield from words if len(words) <= most else ()
    yield from filter(re.compile("0+|9+").fullmatch, numbers) if len(numbers) <= most else ()


def _are_visits(network: Codes, person: Codes, visit: Column, ids: Column) -> bool:
    """Whether most people have several rows, no two at one visit, and most share the first."""
    rows = np.bincount(person)
    if not 2 <= len(visit.cells) <= _MOST_VISITS or (rows > 1).sum() < max(
        _FEWEST_REPEATS, rows.size / 4
    ):
        return False
    # With one person a network, a column that numbers the members would pass for the visits.
    several = rows.size > 1.2 * _count(network)
    return bool(
        (several or _PERSON.fullmatch(fold(ids.name) or "?"))
        and visit.counts().max() >= 0.7 * rows.size
        and _count(groups_of(network, visit.codes)) < (0.9 * person.size if several else np.inf)
        and _count(groups_of(person, visit.codes)) >= 0.98 * person.size
    )


def _twice(column: Column, person: Codes, network: Codes, told_apart: bool) -> Mask:
    """Return the rows that repeat an id, if the column is one of people's ids.

    Where another column's ids keep the rows ``told_apart``, this one may be their households'.
    """
    filled = ~column.where(lambda name: fold(name) in MISSING)
    again = (np.bincount(person) > 1)[person] & filled
    anywhere = (column.counts() > 1)[column.codes] & filled
    named = _PERSON.fullmatch(fold(column.name) or "?")
    nested = _count(person[filled]) == _count(column.codes[filled]) > 1.2 * _count(network)
    if not _is_coded(column.only(filled)):
        return np.zeros_like(again)
    if named and anywhere.mean() < 0.3:
        return np.asarray(anywhere)
    if named and (nested or (again.mean() < 0.1 and len(column.cells) > 2)):
        return np.asarray(again)
    evenly = np.ptp(np.bincount(person)) == 0
    lettered = not any(map(str.isdigit, column.cells[:100]))
    return np.asarray(
        again & (nested and (lettered or evenly) and (again.mean() < 0.1 or not told_apart))
    )


def _is_coded(column: Column) -> bool:
    return all(len(name) <= 64 and _CODE.fullmatch(name) for name in column.cells[:100])


def _count(codes: Codes) -> int:
    return int(np.count_nonzero(np.bincount(codes)))


def _quoted(name: str) -> str:
    return name if re.fullmatch(r"[\w.]+", name) else f'"{name}"'
