"""Doubts that are raised by the columns which no option names."""

import re
from collections.abc import Iterator

import numpy as np

from egoreport.pilot.columns import Column, Table, name_of
from egoreport.pilot.doubts.roles import constant_role
from egoreport.pilot.labels import meaning
from egoreport.pilot.profiles import starts_ids_again
from egoreport.pilot.records import Records
from egoreport.pilot.request import Request
from egoreport.pilot.values import MissingCodes, is_called, label_of, number_in
from egoreport.statistics.arrays import Mask
from egoreport.text import shorten

_NOT_ENROLLED = re.compile(r"screen\w*_fail|fail\w*_screen|^(in|not_)eligible|^not_enrol|^excluded")
_MOST_LABELS = 30


def about_columns(
    table: Table, records: Records, roles: dict[str, str], request: Request
) -> Iterator[str]:
    """Return the doubts. ``roles`` are the options for a column of roles that was not named."""
    for column in table.others:
        name = shorten(column.name)
        if len(column.cells) <= _MOST_LABELS:
            yield from _about_enrolment(table, column, request)
        # With roles, two indexes in a network would have shown that ids start again.
        if "role" not in table.columns and starts_ids_again(column, records.network):
            yield (
                f'Many network ids are found in more than one "{name}". If the ids start again in '
                "each, different networks were read as one: give --network both columns."
                + table.suggest(network=(column.name, *request.network))
            )
        if column.name == roles.get("role") and _roles_differ(table, column, roles, request):
            yield (
                f'"{name}" seems to give the roles, and the indexes\' outcomes are unlike the '
                "members'. Mixing the two makes the ICC too low. Add --role."
                + table.suggest(**roles)
            )


def _about_enrolment(table: Table, column: Column, request: Request) -> Iterator[str]:
    labels = [name_of(cell) for cell in column.cells if _NOT_ENROLLED.search(label_of(cell))]
    if labels and column.name:
        rows = column.where(lambda cell: name_of(cell) in labels)
        where = (*request.where, *(f"{column.name}!={label}" for label in labels))
        yield (
            f'"{shorten(column.name)}" is "{shorten(labels[0], 30)}" in {table.place(rows)}, which '
            "were read like the rest. If those people were not in the pilot, leave them out with "
            "--where." + table.suggest(where=where)
        )


def _roles_differ(table: Table, column: Column, roles: dict[str, str], request: Request) -> bool:
    """Whether one role's outcome never varies, or their means are four standard errors apart."""
    label = roles.get("index_label")
    is_index: Mask = column.where(
        lambda cell: meaning("role", label_of(cell)) if label is None else is_called(cell, label)
    )
    outcome = table.columns[request.outcome_option].only(np.arange(is_index.size))
    codes = MissingCodes(request)
    if constant_role(outcome, is_index, request):
        return True
    cells = (
        np.nan if codes.is_missing(c) else number_in(c, request.decimal) for c in outcome.cells
    )
    numbers = np.fromiter(cells, float)[outcome.codes]
    parts = [numbers[rows & (np.abs(numbers) < 1e50)] for rows in (is_index, ~is_index)]
    if min(part.size for part in parts) < 5:
        return False
    error = np.sqrt(sum(part.var(ddof=1) / part.size for part in parts))
    return bool(abs(parts[0].mean() - parts[1].mean()) > 4 * error)
