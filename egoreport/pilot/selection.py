"""Keep the rows that ``--where`` asks for."""

from collections import defaultdict
from functools import partial

import numpy as np

from egoreport.errors import InputError
from egoreport.pilot.columns import Column, Table, listed
from egoreport.pilot.readers.cells import Cell
from egoreport.pilot.request import Request
from egoreport.pilot.values import MISSING, is_called, label_of
from egoreport.statistics.arrays import Mask
from egoreport.text import shorten


def select(table: Table, request: Request) -> tuple[Table, list[str]]:
    """Return the rows that meet every condition, and a warning for each that had no effect.

    Several values that one column should equal are alternatives.
    """
    keep, warnings = np.ones(table.rows.size, dtype=bool), []
    allowed: dict[str, list[Mask]] = defaultdict(list)
    for condition, column in zip(request.conditions, table.filters, strict=True):
        rows = column.where(partial(_matches, condition.value))
        if not rows.any() and condition.equal:
            raise InputError(f"{table.name}: {_not_found(column, condition.value)}")
        if not rows.any() and condition.value:
            warnings.append(f"--where left out nothing: {_not_found(column, condition.value)}")
        if condition.equal:
            allowed[column.name].append(rows)
        else:
            keep &= ~rows
    for alternatives in allowed.values():
        keep &= np.logical_or.reduce(alternatives)
    if not keep.any():
        raise InputError(f"{table.name}: no row meets every --where. Remove or change one.")
    return table.only(keep), warnings


def _matches(value: str, cell: Cell) -> bool:
    return is_called(cell, value) if value else label_of(cell) in MISSING - {"none"}


def _not_found(column: Column, value: str) -> str:
    return (
        f'no row has "{shorten(value)}" under "{shorten(column.name)}". Give --where one of its '
        f"values: {listed(column)}."
    )
