"""Turn a table into people with networks, roles, arms and outcomes, or say which row is wrong."""

from dataclasses import dataclass

import numpy as np

from egoreport.errors import InputError
from egoreport.pilot.columns import MOST_LISTED, Codes, Table, groups_of
from egoreport.pilot.ids import read_ids
from egoreport.pilot.labels import read_arms, read_roles
from egoreport.pilot.request import Request
from egoreport.statistics.arrays import Array, Mask
from egoreport.text import shorten


@dataclass(frozen=True)
class Records:
    """Who each row is. Networks are numbered in order of id, and people as they come.

    Without visits, each row is a person. ``is_index`` and ``treated`` are None where the data do
    not say.
    """

    network: Codes
    person: Codes
    is_index: Mask | None
    treated: Mask | None


def read_records(table: Table, request: Request, hint: str = "") -> Records:
    """Read the ids, roles and arms. ``hint`` may explain why a network has two indexes."""
    people = read_ids(table, "person") if request.person else None
    ids = read_ids(table, "network", people)
    names = sorted(ids.cells)
    numbers = {name: number for number, name in enumerate(names)}
    network = np.array([numbers[name] for name in ids.cells], dtype=np.intp)[ids.codes]
    person = np.arange(network.size) if people is None else groups_of(network, people.codes)

    def refuse(wrong: Mask, message: str, remedy: str = "") -> None:
        if (found := np.flatnonzero(wrong)).size:
            lines = [f'network "{shorten(names[at])}" {message}' for at in found[:MOST_LISTED]]
            raise InputError(f"{table.refusal(lines, found.size)}{remedy}")

    is_index = treated = None
    if "role" in table.columns:
        index, member = _either(read_roles(table, request, network, person), person)
        table.refuse((index & member)[person], "this person has two roles. Give them one.")
        table.refuse((~index & ~member)[person], "has no role. Give every person one.")
        is_index = index[person]
    elif request.only_measured:
        is_index = np.full(network.size, request.measured == "indexes")
    if is_index is not None:
        doubled = cluster_sizes(network[is_index], person[is_index], len(names)) > 1
        if doubled.any() and hint:
            raise InputError(f"{table.name}: a network has two or more indexes. {hint}")
        remedy = "Keep one for each." if "role" in table.columns else "Add --role."
        if doubled.any():
            parts = _other_part(table, request, network, person, is_index)
            refuse(doubled, f"has two or more indexes. {remedy}", parts)
    if request.arm:
        given, withheld = _either(read_arms(table, request), network)
        mixed = "is in both arms. Give the network's arm, not the person's own treatment."
        refuse(given & withheld, mixed)
        refuse(~given & ~withheld, "has no arm. Fill it in.")
        if given.all() or withheld.all():
            arm = "intervention" if given.all() else "control"
            raise InputError(
                f'{table.name} has only one arm: every network, from "{shorten(names[0])}" on, is '
                f"in the {arm} arm, so no effect can be estimated. Leave out --arm."
            )
        treated = given[network]
    return Records(network, person, is_index, treated)


def _other_part(
    table: Table, request: Request, network: Codes, person: Codes, is_index: Mask
) -> str:
    """Return the remedy, if ids start again in each value of another column, such as a site."""
    for column in table.others:
        rows = slice(column.codes.size)
        split = groups_of(network[rows], column.codes)
        own = groups_of(split, person[rows])
        indexes = cluster_sizes(split[is_index[rows]], own[is_index[rows]], split.max() + 1)
        if column.name and indexes.max() == 1 and indexes.mean() > 0.9 and not is_index.all():
            return (
                f'\nThe ids seem to start again in each "{shorten(column.name)}". If so, give '
                "--network both columns." + table.suggest(network=(column.name, *request.network))
            )
    return ""


def cluster_sizes(network: Codes, person: Codes, networks: int = 0) -> Codes:
    """Count the people in each network, however many rows each has."""
    home = np.full(person.max(initial=0) + 1, -1)
    home[person] = network
    return np.bincount(home[home >= 0], minlength=networks)


def _either(labels: Array, group: Codes) -> tuple[Mask, Mask]:
    """Return which groups have a 1, and which a 0. A label may be on just one row of its group."""
    return np.bincount(group, labels == 1) > 0, np.bincount(group, labels == 0) > 0
