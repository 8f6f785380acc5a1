"""Turn a table with one row for each network into one with a row for each person."""

from dataclasses import replace

import numpy as np

from egoreport.errors import InputError
from egoreport.pilot.columns import Codes, Column, Table
from egoreport.pilot.readers.cells import Cell
from egoreport.pilot.request import NUMBERS, Request, flag
from egoreport.pilot.values import MISSING, read_values
from egoreport.statistics.arrays import Array
from egoreport.text import fold
from egoreport.vocabulary import MAX_MEMBERS

MAX_CONTACTS = 5_000_000


def by_person(table: Table, request: Request) -> tuple[Table, list[str]]:
    """Return a table with a row for each person, and the doubts about making it so."""
    if not request.is_by_network:
        return table, []
    ids = table.columns["network"].as_text()
    table.refuse(
        (ids.counts() > 1)[ids.codes] & ~ids.equals(""),
        f"its network has another row too. With {flag(request.outcome_option)}, keep one row for "
        "each network. If ids start again in each site, give --network both columns.",
    )
    return _from_totals(table, request) if request.cases else (_from_wide(table), [])


def _from_totals(table: Table, request: Request) -> tuple[Table, list[str]]:
    """Return a row for each index and each contact. The first contacts are the cases."""
    contacts, cases = (_totals(table, option, request) for option in ("contacts", "cases"))
    table.refuse(cases > contacts, "has more cases than contacts. Leave the index out of both.")
    table.refuse(contacts > MAX_MEMBERS, f"has over {MAX_MEMBERS:,} contacts, the limit.")
    if np.nansum(contacts) > MAX_CONTACTS:
        raise InputError(
            f"{table.name} has over {MAX_CONTACTS:,} contacts, the limit. Use a sample."
        )
    if not np.nansum(contacts):
        raise InputError(f"{table.name}: no network has a contact. Check --contacts.")
    doubts = []
    if (unknown := np.isnan(contacts)).any():
        doubts.append(
            f"The number of contacts is missing in {table.place(unknown)}, so the network was "
            "left out. Fill it in if it is known."
        )
    if (cases > 0).sum() >= 10 and not (cases == 0).any():
        doubts.append(
            "Every network has a case, so the totals may count the index, which would make the "
            "risk too high and the ICC too low. If they do, take the index out of them."
        )
    people = np.nan_to_num(contacts + 1).astype(np.intp)
    row = np.repeat(np.arange(people.size), people)
    place = np.arange(row.size) - (np.cumsum(people) - people)[row]
    codes = np.where(np.isnan(cases[row]) | (place == 0), 2, place <= cases[row])
    outcome = Column(table.columns["cases"].name, [0.0, 1.0, ""], codes)
    return _people(table, row, place, outcome), doubts


def _totals(table: Table, option: str, request: Request) -> Array:
    numbers = read_values(table, table.columns[option], request).numbers
    wrong = (numbers < 0) | (numbers % 1 > 0)
    why = f"is not a number of {option}. Correct it, or name it with --missing."
    table.refuse_cells(table.columns[option], wrong, why)
    return numbers


def _from_wide(table: Table) -> Table:
    """Return a row for each index, and for each member up to a network's last filled column.

    A blank after that is no member. One before it is a member with no outcome.
    """
    ids = table.columns["network"]
    filled = np.column_stack([column.where(_is_filled) for column in table.members])
    present = np.logical_or.accumulate(filled[:, ::-1], axis=1)[:, ::-1]
    index = table.columns.get("index_outcome") or Column("", [""], np.zeros_like(ids.codes))
    outcomes = [index, *table.members]
    row, place = np.nonzero(np.column_stack([np.ones(ids.codes.size, dtype=bool), present]))
    starts = np.cumsum([0, *(len(column.cells) for column in outcomes)])
    codes = np.column_stack([column.codes for column in outcomes])[row, place] + starts[place]
    cells = [cell for column in outcomes for cell in column.cells]
    outcome = Column.of((index.name or table.members[0].name), cells, codes)
    return _people(table, row, place, outcome)


def _people(table: Table, row: Codes, place: Codes, outcome: Column) -> Table:
    """Return the people who are in each ``row`` of the table. The index has ``place`` 0."""
    columns = {option: c.only(row) for option, c in table.columns.items() if option not in NUMBERS}
    columns["outcome"] = outcome.only(np.ones(row.size, dtype=bool))
    columns["role"] = Column("role", ["index", "member"], np.minimum(place, 1))
    return replace(table, rows=table.rows[row], columns=columns, members=[], filters=[], others=[])


def _is_filled(cell: Cell) -> bool:
    # R writes NA for a member who does not exist. "None" may be a member's answer.
    return not isinstance(cell, str) or fold(cell) not in MISSING - {"none"}
