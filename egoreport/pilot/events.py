"""Read who had the event, from the many ways in which files code it."""

from collections import Counter
from dataclasses import replace

import numpy as np

from egoreport.errors import InputError
from egoreport.pilot.columns import Column, Table, listed, name_of, shown
from egoreport.pilot.readers.cells import Cell, Coded
from egoreport.pilot.request import Request
from egoreport.pilot.values import (
    ANSWERS,
    MissingCodes,
    Values,
    is_called,
    label_of,
    number_in,
    read_values,
    tally,
)
from egoreport.text import shorten

_SURVIVAL_CODES = (
    "The event column has only 1 and 2, so 1 was read as censored and 2 as the event, as R's "
    "survival package has them. If 1 is the event, add --event-label 1."
)
_MOST_SPELLINGS = 20
_THIRD = "is a third value, and an event has two. Correct it, or name it with --missing."


def read_outcome(table: Table, request: Request) -> tuple[Values, list[str]]:
    """Return the outcome as numbers, with 1 for an event, and notices of how it was read."""
    option = request.outcome_option if request.is_time_to_event else "outcome"
    column, codes = table.columns[option], MissingCodes(request)
    if request.event_label is not None:
        return _by_label(table, column, request.event_label, codes), []
    pair = _two_values(column, codes)
    if "censored" in pair and option != "outcome":  # The values say themselves which is which.
        (other,) = (cell for label, cell in pair.items() if label != "censored")
        return _by_label(table, column, name_of(other), codes), []
    if pair and all(map(_is_word, pair.values())) and {*map(ANSWERS.get, pair)} != {0, 1}:
        raise _which_is_the_event(table, column, list(map(name_of, pair.values())), option)
    values = read_values(table, column, request)
    numbers = values.numbers
    if option == "outcome":
        return values, []
    if np.array_equal(np.unique(numbers[~np.isnan(numbers)]), (1, 2)):
        if option == "censored" or values.labels:
            raise _which_is_the_event(
                table, column, [*values.labels.values()] or ["1", "2"], option
            )
        return replace(values, numbers=numbers - 1), [_SURVIVAL_CODES]
    if option == "censored":
        # CDISC numbers the reasons for censoring from 1, and keeps 0 for the event.
        wrong = ~np.isnan(numbers) & ~np.isin(numbers, range(8))
        why = "is not 0 for an event or 1 for censored. Correct it, or name it with --missing."
        table.refuse_cells(column, wrong, why)
        events = np.where(np.isnan(numbers), np.nan, numbers == 0)
        return replace(values, numbers=events, labels={0: "censored", 1: "event"}), []
    return values, []


def _by_label(table: Table, column: Column, label: str, codes: MissingCodes) -> Values:
    is_event = column.where(lambda cell: is_called(cell, label))
    if not is_event.any():
        raise InputError(
            f'{table.name}: no row has "{shorten(label)}" under "{shorten(column.name)}". Give '
            f"--event-label one of: {listed(column)}."
        )
    others = tally(column.only(~is_event), codes)
    if not others:  # Then "None" or a dash is the other answer, and not a missing one.
        others = Counter({"none", "_"} & set(map(label_of, column.cells)) - codes.words)
    other = max(sorted(others), key=others.__getitem__, default=None)
    no_event = column.where(lambda cell: label_of(cell) == other) & ~is_event
    absent = column.where(codes.is_missing)
    table.refuse_cells(column, ~is_event & ~no_event & ~absent, _THIRD)
    sides = {0.0: no_event, 1.0: is_event}
    labels = {value: shown(column[rows.argmax()]) for value, rows in sides.items() if rows.any()}
    return Values(column, np.where(is_event | no_event, is_event, np.nan), labels, codes)


def _two_values(column: Column, codes: MissingCodes) -> dict[str, Cell]:
    """Return a cell for each of a column's values, if it has just two."""
    cells = column.cells if len(column.cells) <= _MOST_SPELLINGS else []
    found = {label_of(cell): cell for cell in cells if not codes.is_missing(cell)}
    return found if len(found) == 2 else {}


def _is_word(cell: Cell) -> bool:
    return not isinstance(cell, Coded) and np.isnan(number_in(cell))


def _which_is_the_event(table: Table, column: Column, words: list[str], option: str) -> InputError:
    swap = {"censored": None, "event": column.name} if option == "censored" else {}
    remedy = "Give the column to --event, and say" if swap else "Say"
    quoted = " and ".join(f'"{shorten(word, 30)}"' for word in words)
    return InputError(
        f'{table.name}: "{shorten(column.name)}" has the values {quoted}. {remedy} which of them '
        "is the event with --event-label."
        + "".join(table.suggest(**swap, event_label=word) for word in words)
    )
