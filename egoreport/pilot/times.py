"""Read how long each person was followed: to an event, or while a count was made."""

import re
from typing import NamedTuple

import numpy as np

from egoreport.errors import InputError
from egoreport.pilot import dates, profiles
from egoreport.pilot.columns import Column, Table
from egoreport.pilot.doubts import follow_up, outcomes
from egoreport.pilot.request import Request
from egoreport.pilot.values import read_values
from egoreport.statistics.arrays import Array
from egoreport.text import shorten


class Times(NamedTuple):
    """Each row's time, with NaN for none, and what to say of how it was read."""

    numbers: Array
    warnings: list[str]
    notices: list[str]
    unit: str = "period"


def read_times(table: Table, outcome: Array, request: Request) -> Times:
    """Return the times, which are all 1 for an outcome that has none."""
    if not (request.is_time_to_event or request.exposure):
        return Times(np.ones(outcome.size), [], [])
    time, warnings = (_between_dates if request.start else _as_given)(table, request)
    unit = _unit(table.columns["end" if request.end else "time" if request.time else "exposure"])
    if request.exposure:
        instant = time < 1e-30
        table.refuse(instant & (outcome > 0), "has a count in no time. Correct its exposure.")
        return Times(np.where(instant, np.nan, time), warnings, [], unit)
    notices = []
    if (length := request.length_of_follow_up) is not None:
        untimed = follow_up.untimed(outcome, time)
        time = np.where(untimed, length, time)
        notices.append(
            f"Those with no event and no time, {untimed.sum():,} in all, were taken as followed "
            f"for {length:g}."
        )
    warnings += follow_up.doubts(table, outcome, time, request)
    return Times(time, warnings, notices, unit)


def _unit(column: Column) -> str:
    """Return days for dates, and otherwise the unit that the heading names, if any."""
    named = re.search("day|week|month|year", column.name.lower())
    return "day" if profiles.fitting("end", [column]) else named[0] if named else "period"


def _as_given(table: Table, request: Request) -> tuple[Array, list[str]]:
    option = "exposure" if request.exposure else "time"
    column = table.columns[option]
    first = column.cells[:100]
    if sum(map(dates.is_date, first)) > len(first) / 2:
        raise InputError(
            f'{table.name}: "{shorten(column.name)}" holds dates, and --{option} takes lengths of '
            f"time. {follow_up.remedy_for_dates(table, option)}"
        )
    values = read_values(table, column, request)
    negative = "is a negative time. Correct it, or name it with --missing."
    table.refuse_cells(column, values.numbers < 0, negative)
    return values.numbers, [
        *follow_up.about_day_numbers(table, values.numbers, option),
        *outcomes.about_values(table, values, option),
    ]


def _between_dates(table: Table, request: Request) -> tuple[Array, list[str]]:
    columns = [table.columns["start"], table.columns["end"]]
    found = dates.readings(table, columns, request)
    days = {order: np.round(end - start, 6) for order, (start, end) in found.items()}
    time = dates.one_reading(table, columns[0], days)
    table.refuse(time < 0, "ends before it starts. Correct its dates, or swap --start and --end.")
    table.refuse(time > 36_525, "is followed for over a century. Correct its dates.")
    return time, []
